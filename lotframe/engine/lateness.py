"""Needs inside the lead time. They wait for the first delivery, open or new, and none is dropped."""

from typing import NamedTuple

import numpy as np
from attrs import evolve

from lotframe.model.arrays import Flags, Integers, Matrix
from lotframe.model.limits import check_size
from lotframe.model.problem import Problem
from lotframe.solver.stock import NOISE

_CRUMB = 1e-9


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
    deliveries = np.minimum(np.arange(1, problem.planned_periods + 1), problem.planned_lengths[:, None])
    deliveries = deliveries - problem.lead_time[:, None]
    possible = np.where(deliveries > 0, problem.rules.max_order[:, None], 0.0) * np.maximum(deliveries, 1)
    deficit = _deficit(problem)
    backlog = np.where(deficit * (1 - NOISE) > possible, deficit - possible, 0.0)
    # To the planner, a backlog is a receipt that it must pay back as soon as it can.
    receipts = problem.receipts.copy()
    receipts[:, problem.history :] += np.diff(backlog, axis=1, prepend=0.0)
    return Deferral(evolve(problem, receipts=receipts), *_overdue(problem, backlog[:, -1]))


def falls_short(problem: Problem, quantities: Matrix) -> Flags:
    """For each item, whether any period ends below the safety stock."""
    if not problem.lead_time.any():
        return np.zeros(problem.size, dtype=bool)
    return np.asarray((_deficit(problem) * (1 - _CRUMB) > np.cumsum(quantities, axis=1)).any(axis=1))


def first_needed(problem: Problem, quantities: Matrix, rows: Integers, due: Integers) -> Integers:
    """For each order, the period in which the shortage began that it ends; -1 if it is in time."""
    needed_in = np.full(len(rows), -1)
    if problem.lead_time.any():
        deficit = _deficit(problem) * (1 - _CRUMB)
        before = (np.cumsum(quantities, axis=1) - quantities)[rows, due]
        late = (due > 0) & (deficit[rows, due - 1] - problem.planned_receipts[rows, due] > before)
        periods = np.arange(problem.planned_periods)
        covered = (deficit[rows[late]] <= before[late, None]) & (periods < due[late, None])
        needed_in[late] = np.where(covered, periods + 1, 0).max(axis=1)
    return needed_in


def _deficit(problem: Problem) -> Matrix:
    """How far each period would end below the safety stock without new orders."""
    live = np.arange(problem.planned_periods) < problem.planned_lengths[:, None]
    required = problem.safety_stock[:, None] * live[:, :1] + np.cumsum(problem.planned_demand, axis=1)
    available = problem.on_hand[:, None] + np.cumsum(problem.planned_receipts * live, axis=1)
    return np.where(required * (1 - NOISE) > available, required - available, 0.0)


def _overdue(problem: Problem, owed: Matrix) -> tuple[Problem, Matrix]:
    if not owed.any():
        return problem, np.zeros((0, 0))
    period = np.maximum(problem.planned_lengths, problem.lead_time)
    ends = np.where(owed > 0, period + np.ceil(owed / problem.rules.max_order).clip(1), 0)
    width = max(int(ends.max()), problem.planned_periods)
    check_size(problem.size, width)
    orders, lengths, crumb = np.zeros((problem.size, width)), problem.demand.lengths.copy(), owed * _CRUMB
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
