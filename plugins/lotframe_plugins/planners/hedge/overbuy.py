"""How much a lot that covers its whole window should add for demand that it cannot see."""

import numpy as np

from lotframe import Matrix, Vector
from lotframe.solver import TIE, subkernel, vector_subkernel


@subkernel
def best_overbuy(
    d: Matrix, K: Vector, h: Vector, W: Vector, start: int, end: int, whole: bool, bins: int
) -> tuple[float, float]:
    """The extra stock y for a lot over start..end-1, and the expected cost that it saves.

    With C[i] a path's demand from `end` through i, and W[i] the mean cost from a setup in i, y costs

        y * carry + W[end] + mean over paths of the sum, over i with C[i] <= y, of h[i] (y - C[i]) + W[i+1] - W[i]

    That is linear between the C[i], so a minimum lies at one of them. They are gathered into bins instead of
    sorted, and the largest of each bin is tried.
    """
    periods, paths = d.shape
    carry = 0.0
    for k in range(start, end):
        carry += h[k]
    # Stock that costs more to carry than a setup at the window's end never pays.
    most = K[end] / carry if carry > 0 else np.inf
    C = np.zeros(paths)
    last, least, largest = end, 0.0, 0.0
    while last < periods and least <= most:
        least, largest = _accumulate(C, d[last])
        last += 1
    most = min(most, largest)
    if whole:
        most = np.ceil(most)
    if not most * 1e300 > bins:
        return 0.0, 0.0

    fixed, slope, tried = np.zeros(bins + 2), np.zeros(bins + 2), np.zeros(bins + 2)
    scale = bins / most
    for s in range(paths):
        C[s] = 0.0
    for i in range(end, last):
        step = W[i + 1] - W[i]
        for s in range(paths):
            C[s] += d[i, s]
            y = np.ceil(C[s] * (1 - 1e-12)) if whole else C[s]
            if y <= most:
                b = np.uint64(y * scale) + np.uint64(y > 0)
                fixed[b] += step - h[i] * C[s]
                slope[b] += h[i]
                tried[b] = max(tried[b], y)

    best_y = best = total_fixed = 0.0
    total_slope = carry * paths + slope[0]
    for b in range(1, bins + 2):
        total_fixed += fixed[b]
        total_slope += slope[b]
        cost = (total_fixed + total_slope * tried[b]) / paths
        if tried[b] > 0 and cost < best - TIE * K[end]:
            best_y, best = tried[b], cost
    return best_y, -best


@vector_subkernel
def _accumulate(total: Vector, more: Vector) -> tuple[float, float]:
    least, largest = np.inf, 0.0
    for s in range(len(total)):
        total[s] += more[s]
        least = total[s] if total[s] < least else least
        largest = total[s] if total[s] > largest else largest
    return least, largest
