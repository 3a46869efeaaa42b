"""Works out the orders for firm demand, and how good they are known to be."""

from functools import partial
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from lotframe.engine.books import account, ledger_of, needs_of
from lotframe.engine.capacity import check_capacity
from lotframe.engine.chunks import Workers, map_chunks
from lotframe.engine.exact_planners import SolvedOnce, may_be_exact
from lotframe.engine.finality import optimum_verdicts, plan_verdicts
from lotframe.engine.lateness import defer
from lotframe.engine.learning import Lessons, learn_lessons
from lotframe.engine.orchestrator import Policy, Run, Tick, roll
from lotframe.engine.running_planner import RunningPlanner
from lotframe.model.advice import Advice
from lotframe.model.arrays import Flags, Matrix, Vector
from lotframe.model.ledger import Ledger
from lotframe.model.problem import Problem
from lotframe.model.window import Windows
from lotframe.registry.guard import GuardedStrategy
from lotframe.solver.compiling import compile_ahead
from lotframe.solver.final import Verdicts, count_final
from lotframe.solver.ruled import RuledLots, ruled_lots


class Method(NamedTuple):
    """How to plan."""

    planner: GuardedStrategy
    forecaster: GuardedStrategy
    prefer_optimum: bool
    """Use the planner only for the items that have no exact solver."""


class Quality(NamedTuple):
    """How good each item's plan is known to be."""

    lower_bound: Vector
    lot_for_lot_cost: Vector
    status: NDArray[np.str_]
    final: Verdicts | None = None
    """Whether each order is final, where that can be asked."""


class PlannedOrders(NamedTuple):
    problem: Problem
    """The problem, with periods added for orders that arrive after its last."""
    quantities: Matrix
    ledger: Ledger
    quality: Quality
    advice: Advice | None = None


class _Choice(NamedTuple):
    quantities: Matrix
    slack: Vector
    """The gap that an exact planner has left, or NaN."""
    rounded: Flags
    """Whether the order rules changed one of the planner's answers."""


class _Lots(NamedTuple):
    chosen: _Choice
    best: RuledLots
    verdicts: Verdicts
    """Whether each order of the best plan is final."""
    each_need: Matrix
    """Lot-for-lot, under the order rules."""


def plan_orders(problem: Problem, method: Method, workers: Workers) -> PlannedOrders:
    compile_ahead(count_final, account)
    check_capacity(problem)
    deferral = defer(problem)
    lessons = learn_lessons(problem, method.forecaster, [problem.demand.periods])
    lots = map_chunks(partial(_plan_chunk, method, lessons), deferral.reachable, workers, runs=3)
    extended = deferral.extended
    quantities = deferral.complete(lots.chosen.quantities)
    ledger = ledger_of(extended, quantities)

    best_bound = ledger_of(extended, deferral.complete(lots.best.quantities)).cost - lots.best.slack
    lower_bound = np.fmax(best_bound, ledger.cost - lots.chosen.slack).clip(0.0, ledger.cost)
    proven = (ledger.cost <= lower_bound * (1 + 1e-9)) & (not problem.ongoing)
    status = np.select(
        [proven, lots.chosen.slack > 0, lots.chosen.rounded],
        ["optimal", "time limit", "rounded"],
        default="state limit" if method.prefer_optimum else "heuristic",
    )
    quality = Quality(
        lower_bound=lower_bound,
        lot_for_lot_cost=ledger_of(extended, deferral.complete(lots.each_need)).cost,
        status=status,
        final=plan_verdicts(problem, quantities, lots.best.quantities, lots.verdicts, proven),
    )
    return PlannedOrders(extended, quantities, ledger, quality)


def _plan_chunk(method: Method, lessons: Lessons, chunk: Problem, tick: Tick | None) -> _Lots:
    def run_of(planner: GuardedStrategy, horizon: int, tick: Tick | None = None) -> Run:
        policy = Policy(planner, horizon, method.forecaster, lessons)
        (run,) = roll(chunk, [policy], opens=chunk.history + chunk.lead_time, tick=tick)
        return run

    periods = chunk.planned_periods
    needs = needs_of(chunk)
    best = ruled_lots(needs, chunk.planned_lengths, chunk.planned_costs, chunk.rules, chunk.lead_time)
    no_slack = np.full(chunk.size, np.nan)
    if method.prefer_optimum:
        chosen = _Choice(best.quantities, no_slack, np.zeros(chunk.size, bool))
        if tick:
            tick(1.0)
    elif may_be_exact(method.planner):
        solved = SolvedOnce(method.planner, chunk)
        chosen = _choice_of(run_of(method.planner.guarding(solved), periods, tick), solved.slack)
    else:
        chosen = _choice_of(run_of(method.planner, periods, tick), no_slack)

    each_need = needs
    if chunk.rules.apply.any():
        # Only a maximum makes lot-for-lot look ahead.
        horizon = periods if np.isfinite(chunk.rules.max_order).any() else 1
        each_need = run_of(EACH_NEED, horizon).orders
    return _Lots(chosen, best, optimum_verdicts(chunk, needs, best), each_need)


def _choice_of(run: Run, slack: Vector) -> _Choice:
    return _Choice(run.orders, slack, cast(RunningPlanner, run.planner)._was_rounded)


class _EachNeed:
    def plan_batch(self, windows: Windows) -> Vector:
        return windows.needs[:, 0]


EACH_NEED = GuardedStrategy("planner", "each need", _EachNeed())
"""Lot-for-lot, the yardstick of a plan's saving."""
