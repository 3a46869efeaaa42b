"""How much a lot that covers its whole window should add for demand that it cannot see."""

import numpy as np

from lotframe import Matrix
from lotframe.solver import TIE, subkernel
from lotframe_plugins.planners.hedge.sampled.state import Future

# The columns of a bin: what its totals add to the line of the cost in y, and the largest of them.
_FIXED = 0
_SLOPE = 1
_LARGEST = 2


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
    K = future.K
    h = future.h
    whole = future.whole
    C = future.by_path
    table = future.by_bin
    paths = d.shape[1]
    carry = 0.0
    for k in range(start, end):
        carry += h[k]
    # Stock that costs more to carry than a setup at the window's end never pays.
    limit = K[end] / carry if carry > 0 else np.inf
    if whole and limit < 1:
        return 0.0, 0.0
    slack = later if h[start] >= 0 else np.inf

    # Find the periods that such stock can reach on some path, and the most that it can be.
    most = 0.0
    last = end
    for s in range(paths):
        C[s] = 0.0
    while last < len(d):
        least = np.inf
        for s in range(paths):
            total = C[s] = C[s] + d[last, s]
            least = total if total < least else least
            most = total if total > most else most
        if last == end and slack + most < limit:
            limit = slack + most
        if least > limit:
            break
        last += 1
    most = most if most < limit else limit
    most = np.ceil(most) if whole else most
    if last == end or not most * 1e300 > bins:
        return 0.0, 0.0

    scale = bins / most
    for k in range(bins + 2):
        table[k, _FIXED] = table[k, _SLOPE] = table[k, _LARGEST] = 0.0
    for s in range(paths):
        C[s] = 0.0
    for i in range(end, last):
        step = future.W[i + 1] - future.W[i]
        holding = h[i]
        for s in range(paths):
            total = C[s] = C[s] + d[i, s]
            y = np.ceil(total * (1 - 1e-12)) if whole else total
            if y <= most:
                b = np.uint32(np.ceil(y * scale))
                table[b, _FIXED] += step - holding * total
                table[b, _SLOPE] += holding
                table[b, _LARGEST] = y if y > table[b, _LARGEST] else table[b, _LARGEST]

    best_y = best = fixed = 0.0
    slope = carry * paths + table[0, _SLOPE]
    tie = TIE * K[end] * paths
    for k in range(1, bins + 2):
        fixed += table[k, _FIXED]
        slope += table[k, _SLOPE]
        y = table[k, _LARGEST]
        if y > 0 and fixed + slope * y < best - tie:
            best_y = y
            best = fixed + slope * y
    return best_y, -best / paths
