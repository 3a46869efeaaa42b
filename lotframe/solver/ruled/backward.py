"""The recursion for one item after another: back through the periods, and then forward along the policy."""

from typing import NamedTuple

import numpy as np

from lotframe.model.arrays import Integers, MutableFlags, MutableMatrix, MutableVector
from lotframe.solver.compiling import kernel, subkernel
from lotframe.solver.packs import in_units
from lotframe.solver.ruled.curve import Curve, charge_holding, cost_at, put, start_from, thin
from lotframe.solver.ruled.item import Batch, Periods, Sizes, restate
from lotframe.solver.ruled.policy import Policy, follow, polish, remember
from lotframe.solver.ruled.reach import reach_of
from lotframe.solver.ruled.sweep import GROWTH, Decisions, Step, sweep

_FEWEST_AT_ONCE = 64


class Effort(NamedTuple):
    """Limits on the number of pieces, which bound an item's time and memory."""

    in_all: int
    """Once an item's periods have weighed so many, each further period gets only an equal share of them."""
    at_once: int
    """The most that one period may weigh."""
    kept: int
    """The most in the curve, and in the policy."""
    for_bound: bool = False
    """Whether the least cost must still bound the optimum after thinning, which makes the plan worse."""


class Outcome(NamedTuple):
    """How the search for one item ended."""

    is_exact: bool
    least_cost: float


class Outcomes(NamedTuple):
    """How the search for each item of a batch ended."""

    thinned: MutableFlags
    least_cost: MutableVector
    """Without the holding cost that no plan can avoid. It is infinite if no plan meets the needs."""


class Workspace(NamedTuple):
    """The arrays that serve one item after another."""

    periods: Periods
    curve: Curve
    found: Decisions
    policy: Policy
    effort: Effort


def workspace(periods: int, effort: Effort) -> Workspace:
    """Room for items of up to so many periods."""
    kept = effort.kept
    return Workspace(
        periods=Periods(*np.empty((len(Periods._fields), periods + 1))),
        curve=Curve(*np.empty((len(Curve._fields), kept))),
        found=Decisions(*np.empty((len(Decisions._fields), GROWTH * (effort.at_once + 1)))),
        policy=Policy(np.empty(kept), np.empty(kept), np.empty(periods + 1), np.empty(periods + 1)),
        effort=effort,
    )


@kernel
def fill_lots(
    rows: Integers, batch: Batch, work: Workspace, quantities: MutableMatrix, outcomes: Outcomes
) -> None:
    """Fill the quantities and the outcome of each of `rows`."""
    for row in rows:
        opens = batch.opens[row]
        length = batch.lengths[row]
        if opens >= length:
            continue
        orders = quantities[row, opens:length]
        sizes, ending = restate(batch, row, work.periods)
        if work.periods.floor[0] > 0 or sizes.smallest > sizes.largest:
            outcomes.least_cost[row] = np.inf
            for t in range(len(orders)):
                orders[t] = batch.max_order[row]
            continue
        floor = work.periods.floor[len(orders)]
        first = start_from(work.curve, ending, batch.ending_cost[row], floor, len(orders))
        outcome = _go_back(len(orders), sizes, first, work)
        outcomes.thinned[row] = not outcome.is_exact
        outcomes.least_cost[row] = outcome.least_cost
        follow(work.policy, work.periods.floor, sizes, orders)
        if sizes.whole:
            for t in range(len(orders)):
                orders[t] = in_units(orders[t], batch.order_multiple[row])
        else:
            polish(orders, batch.needs[row, opens:length], sizes)


@subkernel
def _go_back(length: int, sizes: Sizes, first: int, work: Workspace) -> Outcome:
    """Fill the policy from the last period to the first. The curve of the item's end starts at `first`."""
    periods, curve, found, policy, effort = work
    policy.idle_from[length] = curve.start[len(curve.start) - 2]
    policy.used[length] = 0

    is_exact = True
    most = effort.at_once
    weighed = 0
    period = length - 1
    while period >= 0:
        reach = reach_of(periods, period, length, sizes, policy.idle_from)
        is_full = first <= len(found.start)
        end = charge_holding(curve, first, periods, period, np.inf if is_full else reach.highest + sizes.blur)
        weighed += end - first
        if weighed > effort.in_all:
            most = min(most, max(effort.in_all // length, _FEWEST_AT_ONCE))
        if end - first > most:
            first = thin(curve, first, end, most // 2)
            is_exact = False
            if effort.for_bound:
                # The lowered pieces may attract orders, so the period's reach is found again.
                policy.idle_from[period + 1] = max(policy.idle_from[period + 1], curve.start[end - 1])
                continue
        step = Step(periods.setup[period], periods.unit[period], periods.floor[period], reach.enough)
        count = sweep(curve, first, end, step, sizes, found)
        is_exact &= remember(policy, period, found, count, reach.enough)
        first = _replace_lowest(curve, first, reach.enough, sizes.blur, found, count)
        period -= 1
    return Outcome(is_exact, curve.cost[first])


@subkernel
def _replace_lowest(
    curve: Curve, first: int, enough: float, blur: float, found: Decisions, count: int
) -> int:
    """Put the pieces that were found in the place of those below `enough`. Returns the new first place."""
    if count == 0:
        return first
    while curve.start[first + 1] <= enough + blur:
        first += 1
    period = curve.since[first]
    if curve.start[first] < enough:
        put(curve, first, enough, cost_at(curve, first, enough), curve.slope[first], period)
    first -= count
    for piece in range(count):
        put(curve, first + piece, found.start[piece], found.cost[piece], found.slope[piece], period)
    return first
