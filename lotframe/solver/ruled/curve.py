"""The least cost from a period on, as a piecewise linear function of the total ordered so far.

A piece runs from its start up to the next piece's. More stock never rules a plan out, so where the curve
jumps, it jumps down. The least value over a range thus lies at an end of the range or at a piece's start.
"""

from typing import NamedTuple

import numpy as np

from lotframe.model.arrays import MutableVector, Vector
from lotframe.solver.compiling import subkernel
from lotframe.solver.ruled.item import Ending, Periods


class Curve(NamedTuple):
    """The pieces fill the arrays from the back, since going back in time adds them for lower totals.

    The last place holds no piece, and has an infinite start.
    """

    start: MutableVector
    cost: MutableVector
    """The cost at the piece's start."""
    slope: MutableVector
    since: MutableVector
    """The first period whose holding cost the piece includes."""


@subkernel
def put(curve: Curve, place: int, start: float, cost: float, slope: float, since: float) -> None:
    curve.start[place] = start
    curve.cost[place] = cost
    curve.slope[place] = slope
    curve.since[place] = since


@subkernel
def cost_at(curve: Curve, piece: int, total: float) -> float:
    cost: float = curve.cost[piece] + curve.slope[piece] * (total - curve.start[piece])
    return cost


@subkernel
def start_from(curve: Curve, ending: Ending, cost: Vector, floor: float, length: int) -> int:
    """Make the curve that of the item's end, for the totals from `floor` on. Returns the first place."""
    first = len(curve.start) - 1
    curve.start[first] = np.inf
    if ending.points < 2:
        put(curve, first - 1, floor, 0.0, 0.0, float(length))
        return first - 1
    last = ending.points - 1
    for point in range(last, -1, -1):
        left = min(point, last - 1)
        slope = (cost[left + 1] - cost[left]) / ending.step
        if point == last:
            slope = max(slope, 0.0)
        total = ending.lowest + point * ending.step
        start = max(total, floor)
        first -= 1
        put(curve, first, start, cost[point] + slope * (start - total), slope, float(length))
        if total <= floor:
            break
    return first


@subkernel
def charge_holding(curve: Curve, first: int, periods: Periods, period: int, highest: float) -> int:
    """Add the holding cost from `period` on to the pieces up to `highest`. Returns the place after them.

    Higher pieces wait until a period needs them, so a period's work does not grow with the item's length.
    """
    t = period
    level = periods.needed[period]
    # Holding a total x from `period` until t costs base + rate * (x - level).
    base = 0.0
    rate = 0.0
    piece = first
    while piece < len(curve.start) - 1 and curve.start[piece] <= highest:
        while t < curve.since[piece]:
            base += rate * (periods.needed[t] - level)
            level = periods.needed[t]
            rate += periods.holding[t]
            t += 1
        curve.cost[piece] += base + rate * (curve.start[piece] - level)
        curve.slope[piece] += rate
        curve.since[piece] = period
        piece += 1
    return piece


@subkernel
def thin(curve: Curve, first: int, end: int, most: int) -> int:
    """Leave at most `most` of the pieces before `end`, and return the new first place.

    The curve only gets lower, and as little as that number allows.
    """
    error = 1e-9 * abs(curve.cost[first]) + 1e-300
    write = False
    while True:
        place = _merge(curve, first, end, error, write)
        if write:
            return place
        write = place >= end - most or error == np.inf
        if not write:
            error *= 4


@subkernel
def _merge(curve: Curve, first: int, end: int, error: float, write: bool) -> int:
    """Replace runs of pieces by lines that lie at most `error` below them. Returns the new first place.

    Each line ends where its run does, so that the curve gets no upward jump. The last piece stays as it is.
    """
    place = end - 1
    piece = end - 2
    right = curve.start[place]
    while piece >= first:
        anchor = cost_at(curve, piece, right)
        left = curve.start[piece]
        slope = curve.slope[piece]
        steepest = slope + error / (right - left)
        piece -= 1
        while piece >= first:
            start = curve.start[piece]
            to_start = (anchor - curve.cost[piece]) / (right - start)
            to_end = (anchor - cost_at(curve, piece, left) + error) / (right - left)
            steepest = min(steepest, min(to_end, to_start + error / (right - start)))
            if max(slope, to_start) > steepest:
                break
            slope = max(slope, to_start)
            left = start
            piece -= 1
        place -= 1
        if write:
            put(curve, place, left, anchor - slope * (right - left), slope, curve.since[end - 1])
        right = left
    return place
