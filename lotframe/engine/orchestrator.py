"""Moves a batch of items through time, and asks each planner once a period for all of them."""

import copy
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from lotframe.engine.erp import window_length
from lotframe.engine.firm_stock import FirmStock
from lotframe.engine.forecasts import Forecasts
from lotframe.engine.learning import Lessons, Roster
from lotframe.engine.releasing_planner import start_releasing
from lotframe.engine.running_planner import RunningPlanner
from lotframe.engine.shortable_stock import ShortableStock, arriving
from lotframe.engine.worlds import Planner, Stock
from lotframe.errors import InputError, LotframeError, PluginError
from lotframe.model.arrays import Integers, Matrix
from lotframe.model.context import Context
from lotframe.model.problem import Problem
from lotframe.registry.guard import BreachOfContract, GuardedStrategy
from lotframe.solver.compiling import compile_ahead
from lotframe.solver.ruled.backward import fill_lots

Tick = Callable[[float], None]
"""A function that is told each share of some work as it gets done."""

# With shortages a plan does not end with the known demand, so nervousness looks at so many periods of it.
_NERVOUS_PERIODS = 11


class Policy(NamedTuple):
    """A planner, how many periods of demand it knows, and the forecaster for the rest."""

    planner: GuardedStrategy
    horizon: int
    forecaster: GuardedStrategy
    lessons: Lessons | None = None
    """What the forecaster has learnt from all items, if it learns."""
    window: int | None = None
    """With shortages, the periods of forecast that a planner without levels sees; by default enough."""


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
    delivery, where shortages are not allowed.
    """
    if problem.shortages is None and problem.rules.apply.any():
        compile_ahead(fill_lots)
    runs = _start_runs(problem, policies, opens, nervousness)
    for known_until in _reveal(problem, runs):
        for run in runs:
            while run.is_ready(known_until):
                run.step(known_until)
                if tick:
                    tick(1 / (len(runs) * problem.planned_periods))
    return runs


def foresee(problem: Problem, policies: Sequence[Policy]) -> list["Run"]:
    """Runs that know all the demand there is and have decided nothing yet, from which to `project`."""
    runs = _start_runs(problem, policies, opens=None, nervousness=False)
    for _ in _reveal(problem, runs):
        pass
    return runs


def _start_runs(
    problem: Problem, policies: Sequence[Policy], opens: Integers | None, nervousness: bool
) -> list["Run"]:
    context = problem.context
    outlooks: dict[str, Forecasts] = {}
    runs = []
    for policy in policies:
        name = policy.forecaster.name
        if name not in outlooks:
            outlooks[name] = Forecasts(policy.forecaster, context, Roster.of(problem), problem.lead_time + 1)
        runs.append(Run(problem, context, policy, outlooks[name], opens, nervousness))
    return runs


def _reveal(problem: Problem, runs: Sequence["Run"]) -> Iterator[int]:
    """Make one period after another known, and yield how many are. That starts with none."""
    lessons = {run.outlook: run.policy.lessons for run in runs}
    yield 0
    for period in range(problem.demand.periods):
        for outlook, learnt in lessons.items():
            outlook.reveal_period(problem.demand, period, learnt)
        yield period + 1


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
        self.outlook = outlook
        self.period = problem.history
        self.orders = np.zeros((problem.size, problem.planned_periods))
        """What was decided in each planned period."""
        self.replanned = np.zeros(problem.size)
        """The units by which planned orders changed from period to period, if nervousness is asked for."""

        self.stock: Stock[Any]
        self.planner: Planner[Any]
        if problem.shortages is None:
            self.stock = FirmStock(problem, context, outlook, policy.horizon, opens)
            self.planner = RunningPlanner(policy.planner, context)
        else:
            self.stock = ShortableStock(problem, problem.shortages, context, outlook)
            window = policy.window or window_length(problem.demand.calendar)
            self.planner = start_releasing(policy.planner, context, window)
        self._problem = problem
        self._first_period = problem.history
        self._last_plan = np.zeros((problem.size, 0)) if nervousness else None

    @property
    def quantities(self) -> Matrix:
        """What arrives in each planned period."""
        if self._problem.shortages is None:
            return self.orders
        return arriving(self._problem, self.orders, self._problem.planned_periods)

    def is_ready(self, known_until: int) -> bool:
        """Whether the current period's window is full, or holds all the demand there is."""
        periods = self._problem.demand.periods
        window_end = min(self.period + self.policy.horizon, periods)
        return self.period < periods and window_end <= known_until

    def step(self, known_until: int) -> None:
        """Decide the current period, with the demand before period `known_until` known."""
        # 1. Show the planner its stock and the known demand. It gets copies, so it can reach no later demand.
        situation = self.stock.show(self.period, known_until)

        # 2. Ask it for every item's order. The answer comes back checked, and rounded to the order rules.
        try:
            orders = self.planner.orders(situation)
        except LotframeError as error:
            raise self._with_place(error, situation) from error

        # 3. Place and record the orders, take in what arrives, and meet the period's demand.
        column = self.period - self._first_period
        self.stock.carry_out(situation, orders, self.orders, column)
        self.period += 1

        # 4. For nervousness, set what the planner now means to order against what it meant a period ago.
        # A copy of the run takes further steps for that, without learning any more demand.
        if self._last_plan is not None:
            firm = self._problem.shortages is None
            plan = self.project(known_until - self.period if firm else _NERVOUS_PERIODS, known_until)
            whole_plan = np.column_stack([self.orders[:, column], plan])
            overlap = self._last_plan.shape[1]
            self.replanned += np.abs(whole_plan[:, :overlap] - self._last_plan).sum(axis=1)
            self._last_plan = plan

    def project(self, periods: int, known_until: int) -> Matrix:
        """The orders of the next periods if nothing more became known. The run itself stays where it is."""
        twin = self.twin(periods)
        for _ in range(periods):
            twin.step(known_until)
        return twin.orders

    def twin(self, periods: int) -> "Run":
        """A copy with room for so many steps, in which the forecast stands in for unknown demand."""
        twin = copy.copy(self)
        twin.orders = np.zeros((self._problem.size, periods))
        twin.stock = self.stock.for_projection()
        twin.planner = self.planner._copy()
        twin._first_period = self.period
        twin._last_plan = None
        return twin

    def _with_place(self, error: LotframeError, situation: object) -> LotframeError:
        """The error again, with the item and period in which it arose."""
        demand = self._problem.demand
        if isinstance(error, BreachOfContract):
            row: int | None = error.row
        else:
            row = self.planner._first_failing_item(situation)
        place = f"period {demand.calendar.label(self.period)}"
        if row is not None:
            place = demand.place(row, self.period)
        kind = InputError if isinstance(error, InputError) else PluginError
        return kind(f"{place}: {error}")
