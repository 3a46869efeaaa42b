"""Means over items, and their uncertainty."""

import math
from statistics import NormalDist
from typing import NamedTuple

from lotframe.model.arrays import Vector
from lotframe.model.gaps import gaps

_LEVEL = 0.975


class Estimate(NamedTuple):
    """A mean over items, with half the width of its 95% confidence interval (NaN below two items)."""

    mean: float
    margin: float

    @property
    def clear(self) -> bool:
        """Whether the interval leaves out 0."""
        return abs(self.mean) > self.margin


def mean_gap(cost: Vector, optimal: Vector) -> Estimate:
    """Over the items whose optimal cost is positive."""
    return estimate(gaps(cost, optimal)[optimal > 0])


def describe_gap(percent: float) -> str:
    """A gap is negative where a service level leaves some demand unserved."""
    return f"{abs(percent):.2f}% {'below' if percent < 0 else 'above'}"


def estimate(values: Vector) -> Estimate:
    count = len(values)
    if count < 2:
        return Estimate(float(values[0]) if count else 0.0, math.nan)
    return Estimate(float(values.mean()), student_t(count - 1) * float(values.std(ddof=1)) / math.sqrt(count))


def student_t(freedom: int) -> float:
    """The 97.5% point of Student's t, to 0.2% (Abramowitz and Stegun 26.7.5), without importing scipy."""
    if freedom == 1:
        return math.tan(math.pi * (_LEVEL - 0.5))
    if freedom == 2:
        return (2 * _LEVEL - 1) / math.sqrt(2 * _LEVEL * (1 - _LEVEL))
    z = NormalDist().inv_cdf(_LEVEL)
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return z + sum(term / freedom**power for power, term in enumerate(terms, 1))
