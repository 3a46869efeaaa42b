"""The economic order cycle, for the planners that size lots by it."""

import numpy as np

from lotframe import Vector, Windows


def economic_cycle(windows: Windows, rate: Vector) -> Vector:
    """EOQ / rate at the current costs; all remaining periods where holding is free or the rate is 0."""
    costs = windows.costs(1)
    drain = costs.holding[:, 0] * rate
    with np.errstate(all="ignore"):
        cycle = np.sqrt(2 * costs.setup[:, 0] / drain)
    return np.where(np.isfinite(cycle), cycle, windows.remaining)


def nearest_whole(values: Vector) -> Vector:
    """Rounded, and at least 1. A half goes up even if rounding left it a hair below."""
    return np.maximum(np.floor(values + 0.5 + 1e-9), 1.0)
