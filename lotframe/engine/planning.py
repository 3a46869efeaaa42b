"""Works out a plan's orders, and how good they are known to be."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from attrs import evolve, frozen

from lotframe.engine.adapters import each_window
from lotframe.engine.books import ledger_of, needs_of
from lotframe.engine.capacity import check_capacity
from lotframe.engine.chunks import Tick, Workers, map_chunks
from lotframe.engine.lateness import defer
from lotframe.engine.orchestrator import Policy, roll
from lotframe.model.arrays import Flags, Matrix, Vector
from lotframe.model.problem import Problem
from lotframe.model.window import Windows
from lotframe.protocols import ExactPlanner
from lotframe.registry.guard import GuardedStrategy
from lotframe.results.plan import Plan
from lotframe.solver.lots import all_lots

_FORBIDDEN = 1e100


@frozen
class Method:
    """How to plan."""

    planner: GuardedStrategy
    forecaster: GuardedStrategy
    prefer_optimum: bool
    """Use the planner only for the items whose optimum breaks their order rules."""


def make_plan(problem: Problem, method: Method, workers: Workers, settings: Mapping[str, Any]) -> Plan:
    check_capacity(problem)
    deferral = defer(problem)
    *orders, slack, unrounded = map_chunks(partial(_plan_chunk, method), deferral.reachable, workers, runs=3)
    quantities, ideal, each_need = map(deferral.complete, orders)
    problem = deferral.extended
    ledger = ledger_of(problem, quantities)
    bound = np.minimum(np.fmax(ledger_of(problem, ideal).cost, ledger.cost - slack), ledger.cost)
    proven = unrounded & (ledger.cost <= bound * (1 + 1e-9)) & (not problem.ongoing)
    status = np.where(proven, "optimal", np.where(unrounded, "heuristic", "rounded"))
    status = np.where(slack > 0, "time limit", status)
    return Plan(
        problem, quantities, ledger, bound, ledger_of(problem, each_need).cost, status, settings=settings
    )


def _plan_chunk(
    method: Method, chunk: Problem, tick: Tick | None
) -> tuple[Matrix, Matrix, Matrix, Vector, Flags]:
    """The orders; those without order rules; those of lot-for-lot; a solver's gap or NaN; and not rounded."""

    def orders_of(planner: GuardedStrategy, horizon: int, tick: Tick | None = None) -> Matrix:
        opens = chunk.history + chunk.lead_time
        return roll(chunk, [Policy(planner, horizon)], method.forecaster, opens=opens, tick=tick)[
            0
        ].quantities

    periods, needs, ruled = chunk.planned_periods, needs_of(chunk), chunk.rules.apply
    costs = chunk.costs.span(chunk.history, periods)
    setup = np.where(np.arange(periods) < chunk.lead_time[:, None], _FORBIDDEN, costs.setup)
    ideal = all_lots(needs, chunk.planned_lengths, setup, costs.holding, costs.unit)
    slack, unrounded = np.full(chunk.size, np.nan), ~ruled

    if method.prefer_optimum:
        if ruled.any():
            unrounded |= chunk.rules.allow(ideal).all(axis=1)
        rounded = ideal if unrounded.all() else orders_of(method.planner, periods, tick)
        quantities = np.where(unrounded[:, None], ideal, rounded)
    elif isinstance(method.planner.strategy, ExactPlanner):
        solved = _Solved(method.planner, chunk)
        quantities = orders_of(evolve(method.planner, strategy=solved), periods, tick)
        slack, unrounded = solved.slack, np.ones(chunk.size, dtype=bool)
    else:
        quantities = orders_of(method.planner, periods, tick)

    if ruled.any():
        # Only a maximum makes lot-for-lot look ahead.
        horizon = periods if np.isfinite(chunk.rules.max_order).any() else 1
        needs = orders_of(GuardedStrategy("planner", "each need", _EachNeed()), horizon)
    return quantities, ideal, needs, slack, unrounded


class _EachNeed:
    def plan_batch(self, windows: Windows) -> Vector:
        return windows.needs[:, 0]


class _Solved:
    """Asks an exact planner once for each item, and then hands its orders to the orchestrator one by one."""

    def __init__(self, planner: GuardedStrategy, chunk: Problem) -> None:
        self._planner = planner
        self._opens = chunk.history + chunk.lead_time
        self._orders = np.zeros(chunk.demand.values.shape)
        self.slack = np.zeros(chunk.size)

    def plan_batch(self, windows: Windows) -> Vector:
        planner, now = self._planner, windows.period
        for row, window in each_window(windows) if (self._opens == now).any() else ():
            if self._opens[row] == now:
                orders, self.slack[row] = planner.call(planner.strategy.solve, window, row=row)
                self._orders[row, now : now + len(window.needs)] = planner.numbers(
                    orders, window.needs.shape, row=row
                )
        return self._orders[:, now]
