"""How much a lot that covers its whole window should add for demand that it cannot see."""

import numpy as np

from lotframe import Matrix, Vector
from lotframe.solver import TIE, subkernel


@subkernel
def best_overbuy(
    d: Matrix, K: Vector, h: Vector, W: Vector, start: int, end: int, later: float, whole: bool, bins: int
) -> tuple[float, float]:
    """The extra stock y for a lot over start..end-1, and the expected cost that it saves.

    With C[i] a path's demand from `end` through i, and W[i] the mean cost from a setup in i, y costs

        y * carry + W[end] + mean over paths of sum over C[i] <= y of (h[i] (y - C[i]) + W[i + 1] - W[i])

    That is linear between the C[i], so a minimum lies at one of them. They are gathered into bins instead of
    sorted, and the largest of each bin is tried. `later` is the extra stock of the lot that starts a period
    later, which this one need not outlast.
    """
    periods, paths = d.shape
    carry = 0.0
    for k in range(start, end):
        carry += h[k]
    # Stock that costs more to carry than a setup at the window's end never pays.
    most = K[end] / carry if carry > 0 else np.inf
    largest = 0.0
    for s in range(paths):
        largest = max(largest, d[end, s])
    most = min(most, later + largest) if h[start] >= 0 else most
    C = np.zeros(paths)
    last, lasting = end, paths
    while last < periods and lasting:
        lasting = 0
        for s in range(paths):
            C[s] += d[last, s]
            lasting += C[s] <= most
        last += 1
    if lasting == paths:
        most = 0.0
        for s in range(paths):
            most = max(most, C[s])
    else:
        last -= lasting == 0
    if whole:
        most = np.ceil(most)
    if last == end or not most * 1e300 > bins:
        return 0.0, 0.0

    fixed, slope, tried = np.zeros(bins + 2), np.zeros(bins + 2), np.zeros(bins + 2)
    scale = bins / most
    for s in range(paths):
        C[s] = 0.0
    for i in range(end, last):
        step, holding = W[i + 1] - W[i], h[i]
        for s in range(paths):
            total = C[s] = C[s] + d[i, s]
            y = np.ceil(total * (1 - 1e-12)) if whole else total
            if y <= most:
                b = np.uint32(np.ceil(y * scale))
                fixed[b] += step - holding * total
                slope[b] += holding
                tried[b] = y if y > tried[b] else tried[b]

    best_y = best = total_fixed = 0.0
    total_slope = carry * paths + slope[0]
    for k in range(1, bins + 2):
        total_fixed += fixed[k]
        total_slope += slope[k]
        cost = (total_fixed + total_slope * tried[k]) / paths
        if tried[k] > 0 and cost < best - TIE * K[end]:
            best_y, best = tried[k], cost
    return best_y, -best
