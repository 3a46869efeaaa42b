"""Needs inside the lead time. They wait for the first order that can arrive, and none is dropped."""

from typing import NamedTuple

import numpy as np
from attrs import evolve

from lotframe.arrays import Integers, Matrix
from lotframe.limits import check_size
from lotframe.model.problem import Problem
from lotframe.solver.optimum import needs_of
from lotframe.solver.stock import NOISE


class Deferral(NamedTuple):
    reachable: Problem
    """The problem with each need moved to the first period in which it can be met."""
    extended: Problem
    """The real problem, with periods added for orders that arrive after its last."""
    overdue: Matrix
    """Those orders, over the extended planned periods."""

    def complete(self, quantities: Matrix) -> Matrix:
        """The orders for `reachable`, together with the overdue ones."""
        if self.overdue.size == 0:
            return quantities
        return _padded(quantities, self.overdue.shape[1]) + self.overdue


def defer(problem: Problem) -> Deferral:
    if not problem.lead_time.any():
        return Deferral(problem, problem, np.zeros((0, 0)))
    needed = np.cumsum(needs_of(problem), axis=1)
    deliveries = np.minimum(np.arange(1, needed.shape[1] + 1), problem.planned_lengths[:, None])
    deliveries = deliveries - problem.lead_time[:, None]
    possible = np.where(deliveries > 0, problem.rules.max_order[:, None], 0.0) * np.maximum(deliveries, 1)
    backlog = np.where(needed * (1 - NOISE) > possible, needed - possible, 0.0)
    # To the planner, a backlog is a receipt that it must pay back as soon as it can.
    receipts = problem.receipts.copy()
    receipts[:, problem.history :] += np.diff(backlog, axis=1, prepend=0.0)
    return Deferral(evolve(problem, receipts=receipts), *_overdue(problem, backlog[:, -1]))


def first_needed(problem: Problem, quantities: Matrix, rows: Integers, due: Integers) -> Integers:
    """For each order, the period of the need that it is late for; -1 if it is in time."""
    needed_in = np.full(len(rows), -1)
    if problem.lead_time.any():
        needed = np.cumsum(needs_of(problem), axis=1) * (1 - 1e-9)
        before = (np.cumsum(quantities, axis=1) - quantities)[rows, due]
        late = (due > 0) & (needed[rows, due - 1] > before)
        needed_in[late] = (needed[rows[late]] > before[late, None]).argmax(axis=1)
    return needed_in


def _overdue(problem: Problem, owed: Matrix) -> tuple[Problem, Matrix]:
    if not owed.any():
        return problem, np.zeros((0, 0))
    period = np.maximum(problem.planned_lengths, problem.lead_time)
    ends = np.where(owed > 0, period + np.ceil(owed / problem.rules.max_order).clip(1), 0)
    width = max(int(ends.max()), problem.planned_periods)
    check_size(problem.size, width)
    orders, lengths, crumb = np.zeros((problem.size, width)), problem.demand.lengths.copy(), owed * 1e-9
    while len(rows := np.flatnonzero(owed > crumb)):
        orders[rows, period[rows]] = problem.rules.round(owed)[rows]
        lengths[rows] = problem.history + period[rows] + 1
        owed, period = owed - problem.rules.round(owed), period + 1
    periods = problem.history + width
    extended = evolve(
        problem,
        demand=evolve(problem.demand, values=_padded(problem.demand.values, periods), lengths=lengths),
        costs=problem.costs.span(0, periods),
        receipts=_padded(problem.receipts, periods),
    )
    return extended, orders


def _padded(values: Matrix, width: int) -> Matrix:
    return np.pad(values, ((0, 0), (0, width - values.shape[1])))
