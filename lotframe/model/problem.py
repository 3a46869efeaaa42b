"""Everything that a run needs, checked."""

from __future__ import annotations

import numpy as np
from attrs import evolve, frozen

from lotframe.model.arrays import Integers, Matrix, Vector
from lotframe.model.costs import Costs
from lotframe.model.demand import Demand
from lotframe.model.rules import OrderRules


@frozen(eq=False)
class Problem:
    """Demand with its costs, stock and rules. Every array has a row or a value for each item."""

    demand: Demand
    costs: Costs
    rules: OrderRules
    on_hand: Vector
    """Stock at the start of the first planned period."""
    safety_stock: Vector
    lead_time: Integers
    receipts: Matrix
    """Open orders, in the period they arrive."""
    forecast: Matrix | None
    """The user's own forecast of each period."""
    season_length: Integers
    history: int = 0
    """The number of first periods that only feed the forecaster."""
    ongoing: bool = False
    """Business goes on after the last period."""

    @property
    def size(self) -> int:
        """The number of items."""
        return len(self.on_hand)

    @property
    def planned_periods(self) -> int:
        return self.demand.periods - self.history

    @property
    def planned_lengths(self) -> Integers:
        return np.maximum(self.demand.lengths - self.history, 0)

    @property
    def planned_demand(self) -> Matrix:
        return self.demand.values[:, self.history :]

    @property
    def planned_receipts(self) -> Matrix:
        return self.receipts[:, self.history :]

    def planned_labels(self, periods: int | None = None) -> list[str]:
        """The names of the planned periods."""
        count = self.planned_periods if periods is None else periods
        return [self.demand.calendar.label(self.history + index) for index in range(count)]

    def take(self, rows: slice) -> Problem:
        """Some of the items."""
        return evolve(
            self,
            demand=self.demand.take(rows),
            costs=self.costs.take(rows),
            rules=self.rules.take(rows),
            on_hand=self.on_hand[rows],
            safety_stock=self.safety_stock[rows],
            lead_time=self.lead_time[rows],
            receipts=self.receipts[rows],
            forecast=None if self.forecast is None else self.forecast[rows],
            season_length=self.season_length[rows],
        )
