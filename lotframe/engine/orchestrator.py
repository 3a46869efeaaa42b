"""Moves a batch of items through time, asks each planner once a period, and keeps the books."""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import evolve, frozen

from lotframe.engine.adapters import batch_planner
from lotframe.engine.forecasts import Forecasts
from lotframe.engine.netting import carry_out, first_wrong_row, open_windows
from lotframe.errors import InputError, LotframeError, PluginError
from lotframe.model.arrays import Integers, Matrix, Vector, locked
from lotframe.model.checks import fault_of
from lotframe.model.context import Context
from lotframe.model.problem import Problem
from lotframe.model.window import Outlook, Windows
from lotframe.registry.guard import Breach, GuardedStrategy
from lotframe.solver.stock import NOISE

OPEN_END = 520
"""How many periods follow the last known one where business goes on: ten years of weeks."""


@frozen
class Policy:
    """A planner, and how many periods of demand it knows."""

    planner: GuardedStrategy
    horizon: int


def roll(
    problem: Problem,
    policies: Sequence[Policy],
    forecaster: GuardedStrategy,
    *,
    opens: Integers | None = None,
    nervousness: bool = False,
    tick: Callable[[float], None] | None = None,
) -> list["Run"]:
    """Run each policy from the first planned period to the last.

    Demand is revealed a period at a time, and a run decides as soon as its window is full. So all runs share
    one forecaster, which is never ahead of any of them. `opens` is the first period in which each item can
    take delivery, and `tick` is told each share of the work as it gets done.
    """
    demand = problem.demand
    context = Context(problem.size, demand.periods, problem.season_length, demand.patterns, problem.forecast)
    outlook = Forecasts(forecaster, context)
    runs = [Run(problem, policy, outlook, opens, nervousness) for policy in policies]
    for end in range(1, demand.periods + 1):
        outlook.reveal(demand.values[:, end - 1], demand.lengths >= end)
        for run in runs:
            while run.period < end and (run.period + run.policy.horizon == end or end == demand.periods):
                run.step(end)
                if tick:
                    tick(1 / (len(runs) * problem.planned_periods))
    return runs


class Run:
    """One policy's way through time."""

    def __init__(
        self, problem: Problem, policy: Policy, outlook: Outlook, opens: Integers | None, nervousness: bool
    ) -> None:
        self.policy = policy
        self.period = problem.history
        self.quantities = np.zeros((problem.size, problem.planned_periods))
        """What arrives in each planned period."""
        self.replanned = np.zeros(problem.size)
        """Units by which planned orders changed from one period to the next, if nervousness is asked for."""

        self._problem, self._outlook = problem, outlook
        self._planner = batch_planner(policy.planner)
        self._level = problem.on_hand - problem.safety_stock
        self._noise = NOISE * (problem.on_hand + problem.safety_stock)
        self._opens = np.zeros(problem.size, np.int64) if opens is None else opens
        lengths = problem.demand.lengths
        self._ends = lengths + OPEN_END * (problem.ongoing & (lengths == problem.demand.periods))
        self._ruled = bool(problem.rules.apply.any())
        self._capped = np.flatnonzero(np.isfinite(problem.rules.max_order))
        self._last_plan = np.zeros((problem.size, 0)) if nervousness else None

    def step(self, end: int) -> None:
        """Decide the current period, with demand known up to `end`."""
        column = self.period - self._problem.history
        self._decide(self.period, end, self._level, self._noise, column, self.quantities)
        if self._last_plan is not None:
            plan = self._rest_of_window(end)
            plan[:, 0] = self.quantities[:, column]
            self.replanned += np.abs(plan[:, : self._last_plan.shape[1]] - self._last_plan).sum(axis=1)
            self._last_plan = plan[:, 1:]
        self.period += 1

    def _rest_of_window(self, end: int) -> Matrix:
        """The orders that would follow if nothing more became known."""
        plan = np.zeros((self._problem.size, end - self.period))
        level, noise = self._level.copy(), self._noise.copy()
        for column in range(1, plan.shape[1]):
            self._decide(self.period + column, end, level, noise, column, plan)
        return plan

    def _decide(self, period: int, end: int, level: Vector, noise: Vector, column: int, into: Matrix) -> None:
        problem, costs = self._problem, self._problem.costs
        flows = problem.demand.values, problem.receipts
        spans = problem.demand.lengths, self._opens, self._ends
        arrays = open_windows(
            period, end, *flows, *spans, level, noise, costs.setup, costs.holding, costs.unit
        )
        for array in arrays:
            locked(array)
        windows = Windows(period, self.policy.horizon, *arrays, problem.rules, self._outlook, costs)
        try:
            orders = self._ask(windows)
        except LotframeError as error:
            row = error.row if isinstance(error, Breach) else self._culprit(windows)
            place = f"period {problem.demand.calendar.label(period)}"
            place = place if row is None else problem.demand.place(row, period)
            kind = InputError if isinstance(error, InputError) else PluginError
            raise kind(f"{place}: {error}") from error
        if self._ruled:
            orders = self._obey_rules(orders, windows)
        carry_out(period, orders, windows.needs, windows.known, *flows, level, noise, column, into)

    def _ask(self, windows: Windows) -> Vector:
        planner, needs = self.policy.planner, windows.needs
        answer = planner.numbers(planner.call(self._planner.plan_batch, windows), (len(needs),), needs.shape)
        answer = answer[:, None] if answer.ndim == 1 else answer
        row = first_wrong_row(answer, needs, windows.known)
        if row < 0:
            return answer[:, 0]
        for quantity in answer[row, : windows.known[row]]:
            if not 0 <= quantity < np.inf:
                raise planner.fault(f"ordered a quantity that is {fault_of(quantity)}", row)
        raise planner.fault(f"ordered {answer[row, 0]:.12g}, short of the need of {needs[row, 0]:.12g}", row)

    def _culprit(self, windows: Windows) -> int | None:
        """The first item for which the planner also fails alone, those with a decision to make first."""
        for row in (*windows.due, *np.setdiff1d(np.flatnonzero(windows.known), windows.due)):
            try:
                self._ask(_only(windows, row))
            except LotframeError:
                return int(row)
        return None

    def _obey_rules(self, orders: Vector, windows: Windows) -> Vector:
        rules, rows = self._problem.rules, self._capped
        orders = np.maximum(orders, windows.needs[:, 0])
        if len(rows):
            # Whatever later periods of the window cannot deliver has to be built now.
            cap = rules.max_order[rows, None]
            needed = np.cumsum(windows.needs[rows], axis=1)
            ahead = needed * (1 - NOISE) - cap * np.arange(needed.shape[1])
            if (ahead > cap).any():
                slot, offset = np.argwhere(ahead > cap)[0]
                raise InputError(
                    f"{self._problem.demand.place(rows[slot], windows.period + offset)}: a horizon of "
                    f"{self.policy.horizon} shows this need too late to build it ahead with max_order "
                    f"{cap[slot, 0]:g}; lengthen the horizon or raise max_order"
                )
            now = np.where(ahead > 0, needed - cap * np.arange(needed.shape[1]), 0.0).max(axis=1)
            orders[rows] = np.maximum(orders[rows], now)
        return rules.round(orders)


def _only(windows: Windows, row: int) -> Windows:
    """The batch with every other item switched off."""
    others = np.arange(len(windows.known)) != row
    needs, known = locked(np.where(others[:, None], 0.0, windows.needs)), np.where(others, 0, windows.known)
    return evolve(windows, needs=needs, known=known, due=windows.due[windows.due == row])
