"""Follows each item's level under its season with several models, and combines them as it goes.

Each model is a least-squares fit in which older periods count less: a level, or a line. Two more never move:
the level of the item's family, and nothing at all.
"""

from typing import NamedTuple

import numpy as np

from lotframe import Matrix, MutableCube, MutableMatrix, MutableVector, Vector
from lotframe.solver import kernel, subkernel
from lotframe_plugins.forecasters.pooled.evidence import Evidence

_MEMORIES = np.array([0.4, 0.7, 0.85, 0.93, 0.97, 1.0, 0.85, 0.95, 1.0])
_LINES_FROM = 6
_FITS = len(_MEMORIES)
MODELS = _FITS + 2
USUAL_WEIGHTS = np.array([0.15, 0.15, 0.15, 0.15, 0.15, 0.1, 0.05, 0.05, 0.05, 0.0, 0.0])
"""The weights before any error is known."""
JUDGED_PERIODS = 4
"""The models are judged by their total over so many periods, as a lead time would judge them."""

_DAMPING = 0.98
_ERROR_MEMORY = 0.97
# The chance that an item stops selling for good in any one period.
_STOPPING = 0.002


class Start(NamedTuple):
    """What is assumed of each item before its first period."""

    level: Vector
    periods: Vector
    """The number of the item's own periods that this level is worth."""
    weights: Matrix
    """Items x models."""


class Course(NamedTuple):
    """Items x moments: the forecast before each period, and after the last one, without its season."""

    level: MutableMatrix
    """Of the very next period."""
    slope: MutableMatrix
    by_model: MutableCube
    """Each model's own mean of the `JUDGED_PERIODS`, along a last axis; empty unless it was asked for."""

    def ahead(self, distance: float | Matrix) -> Matrix:
        """The forecast from each moment, for so many periods after the next one."""
        return np.maximum(self.level + self.slope * _damped(distance), 0.0)

    def coming(self, periods: int) -> Matrix:
        """The forecast from the last moment, for each of the next periods."""
        return np.maximum(
            self.level[:, -1:] + self.slope[:, -1:] * _damped(np.arange(periods, dtype=np.float64)), 0.0
        )


def _damped(distance: float | Matrix) -> Matrix:
    """How many periods of slope have been added at this distance."""
    return np.asarray((1 - _DAMPING**distance) / (1 - _DAMPING))


def follow(evidence: Evidence, index: Matrix, start: Start, by_model: bool = False) -> Course:
    shape = len(index), index.shape[1] + 1
    course = Course(np.empty(shape), np.empty(shape), np.empty((*shape, MODELS * by_model)))
    _follow(evidence, index, start, course)
    return course


class _Fits(NamedTuple):
    """For each model, sums over the past periods, with w a period's fading weight and a its age."""

    w: MutableVector
    wa: MutableVector
    waa: MutableVector
    wy: MutableVector
    way: MutableVector


@kernel
def _follow(evidence: Evidence, index: Matrix, start: Start, course: Course) -> None:
    work = np.empty((8, MODELS))
    fits = _Fits(work[0], work[1], work[2], work[3], work[4])
    levels = work[5]
    slopes = work[6]
    errors = work[7]
    for i in range(len(index)):
        for k in range(MODELS):
            fits.wa[k] = fits.waa[k] = fits.way[k] = slopes[k] = errors[k] = levels[k] = 0.0
            # A line would take the step from a borrowed level to the item's own for a trend.
            fits.w[k] = start.periods[i] if k < _LINES_FROM else 1e-12
            fits.wy[k] = fits.w[k] * start.level[i]
        levels[_FITS] = start.level[i]
        seen = sales = total = quiet = 0.0
        selling = 1.0
        for t in range(index.shape[1] + 1):
            _solve(fits, levels, slopes)
            cushion = _cushion(errors, seen, sales, total)
            _combine(levels, slopes, errors, start.weights[i], cushion, selling, course, i, t)
            if t == index.shape[1]:
                break
            y = evidence.demand[i, t]
            s = index[i, t]
            if not evidence.counts[i, t]:
                # An item that sold out says something only if it had sold more than was expected by then.
                expected = s * course.level[i, t]
                if seen == 0 or evidence.sold_out[i, t] <= expected:
                    continue
                y = min(evidence.sold_out[i, t], 3 * expected + 1)
            for k in range(MODELS if seen > 2 else 0):
                errors[k] = _ERROR_MEMORY * errors[k] + (y - s * levels[k]) ** 2 / s
            _add(fits, y, s)

            # Bayes' rule on whether the item still sells, from how often it sold before its latest sale.
            seen += 1
            quiet = 0.0 if y > 0 else quiet + 1
            sales += y > 0
            total += y
            chance = 1 - (1 - sales / (seen - quiet + 2 + quiet / 4)) ** min(s, 1.0)
            alive = selling * (1 - _STOPPING)
            selling = 1.0 if y > 0 else alive * (1 - chance) / (1 - alive * chance)


@subkernel
def _add(fits: _Fits, y: float, s: float) -> None:
    """Age the past by a period, and add a demand of y in a period with the seasonal index s."""
    for k in range(_FITS):
        memory = _MEMORIES[k]
        fits.waa[k] = memory * (fits.waa[k] + 2 * fits.wa[k] + fits.w[k])
        fits.wa[k] = memory * (fits.wa[k] + fits.w[k])
        fits.way[k] = memory * (fits.way[k] + fits.wy[k])
        fits.w[k] = memory * fits.w[k] + s
        fits.wy[k] = memory * fits.wy[k] + y


@subkernel
def _solve(fits: _Fits, levels: MutableVector, slopes: MutableVector) -> None:
    for k in range(_FITS):
        mean = fits.wy[k] / fits.w[k]
        if k >= _LINES_FROM:
            age = fits.wa[k] / fits.w[k]
            # The constant keeps a line through the first few periods from being steep.
            slopes[k] = (age * fits.wy[k] - fits.way[k]) / (fits.waa[k] - age * fits.wa[k] + 2.0)
            mean = max(mean + slopes[k] * (age + 1), 0.0)
        levels[k] = mean


@subkernel
def _cushion(errors: Vector, seen: float, sales: float, total: float) -> float:
    """What is added to every model's errors, so that a few sales do not decide between the models."""
    size = total / max(sales, 1.0)
    one_more_sale = size * size * (1 - sales / max(seen, 1.0))
    return float(4 * (_least(errors) + one_more_sale) / (sales + 1) + 1e-6 * errors[0] + 1e-100)


@subkernel
def _least(errors: Vector) -> float:
    least = np.inf
    for k in range(MODELS):
        least = min(least, errors[k])
    return least


@subkernel
def _combine(
    levels: Vector,
    slopes: Vector,
    errors: Vector,
    weights: Vector,
    cushion: float,
    selling: float,
    course: Course,
    i: int,
    t: int,
) -> None:
    """A model's weight falls with the eighth power of its errors on this item."""
    least = _least(errors)
    total = level = slope = 0.0
    for k in range(MODELS):
        fit = (least + cushion) / (errors[k] + cushion)
        fit *= fit
        fit *= fit
        weight = weights[k] * fit * fit
        total += weight
        level += weight * levels[k]
        slope += weight * slopes[k]
    course.level[i, t] = selling * level / total
    course.slope[i, t] = selling * slope / total
    for k in range(course.by_model.shape[2]):
        course.by_model[i, t, k] = selling * max(levels[k] + slopes[k] * (JUDGED_PERIODS - 1) / 2, 0.0)
