"""What a planner and a valuation are shown. The arrays are read-only and hold no later demand."""

from __future__ import annotations

from typing import Protocol

import numpy as np
from attrs import field, frozen

from lotframe.model.arrays import Cube, Flags, Integers, Matrix, Vector, locked
from lotframe.model.costs import Costs
from lotframe.model.rules import OrderRules


class Outlook(Protocol):
    """All that is known of demand at the window's end. `rows` picks items of the batch."""

    @property
    def season_length(self) -> Integers:
        """For each item; 1 means no season."""

    @property
    def mean_demand(self) -> Vector:
        """Each item's mean demand so far, the window included."""

    @property
    def whole_units(self) -> Flags:
        """Whether all of an item's demand so far came in whole units."""

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        """Expected demand past the window, rows x periods."""

    def sample(self, rows: Integers, levels: Matrix) -> Cube:
        """Demand past the window, rows x periods x paths, from uniform numbers of periods x paths."""


@frozen(eq=False)
class Windows:
    """The window of every item in a batch. Matrices are items x periods, the current period first."""

    period: int
    """The current period, counted from 0."""
    horizon: int
    """The length of a full window."""
    demand: Matrix
    needs: Matrix
    """What must still be ordered for each period, after stock, open orders and safety stock."""
    stock: Vector
    """Stock above the safety stock, at the start of the current period."""
    surplus: Vector
    """What is left of it and of open orders at the window's end."""
    known: Integers
    """The length of each item's window. It is 0 for an item that cannot order now."""
    remaining: Integers
    """Periods until each item ends, the current one included."""
    due: Integers
    """The items with a decision to make: a need now, or costs that reward ordering before the next period."""
    rules: OrderRules
    outlook: Outlook
    _costs: Costs = field(repr=False)

    def costs(self, periods: int | None = None) -> Costs:
        """The costs of `periods` periods from now; by default of the window."""
        return self._costs.span(self.period, self.needs.shape[1] if periods is None else periods)

    @property
    def due_and_open(self) -> Integers:
        """The due items that go on after the window."""
        return self.due[(self.remaining > self.known)[self.due]]

    def ending(self, rows: Integers) -> Ending:
        """The state of things after the window, for a valuation."""
        costs = self._costs
        cells = rows, min(self.period + self.needs.shape[1], costs.setup.shape[1] - 1), None
        return Ending(
            locked(costs.setup[cells]),
            locked(costs.holding[cells]),
            locked(costs.unit[cells]),
            locked((self.remaining - self.known)[rows][:, None]),
            locked(self.outlook.season_length[rows][:, None]),
            rows,
            self.outlook,
        )


@frozen(eq=False)
class Window:
    """One item's window. Arrays have a value for each known period, the current one first."""

    period: int
    """The current period, counted from 0."""
    demand: Vector
    needs: Vector
    """What must still be ordered for each period, after stock, open orders and safety stock."""
    stock: float
    """Stock above the safety stock, at the start of the current period."""
    setup_cost: Vector
    holding_cost: Vector
    unit_cost: Vector
    remaining: int
    """Periods until the item ends, the current one included."""
    min_order: float
    order_multiple: float
    max_order: float
    _rows: Integers = field(repr=False)
    _outlook: Outlook = field(repr=False)

    def forecast(self, periods: int) -> Vector:
        """Expected demand of the `periods` periods after the window."""
        expected: Vector = self._outlook.forecast(self._rows, periods)[0]
        return expected

    def sample(self, periods: int, paths: int = 100, seed: int = 0) -> Matrix:
        """Possible demand after the window, paths x periods."""
        levels = np.random.default_rng(seed).random((periods, paths))
        drawn: Matrix = self._outlook.sample(self._rows, levels)[0].T
        return drawn


@frozen(eq=False)
class Ending:
    """The first period after the window. Arrays are items x 1, so they broadcast against ending stock."""

    setup_cost: Matrix
    holding_cost: Matrix
    unit_cost: Matrix
    remaining: Integers
    """Periods after the window, at least 1."""
    season_length: Integers
    """1 means no season."""
    _rows: Integers = field(repr=False)
    _outlook: Outlook = field(repr=False)
    _forecasts: dict[int, Matrix] = field(factory=dict, init=False, repr=False)

    def forecast(self, periods: int) -> Matrix:
        """Expected demand of the `periods` periods after the window, items x periods."""
        if periods not in self._forecasts:
            self._forecasts[periods] = self._outlook.forecast(self._rows, periods)
        return self._forecasts[periods]
