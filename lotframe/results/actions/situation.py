"""What the actions are worked out from, and the record in which they are found."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import frozen

from lotframe.model.advice import Advice
from lotframe.model.arrays import Integers, Matrix, Vector
from lotframe.model.open_orders import OpenOrders
from lotframe.model.problem import Problem

_UNDATED_YEAR = 52


class Actions(NamedTuple):
    """Some actions of one kind. Periods count from the first planned one, and NaN stands for none."""

    action: str
    reason: str
    rows: Integers
    quantity: Vector
    value: Vector
    """The money at stake."""
    due: Vector | Integers | float = np.nan
    needed: Vector | Integers | float = np.nan
    references: Sequence[str | None] | None = None


@frozen(eq=False)
class Situation:
    problem: Problem
    quantities: Matrix
    advice: Advice | None
    open_orders: OpenOrders

    @property
    def rests_on_forecast(self) -> bool:
        return self.advice is not None and self.problem.ongoing

    @property
    def year(self) -> float:
        """The number of periods in a year."""
        return self.problem.demand.calendar.periods_per_year or _UNDATED_YEAR

    @cached_property
    def holding_cost(self) -> Vector:
        return self.problem.costs.span(self.problem.history, 1).holding[:, 0]

    @cached_property
    def worth(self) -> Vector:
        """The money in a unit: its cost, or without one a year's holding."""
        unit_cost = self.problem.costs.span(self.problem.history, 1).unit[:, 0]
        return np.where(unit_cost > 0, unit_cost, self.year * self.holding_cost)

    @cached_property
    def worth_if_short(self) -> Vector:
        shortages = self.problem.shortages
        return self.worth if shortages is None else np.maximum(self.worth, shortages.cost)

    @cached_property
    def demand_so_far(self) -> Matrix:
        """The running total of the planned periods' demand."""
        return np.cumsum(self.problem.planned_demand, axis=1)

    @cached_property
    def later_rate(self) -> Vector:
        """The demand to expect of each period after the planned ones."""
        problem = self.problem
        if not problem.ongoing:
            return np.zeros(problem.size)
        lengths = problem.planned_lengths
        if self.advice is not None:
            rate: Vector = self.demand_so_far[:, -1] / np.maximum(lengths, 1)
            return rate
        first = max(problem.history - round(self.year), 0)
        periods = problem.history - first + np.maximum(lengths, 1)
        return np.where(lengths > 0, problem.demand.values[:, first:].sum(axis=1) / periods, 0.0)

    @cached_property
    def least_shortage(self) -> Vector:
        """A shortage counts beyond rounding. An expected one of whole units counts once it rounds to one."""
        crumb = 1e-9 * (self.demand_so_far[:, -1] + np.abs(self.problem.on_hand) + self.problem.safety_stock)
        if self.advice is None or not self.rests_on_forecast:
            return crumb
        return np.where(self.advice.whole_units, 0.5, crumb)
