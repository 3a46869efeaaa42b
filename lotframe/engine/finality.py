"""Which orders of a plan no later demand can change, and how far ahead demand must be known for that."""

import numpy as np

from lotframe.engine.books import needs_of
from lotframe.model.arrays import Flags, Matrix, Vector
from lotframe.model.problem import Problem
from lotframe.solver.final import (
    NOT_FINAL,
    UNPROVABLE,
    Verdicts,
    allows_proof,
    final_orders,
    forecast_horizons,
)
from lotframe.solver.ruled import RuledLots

_SAME = 1e-9


def optimum_verdicts(problem: Problem, needs: Matrix, best: RuledLots) -> Verdicts:
    """For each order of the optimum, whether it is final."""
    verdicts = final_orders(
        needs,
        problem.planned_lengths,
        problem.planned_costs,
        problem.rules,
        problem.lead_time,
        best.quantities,
    )
    verdicts[best.slack > 0] = UNPROVABLE
    return verdicts


def plan_verdicts(
    problem: Problem, quantities: Matrix, optimum: Matrix, verdicts: Verdicts, is_optimal: Flags
) -> Verdicts:
    """For each order of any plan, whether it is final, given the `verdicts` on the optimum.

    An order can be final only while the plan has followed the optimum. A plan that leaves it at no cost is
    another optimum, of which nothing has been proven. Orders that arrive after the last period would grow
    with any further demand.
    """
    periods = optimum.shape[1]
    has_left = np.ones(quantities.shape, bool)
    differs = np.abs(quantities[:, :periods] - optimum) > _SAME * optimum
    has_left[:, :periods] = np.logical_or.accumulate(differs, axis=1)
    is_overdue = np.arange(quantities.shape[1]) >= problem.planned_lengths[:, None]
    is_refuted = allows_proof(problem.rules)[:, None] & (is_overdue | ~is_optimal[:, None])
    found = np.where(is_refuted, np.int8(NOT_FINAL), np.int8(UNPROVABLE))
    np.copyto(found[:, :periods], verdicts, where=~has_left[:, :periods])
    return found


def horizons_of(problem: Problem) -> Vector:
    """Each item's minimal forecast horizon. It is NaN without a proof, as where shortages are allowed."""
    if problem.shortages is not None:
        return np.full(problem.size, np.nan)
    return forecast_horizons(needs_of(problem), problem.planned_lengths, problem.planned_costs, problem.rules)
