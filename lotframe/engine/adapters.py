"""Lifts planners and forecasters that are written for one item to a batch."""

from collections.abc import Iterator

import numpy as np
from attrs import frozen

from lotframe.model.arrays import Integers, Matrix, Vector, locked
from lotframe.model.context import Context
from lotframe.model.window import Window, Windows
from lotframe.protocols import BatchForecaster, BatchPlanner, Tracker
from lotframe.registry.guard import GuardedStrategy


def batch_planner(planner: GuardedStrategy) -> BatchPlanner:
    return planner.strategy if isinstance(planner.strategy, BatchPlanner) else _ItemByItem(planner)


def start_tracker(forecaster: GuardedStrategy, context: Context) -> Tracker:
    if not isinstance(forecaster.strategy, BatchForecaster):
        return _HistoryTracker(forecaster, context)
    tracker: Tracker = forecaster.call(forecaster.strategy.start, context)
    if not (hasattr(tracker, "observe") and hasattr(tracker, "forecast")):
        raise forecaster.fault("must return from start() an object with observe() and forecast()")
    return tracker


def each_window(windows: Windows) -> Iterator[tuple[int, Window]]:
    """The window of each item that can order now, with its row."""
    costs, rules = windows.costs(), windows.rules
    rows = locked(np.arange(len(windows.known)))
    scalars = (
        windows.known,
        windows.stock,
        windows.remaining,
        rules.min_order,
        rules.order_multiple,
        rules.max_order,
    )
    for row, (known, stock, remaining, *limits) in enumerate(
        zip(*(a.tolist() for a in scalars), strict=True)
    ):
        if known:
            cells = row, slice(known)
            yield (
                row,
                Window(
                    windows.period,
                    windows.demand[cells],
                    windows.needs[cells],
                    stock,
                    costs.setup[cells],
                    costs.holding[cells],
                    costs.unit[cells],
                    remaining,
                    limits[0],
                    limits[1],
                    limits[2],
                    rows[row : row + 1],
                    windows.outlook,
                ),
            )


@frozen
class _ItemByItem:
    planner: GuardedStrategy

    def plan_batch(self, windows: Windows) -> Matrix:
        planner = self.planner
        quantities = np.zeros(windows.needs.shape)
        for row, window in each_window(windows):
            answer = planner.call(planner.strategy.plan, window, row=row)
            answer = planner.numbers(answer, (), window.needs.shape, row=row)
            quantities[row, : answer.size] = answer
        return quantities


class _HistoryTracker:
    """Keeps the history for a forecaster that wants all of it, and its answers for the runs that share it."""

    def __init__(self, forecaster: GuardedStrategy, context: Context) -> None:
        self._forecaster = forecaster
        self._history = np.zeros((context.items, context.periods))
        self._seen = 0
        self._answers: dict[tuple[int, int], Vector] = {}

    def observe(self, demand: Vector) -> None:
        self._history[:, self._seen] = demand
        self._seen += 1
        self._answers.clear()

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        forecaster = self._forecaster
        expected = np.empty((len(rows), periods))
        for slot, row in enumerate(rows.tolist()):
            if (row, periods) not in self._answers:
                history = locked(self._history[row, : self._seen])
                answer = forecaster.call(forecaster.strategy.forecast, history, periods, row=row)
                self._answers[row, periods] = forecaster.numbers(answer, (), (periods,), row=row)
            expected[slot] = self._answers[row, periods]
        return expected
