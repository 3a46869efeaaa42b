"""How far one cost lies above another."""

import numpy as np

from lotframe.model.arrays import Vector


def gaps(cost: Vector, optimal: Vector) -> Vector:
    """Percent above the optimum. Where that is 0, the gap is 0 or infinite."""
    excess = difference(cost, optimal)
    with np.errstate(all="ignore"):
        return np.where(excess == 0, 0.0, 100 * (excess / optimal))


def difference(cost: Vector, other: Vector) -> Vector:
    """`cost - other`, and exactly 0 where only rounding sets them apart."""
    return np.where(np.abs(cost - other) <= 1e-12 * other, 0.0, cost - other)
