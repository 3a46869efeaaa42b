"""Works out the orders for firm demand, and how good they are known to be."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotframe.engine.books import ledger_of, needs_of
from lotframe.engine.capacity import check_capacity
from lotframe.engine.chunks import Workers, map_chunks
from lotframe.engine.exact_planners import SolvedOnce, may_be_exact
from lotframe.engine.lateness import defer
from lotframe.engine.learning import Lessons, learn_lessons
from lotframe.engine.orchestrator import Policy, Tick, roll
from lotframe.model.advice import Advice
from lotframe.model.arrays import Flags, Matrix, Vector
from lotframe.model.ledger import Ledger
from lotframe.model.problem import Problem
from lotframe.model.window import Windows
from lotframe.registry.guard import GuardedStrategy
from lotframe.solver.lots import all_lots

_FORBIDDEN = 1e100


class Method(NamedTuple):
    """How to plan."""

    planner: GuardedStrategy
    forecaster: GuardedStrategy
    prefer_optimum: bool
    """Use the planner only for the items whose optimum breaks their order rules."""


class Quality(NamedTuple):
    """How good each item's plan is known to be."""

    lower_bound: Vector
    lot_for_lot_cost: Vector
    status: NDArray[np.str_]


class PlannedOrders(NamedTuple):
    problem: Problem
    """The problem, with periods added for orders that arrive after its last."""
    quantities: Matrix
    ledger: Ledger
    quality: Quality
    advice: Advice | None = None


class _Lots(NamedTuple):
    chosen: Matrix
    ideal: Matrix
    """The optimum without order rules."""
    each_need: Matrix
    """Lot-for-lot, under the order rules."""
    slack: Vector
    """The gap that an exact planner has left, or NaN."""
    unrounded: Flags


def plan_orders(problem: Problem, method: Method, workers: Workers) -> PlannedOrders:
    check_capacity(problem)
    deferral = defer(problem)
    lessons = learn_lessons(problem, method.forecaster, [problem.demand.periods])
    lots = map_chunks(partial(_plan_chunk, method, lessons), deferral.reachable, workers, runs=3)
    problem = deferral.extended
    quantities = deferral.complete(lots.chosen)
    ledger = ledger_of(problem, quantities)

    ideal_cost = ledger_of(problem, deferral.complete(lots.ideal)).cost
    lower_bound = np.minimum(np.fmax(ideal_cost, ledger.cost - lots.slack), ledger.cost)
    proven = lots.unrounded & (ledger.cost <= lower_bound * (1 + 1e-9)) & (not problem.ongoing)
    status = np.select(
        [lots.slack > 0, proven, lots.unrounded], ["time limit", "optimal", "heuristic"], default="rounded"
    )
    lot_for_lot_cost = ledger_of(problem, deferral.complete(lots.each_need)).cost
    return PlannedOrders(problem, quantities, ledger, Quality(lower_bound, lot_for_lot_cost, status))


def _plan_chunk(method: Method, lessons: Lessons, chunk: Problem, tick: Tick | None) -> _Lots:
    def orders_of(planner: GuardedStrategy, horizon: int, tick: Tick | None = None) -> Matrix:
        policy = Policy(planner, horizon, method.forecaster, lessons)
        (run,) = roll(chunk, [policy], opens=chunk.history + chunk.lead_time, tick=tick)
        return run.orders

    periods = chunk.planned_periods
    needs = needs_of(chunk)
    ruled = chunk.rules.apply
    costs = chunk.planned_costs
    setup = np.where(np.arange(periods) < chunk.lead_time[:, None], _FORBIDDEN, costs.setup)
    ideal = all_lots(needs, chunk.planned_lengths, setup, costs.holding, costs.unit)
    slack = np.full(chunk.size, np.nan)
    unrounded = ~ruled

    if method.prefer_optimum:
        if ruled.any():
            unrounded |= chunk.rules.allow(ideal).all(axis=1)
        rounded = ideal if unrounded.all() else orders_of(method.planner, periods, tick)
        chosen = np.where(unrounded[:, None], ideal, rounded)
    elif may_be_exact(method.planner):
        solved = SolvedOnce(method.planner, chunk)
        chosen = orders_of(method.planner.guarding(solved), periods, tick)
        slack = solved.slack
        unrounded |= ~np.isnan(slack)
    else:
        chosen = orders_of(method.planner, periods, tick)

    each_need = needs
    if ruled.any():
        # Only a maximum makes lot-for-lot look ahead.
        horizon = periods if np.isfinite(chunk.rules.max_order).any() else 1
        each_need = orders_of(EACH_NEED, horizon)
    return _Lots(chosen, ideal, each_need, slack, unrounded)


class _EachNeed:
    def plan_batch(self, windows: Windows) -> Vector:
        return windows.needs[:, 0]


EACH_NEED = GuardedStrategy("planner", "each need", _EachNeed())
"""Lot-for-lot, the yardstick of a plan's saving."""
