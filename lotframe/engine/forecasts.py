"""The forecast that strategies may ask for."""

from typing import NamedTuple

import numpy as np

from lotframe.engine.error_paths import ErrorRecord
from lotframe.engine.single_items import HistoryTracker
from lotframe.model.arrays import Cube, Flags, Integers, Matrix, MutableVector, Vector, locked
from lotframe.model.checks import whole_number
from lotframe.model.context import Context
from lotframe.registry import forms
from lotframe.registry.guard import GuardedStrategy
from lotframe.solver.compiling import kernel


class _Tally(NamedTuple):
    """Each item's running sums over the revealed periods."""

    demand: MutableVector
    periods: MutableVector
    fractions: MutableVector
    """The number of periods whose demand was no whole number."""


class Forecasts:
    """An `Outlook` over the demand revealed so far.

    It holds no reference to later demand, so nothing that a strategy can reach does. The forecaster is fed
    only once somebody asks, so a planner that needs no forecast pays for none.
    """

    def __init__(self, forecaster: GuardedStrategy, context: Context) -> None:
        self._forecaster = forecaster
        self._context = context
        self._tracker = _start_tracker(forecaster, context)
        self._errors: ErrorRecord | None = None
        self._history = np.zeros((context.periods, context.items))
        self._revealed = 0
        self._fed = 0
        self._tally = _Tally(np.zeros(context.items), np.zeros(context.items), np.zeros(context.items))

    def __deepcopy__(self, _: object) -> "Forecasts":
        """A planner's state may hold on to a window. A copy of that state still shares the one forecast."""
        return self

    def reveal(self, demand: Vector, live: Flags | None = None) -> None:
        """Make one more period known. Items that are not `live` have ended."""
        live = np.ones(len(demand), dtype=bool) if live is None else live
        _record(demand, live, self._history[self._revealed], self._tally)
        self._revealed += 1

    @property
    def season_length(self) -> Integers:
        return self._context.season_length

    @property
    def history(self) -> Matrix:
        return locked(self._history[: self._revealed].T)

    @property
    def mean_demand(self) -> Vector:
        mean: Vector = self._tally.demand / np.maximum(self._tally.periods, 1)
        return mean

    @property
    def whole_units(self) -> Flags:
        whole: Flags = self._tally.fractions == 0
        return whole

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        periods = whole_number(periods, "the number of periods to forecast", 0)
        if not (periods and len(rows)):
            return np.zeros((len(rows), periods))
        self._catch_up()
        return locked(self._ask(rows, periods).view())

    def sample(self, rows: Integers, levels: Matrix) -> Cube:
        if callable(getattr(self._tracker.strategy, "sample", None)):
            self._catch_up()
            paths = self._tracker.call("sample", rows, levels)
            return locked(self._forecaster.amounts(paths, (len(rows), *levels.shape), rows).view())
        if self._errors is None:
            # The record needs a forecast of every past period, so the forecaster starts over.
            self._tracker = _start_tracker(self._forecaster, self._context)
            self._fed = 0
            self._errors = ErrorRecord(self._context.items)
        expected = self.forecast(rows, len(levels))
        return locked(self._errors.paths(rows, expected, levels, self.whole_units))

    def _ask(self, rows: Integers, periods: int) -> Matrix:
        expected = self._tracker.call("forecast", rows, periods)
        return self._forecaster.amounts(expected, (len(rows), periods), rows)

    def _catch_up(self) -> None:
        while self._fed < self._revealed:
            demand = locked(self._history[self._fed])
            if self._errors is not None and self._fed:
                self._errors.add(self._ask(np.arange(len(demand)), 1)[:, 0], demand)
            self._tracker.call("observe", demand)
            self._fed += 1


def _start_tracker(forecaster: GuardedStrategy, context: Context) -> GuardedStrategy:
    if not forms.tracks(forecaster.strategy):
        return forecaster.guarding(HistoryTracker(forecaster, context))
    tracker = forecaster.call("start", context)
    if not (hasattr(tracker, "observe") and hasattr(tracker, "forecast")):
        raise forecaster.fault("must return from start() an object with observe() and forecast()")
    return forecaster.guarding(tracker)


@kernel
def _record(demand: Vector, live: Flags, copy: MutableVector, tally: _Tally) -> None:
    """Compiled, because each small numpy call would hand the interpreter lock to another thread and back."""
    for i in range(len(demand)):
        copy[i] = demand[i]
        tally.demand[i] += demand[i]
        tally.periods[i] += live[i]
        tally.fractions[i] += demand[i] != np.rint(demand[i])
