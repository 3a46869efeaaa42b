"""How much a lot that covers its whole window should add for demand that it cannot see."""

import numpy as np

from lotframe import Matrix
from lotframe.solver import TIE, subkernel
from lotframe_plugins.planners.hedge.sampled.state import Future


@subkernel
def best_overbuy(
    future: Future, d: Matrix, start: int, end: int, later: float, bins: int
) -> tuple[float, float]:
    """The extra stock y for a lot over start..end-1, and the expected cost that it saves.

    With C[i] a path's demand from `end` through i, y costs

        y * carry + W[end] + mean over paths of sum over C[i] <= y of (h[i] (y - C[i]) + W[i + 1] - W[i])

    That is linear between the C[i], so a minimum lies at one of them. They are gathered into bins instead of
    sorted, and the largest of each bin is tried. `later` is the extra stock of the lot that starts a period
    later, which this one need not outlast.
    """
    K, h, _, W, _, whole, C, table = future
    paths, carry = d.shape[1], 0.0
    for k in range(start, end):
        carry += h[k]
    # Stock that costs more to carry than a setup at the window's end never pays.
    limit = K[end] / carry if carry > 0 else np.inf
    if whole and limit < 1:
        return 0.0, 0.0
    slack = later if h[start] >= 0 else np.inf

    most, last = 0.0, end
    for s in range(paths):
        C[s] = 0.0
    while last < len(d):
        least = np.inf
        for s in range(paths):
            total = C[s] = C[s] + d[last, s]
            least, most = total if total < least else least, total if total > most else most
        limit = limit if last > end or limit < slack + most else slack + most
        if least > limit:
            break
        last += 1
    most = most if most < limit else limit
    most = np.ceil(most) if whole else most
    if last == end or not most * 1e300 > bins:
        return 0.0, 0.0

    scale = bins / most
    for k in range(bins + 2):
        table[k, 0] = table[k, 1] = table[k, 2] = 0.0
    for s in range(paths):
        C[s] = 0.0
    for i in range(end, last):
        step, holding = W[i + 1] - W[i], h[i]
        for s in range(paths):
            total = C[s] = C[s] + d[i, s]
            y = np.ceil(total * (1 - 1e-12)) if whole else total
            if y <= most:
                b = np.uint32(np.ceil(y * scale))
                table[b, 0] += step - holding * total
                table[b, 1] += holding
                table[b, 2] = y if y > table[b, 2] else table[b, 2]

    best_y = best = fixed = 0.0
    slope, tie = carry * paths + table[0, 1], TIE * K[end] * paths
    for k in range(1, bins + 2):
        fixed, slope, y = fixed + table[k, 0], slope + table[k, 1], table[k, 2]
        if y > 0 and fixed + slope * y < best - tie:
            best_y, best = y, fixed + slope * y
    return best_y, -best / paths
