"""One step back in time: the cheapest decision of a period, for every total that it can start with.

There are four candidates: no order, the smallest order, the largest, and an order up to the start of a piece
between those two. Each costs a line in the total until one of them passes into another piece, so the totals
are swept from low to high in stretches.
"""

from typing import NamedTuple

import numpy as np

from lotframe.model.arrays import MutableVector
from lotframe.solver.compiling import subkernel
from lotframe.solver.recursion import TIE
from lotframe.solver.ruled.curve import Curve, cost_at
from lotframe.solver.ruled.item import Sizes

# An action is a total to order up to, or one of these.
NOTHING = -1.0
SMALLEST = -2.0
LARGEST = -3.0

GROWTH = 24
"""A piece can end a stretch in three ways, and in a stretch each of the four candidates can tie and lead."""

_ROUNDING = 1e-13


class Line(NamedTuple):
    """A candidate, with its cost at the start of a stretch. That is infinite if it is not allowed."""

    cost: float
    slope: float
    action: float


class Step(NamedTuple):
    """The costs of a period, and the totals for which to decide."""

    setup: float
    unit: float
    lowest: float
    enough: float
    """From this total on, nothing is ordered."""


class Decisions(NamedTuple):
    """The pieces that a sweep finds, from the lowest total up."""

    start: MutableVector
    cost: MutableVector
    slope: MutableVector
    action: MutableVector
    queue: MutableVector
    """Room for the pieces to whose start an order can go, the cheapest first."""


@subkernel
def sweep(curve: Curve, first: int, end: int, step: Step, sizes: Sizes, found: Decisions) -> int:
    """Decide from the pieces `first` to `end` of the curve. Returns the number of pieces found."""
    setup, unit, total, enough = step
    queue = found.queue
    head = tail = count = 0
    # The pieces that no order, the smallest and the largest lead to. One before the first means a shortage.
    at_nothing = at_smallest = at_largest = first - 1
    while total < enough - sizes.blur and count < len(found.start):
        blurred = total + sizes.blur
        while curve.start[at_nothing + 1] <= blurred:
            at_nothing += 1
        while curve.start[at_smallest + 1] - sizes.smallest <= blurred:
            at_smallest += 1
        while at_largest + 1 < end and curve.start[at_largest + 1] - sizes.largest <= blurred:
            at_largest += 1
            while tail > head and _is_cheaper_target(curve, at_largest, int(queue[tail - 1]), setup, unit):
                tail -= 1
            queue[tail] = at_largest
            tail += 1
        while head < tail and queue[head] <= at_smallest:
            head += 1

        stop = min(enough, min(curve.start[at_nothing + 1], curve.start[at_smallest + 1] - sizes.smallest))
        if at_largest + 1 < end:
            stop = min(stop, curve.start[at_largest + 1] - sizes.largest)

        nothing = smallest = up_to = largest = Line(np.inf, 0.0, NOTHING)
        if at_nothing >= first:
            nothing = Line(cost_at(curve, at_nothing, total), curve.slope[at_nothing], NOTHING)
        if at_smallest >= first:
            cost = setup + unit * sizes.smallest + cost_at(curve, at_smallest, total + sizes.smallest)
            smallest = Line(cost, curve.slope[at_smallest], SMALLEST)
        if head < tail:
            piece = int(queue[head])
            target = curve.start[piece]
            up_to = Line(setup + unit * (target - total) + curve.cost[piece], -unit, target)
        if at_largest >= first and total + sizes.largest < curve.start[at_largest + 1] - sizes.blur:
            cost = setup + unit * sizes.largest + cost_at(curve, at_largest, total + sizes.largest)
            largest = Line(cost, curve.slope[at_largest], LARGEST)
            stop = min(stop, curve.start[at_largest + 1] - sizes.largest)

        # A tie at a single total matters only where plans often are: at whole packs, or with no stock.
        is_exact_total = sizes.whole or count == 0
        best, lead = _leader((nothing, smallest, up_to, largest), setup, is_exact_total)
        count = _append(found, count, total, best, _tie(setup, best.cost))
        stop = max(min(stop, total + lead), total + 2 * sizes.blur)
        total = np.ceil(stop - sizes.blur) if sizes.whole else stop
    return count


@subkernel
def _leader(lines: tuple[Line, Line, Line, Line], setup: float, prefer_smaller: bool) -> tuple[Line, float]:
    """The cheapest line, and how much further it stays so. The lines come by the size of their order.

    Of lines that tie, the one that falls fastest leads, unless the smaller order is preferred.
    """
    least = np.inf
    for line in lines:
        least = min(least, line.cost)
    best = Line(np.inf, np.inf, NOTHING)
    for line in lines:
        is_tied = line.cost <= least + _tie(setup, least)
        if is_tied and line.slope < best.slope - _ROUNDING * abs(line.slope):
            best = line
            if prefer_smaller:
                break
    lead = np.inf
    for line in lines:
        if line.slope < best.slope - _ROUNDING * abs(line.slope):
            lead = min(lead, (line.cost - best.cost) / (best.slope - line.slope))
    return best, lead


@subkernel
def _tie(setup: float, cost: float) -> float:
    """Costs that differ by no more than this are equal."""
    return TIE * setup + _ROUNDING * abs(cost)


@subkernel
def _is_cheaper_target(curve: Curve, higher: int, lower: int, setup: float, unit: float) -> bool:
    cost = curve.cost[higher] + unit * (curve.start[higher] - curve.start[lower])
    is_cheaper: bool = cost < curve.cost[lower] - _tie(setup, cost)
    return is_cheaper


@subkernel
def _append(found: Decisions, count: int, total: float, line: Line, tie: float) -> int:
    """Add a piece, unless it only continues the last. Returns the new count."""
    last = count - 1
    if count > 0 and found.action[last] == line.action and found.slope[last] == line.slope:
        continued = found.cost[last] + line.slope * (total - found.start[last])
        if abs(continued - line.cost) <= tie:
            return count
    found.start[count] = total
    found.cost[count] = line.cost
    found.slope[count] = line.slope
    found.action[count] = line.action
    return count + 1
