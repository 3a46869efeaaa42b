"""The forecast that strategies may ask for."""

import numpy as np

from lotframe.engine.adapters import start_tracker
from lotframe.engine.error_paths import ErrorRecord
from lotframe.model.arrays import Cube, Flags, Integers, Matrix, MutableVector, Vector, locked
from lotframe.model.checks import whole_number
from lotframe.model.context import Context
from lotframe.registry.guard import GuardedStrategy
from lotframe.solver.compiling import kernel


class Forecasts:
    """An `Outlook` over the demand revealed so far.

    It holds no reference to later demand, so nothing that a strategy can reach does. The forecaster is fed
    only once somebody asks, so a planner that needs no forecast pays for none.
    """

    def __init__(self, forecaster: GuardedStrategy, context: Context) -> None:
        self._forecaster = forecaster
        self._context = context
        self._tracker = start_tracker(forecaster, context)
        self._errors: ErrorRecord | None = None
        self._history = np.zeros((context.periods, context.items))
        self._revealed = self._fed = 0
        self._total, self._lived, self._fractions = np.zeros((3, context.items))

    def reveal(self, demand: Vector, live: Flags | None = None) -> None:
        """Make one more period known. Items that are not `live` have ended."""
        live = np.ones(len(demand), dtype=bool) if live is None else live
        _record(demand, live, self._history[self._revealed], self._total, self._lived, self._fractions)
        self._revealed += 1

    @property
    def season_length(self) -> Integers:
        return self._context.season_length

    @property
    def mean_demand(self) -> Vector:
        mean: Vector = self._total / np.maximum(self._lived, 1)
        return mean

    @property
    def whole_units(self) -> Flags:
        whole: Flags = self._fractions == 0
        return whole

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        periods = whole_number(periods, "the number of periods to forecast", 0)
        if not (periods and len(rows)):
            return np.zeros((len(rows), periods))
        self._catch_up()
        return locked(self._ask(rows, periods).view())

    def sample(self, rows: Integers, levels: Matrix) -> Cube:
        if hasattr(self._tracker, "sample"):
            self._catch_up()
            paths = self._forecaster.call(self._tracker.sample, rows, levels)
            return locked(self._forecaster.amounts(paths, (len(rows), *levels.shape), rows).view())
        if self._errors is None:
            # The record needs a forecast of every past period, so the forecaster starts over.
            self._tracker, self._fed = start_tracker(self._forecaster, self._context), 0
            self._errors = ErrorRecord(self._context.items)
        expected = self.forecast(rows, len(levels))
        return locked(self._errors.paths(rows, expected, levels, self.whole_units))

    def _ask(self, rows: Integers, periods: int) -> Matrix:
        expected = self._forecaster.call(self._tracker.forecast, rows, periods)
        return self._forecaster.amounts(expected, (len(rows), periods), rows)

    def _catch_up(self) -> None:
        while self._fed < self._revealed:
            demand = locked(self._history[self._fed])
            if self._errors is not None and self._fed:
                self._errors.add(self._ask(np.arange(len(demand)), 1)[:, 0], demand)
            self._forecaster.call(self._tracker.observe, demand)
            self._fed += 1


@kernel
def _record(
    demand: Vector,
    live: Flags,
    copy: MutableVector,
    total: MutableVector,
    lived: MutableVector,
    fractions: MutableVector,
) -> None:
    """Compiled, because each small numpy call would hand the interpreter lock to another thread and back."""
    for i in range(len(demand)):
        copy[i] = demand[i]
        total[i] += demand[i]
        lived[i] += live[i]
        fractions[i] += demand[i] != np.rint(demand[i])
