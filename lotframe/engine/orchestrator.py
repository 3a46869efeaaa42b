"""Moves a batch of items through time, and asks each planner once a period for all of them."""

import copy
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lotframe.engine.firm_stock import FirmStock
from lotframe.engine.forecasts import Forecasts
from lotframe.engine.running_planner import RunningPlanner
from lotframe.errors import InputError, LotframeError, PluginError
from lotframe.model.arrays import Integers, Matrix
from lotframe.model.context import Context
from lotframe.model.problem import Problem
from lotframe.model.window import Windows
from lotframe.registry.guard import BreachOfContract, GuardedStrategy

Tick = Callable[[float], None]
"""A function that is told each share of some work as it gets done."""


class Policy(NamedTuple):
    """A planner, how many periods of demand it knows, and the forecaster for the rest."""

    planner: GuardedStrategy
    horizon: int
    forecaster: GuardedStrategy


def roll(
    problem: Problem,
    policies: Sequence[Policy],
    *,
    opens: Integers | None = None,
    nervousness: bool = False,
    tick: Tick | None = None,
) -> list["Run"]:
    """Run each policy from the first planned period to the last.

    Demand is revealed a period at a time, and a run decides as soon as its window is full. So runs share a
    forecaster, which is never ahead of any of them. `opens` is the first period in which each item can take
    delivery.
    """
    demand = problem.demand
    context = problem.context
    forecasters = {policy.forecaster.name: policy.forecaster for policy in policies}
    outlooks = {name: Forecasts(forecaster, context) for name, forecaster in forecasters.items()}
    runs = [
        Run(problem, context, policy, outlooks[policy.forecaster.name], opens, nervousness)
        for policy in policies
    ]
    for known_until in range(1, demand.periods + 1):
        for outlook in outlooks.values():
            outlook.reveal(demand.values[:, known_until - 1], demand.lengths >= known_until)
        for run in runs:
            while run.is_ready(known_until):
                run.step(known_until)
                if tick:
                    tick(1 / (len(runs) * problem.planned_periods))
    return runs


class Run:
    """One policy's way through time."""

    def __init__(
        self,
        problem: Problem,
        context: Context,
        policy: Policy,
        outlook: Forecasts,
        opens: Integers | None,
        nervousness: bool,
    ) -> None:
        self.policy = policy
        self.period = problem.history
        self.orders = np.zeros((problem.size, problem.planned_periods))
        """What was ordered in each planned period."""
        self.replanned = np.zeros(problem.size)
        """The units by which planned orders changed from period to period, if nervousness is asked for."""

        self._problem = problem
        self._first_period = problem.history
        self._stock = FirmStock(problem, context, outlook, policy.horizon, opens)
        self._planner = RunningPlanner(policy.planner, context)
        self._last_plan = np.zeros((problem.size, 0)) if nervousness else None

    def is_ready(self, known_until: int) -> bool:
        """Whether the current period's window is full, or holds all the demand there is."""
        periods = self._problem.demand.periods
        window_end = min(self.period + self.policy.horizon, periods)
        return self.period < periods and window_end <= known_until

    def step(self, known_until: int) -> None:
        """Decide the current period, with the demand before period `known_until` known."""
        # 1. Show the planner its stock and the known demand. It gets copies, so it can reach no later demand.
        situation = self._stock.show(self.period, known_until)

        # 2. Ask it for every item's order. The answer comes back checked, and rounded to the order rules.
        try:
            orders = self._planner.orders(situation)
        except LotframeError as error:
            raise self._with_place(error, situation) from error

        # 3. Place and record the orders, take in what arrives, and meet the period's demand.
        column = self.period - self._first_period
        self._stock.carry_out(situation, orders, self.orders, column)
        self.period += 1

        # 4. For nervousness, set what the planner now means to order against what it meant a period ago.
        if self._last_plan is not None:
            plan = self.project(known_until - self.period, known_until)
            whole_plan = np.column_stack([self.orders[:, column], plan])
            overlap = self._last_plan.shape[1]
            self.replanned += np.abs(whole_plan[:, :overlap] - self._last_plan).sum(axis=1)
            self._last_plan = plan

    def project(self, periods: int, known_until: int) -> Matrix:
        """The orders of the next periods if nothing more became known. The run itself stays where it is."""
        twin = copy.copy(self)
        twin.orders = np.zeros((self._problem.size, periods))
        twin._first_period = self.period
        twin._stock = self._stock.copy()
        twin._planner = self._planner._copy()
        twin._last_plan = None
        for _ in range(periods):
            twin.step(known_until)
        return twin.orders

    def _with_place(self, error: LotframeError, situation: Windows) -> LotframeError:
        """The error again, with the item and period in which it arose."""
        demand = self._problem.demand
        if isinstance(error, BreachOfContract):
            row: int | None = error.row
        else:
            row = self._planner._first_failing_item(situation)
        place = f"period {demand.calendar.label(self.period)}"
        if row is not None:
            place = demand.place(row, self.period)
        kind = InputError if isinstance(error, InputError) else PluginError
        return kind(f"{place}: {error}")
