"""One item's problem, restated in running totals.

With a multiple, everything is counted in packs. Once the periods of the orders are chosen, their sizes are a
network flow, which has a whole optimum. So a multiple needs no method of its own.
"""

from typing import NamedTuple

import numpy as np

from lotframe.model.arrays import Integers, Matrix, MutableVector, Vector
from lotframe.solver.compiling import subkernel
from lotframe.solver.packs import add_up
from lotframe.solver.stock import NOISE

_ROUNDING = 1e-14
_EXACT_INTEGERS = 2.0**50


class Batch(NamedTuple):
    """Many items as the caller has them. Matrices are items x periods."""

    needs: Matrix
    lengths: Integers
    opens: Integers
    setup: Matrix
    holding: Matrix
    unit: Matrix
    min_order: Vector
    order_multiple: Vector
    max_order: Vector
    ending_cost: Matrix
    """What follows an item's end costs this, if 0, 1, 2, ... steps more are ordered than its needs take."""
    ending_step: Vector
    """The quantity in such a step, or 0 if nothing follows."""


class Periods(NamedTuple):
    """One item's values for each period, counted from the first in which an order can arrive."""

    needed: MutableVector
    """The total that is needed up to and including the period."""
    floor: MutableVector
    """The least total before the period from which the largest orders can still meet all needs."""
    setup: MutableVector
    holding: MutableVector
    unit: MutableVector


class Sizes(NamedTuple):
    """The sizes that one item's orders may have."""

    smallest: float
    largest: float
    whole: bool
    """Whether quantities are whole packs."""
    blur: float
    """Totals that differ by no more than this are equal."""


class Ending(NamedTuple):
    """The evenly spaced totals at which an item's ending cost is given."""

    points: int
    lowest: float
    step: float


@subkernel
def restate(batch: Batch, row: int, periods: Periods) -> tuple[Sizes, Ending]:
    """Fill `periods` for a row of the batch, which must have a period in which it can order."""
    needed, floor, setup, holding, unit = periods
    opens = batch.opens[row]
    length = batch.lengths[row] - opens
    multiple = batch.order_multiple[row]
    whole = multiple > 0
    pack = multiple if whole else 1.0
    smallest = batch.min_order[row]
    largest = batch.max_order[row]
    if whole:
        smallest = np.rint(smallest / pack)
        largest = np.rint(largest / pack)

    add_up(batch.needs[row, opens : opens + length], multiple, needed)
    ending = _ending(batch, row, needed[length - 1])
    highest = ending.lowest + ending.points * ending.step
    blur = _ROUNDING * highest + NOISE / 4 * smallest
    if whole and highest + smallest < _EXACT_INTEGERS:
        blur = 0.25

    # A first need, however small, takes a whole order. Saying so changes the cost of all plans alike.
    first_order = smallest if smallest > 4 * blur else 4 * blur
    for t in range(length):
        if 0 < needed[t] < first_order:
            needed[t] = first_order
        setup[t] = batch.setup[row, opens + t]
        holding[t] = batch.holding[row, opens + t] * pack
        unit[t] = batch.unit[row, opens + t] * pack

    floor[length] = needed[length - 1]
    for t in range(length - 1, -1, -1):
        so_far = needed[t - 1] if t > 0 else 0.0
        built_ahead = floor[t + 1] - largest
        floor[t] = built_ahead if built_ahead > so_far + blur else so_far
    return Sizes(smallest, largest, whole, blur), ending


@subkernel
def _ending(batch: Batch, row: int, needed: float) -> Ending:
    step = batch.ending_step[row]
    if step > 0 and batch.order_multiple[row] > 0:
        step = np.rint(step / batch.order_multiple[row])
    points = 0
    while step > 0 and points < batch.ending_cost.shape[1] and batch.ending_cost[row, points] < np.inf:
        points += 1
    return Ending(points, needed, step)
