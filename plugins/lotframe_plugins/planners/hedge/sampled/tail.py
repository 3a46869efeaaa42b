"""The cost of the periods beyond the sampled paths, from the mean forecast."""

import numpy as np

from lotframe import Vector
from lotframe.solver import subkernel


@subkernel
def fill_tail(F: Vector, d: Vector, K: Vector, h: Vector, first: int, reach: int, closed: bool) -> None:
    """Fill F with the least cost from each period on, back to `first`, with lots of at most `reach` periods.

    Unless the item ends with `d` (`closed`), the last `reach` periods are priced at the cheapest cost per
    period. Any lot may then overshoot, and the place of the cut favours no cycle.
    """
    n = len(d)
    F[n] = 0.0
    cut = n if closed else n - reach
    rate = np.inf
    cost = K[cut] if cut < n else 0.0
    carry = 0.0
    for k in range(cut, n):
        cost += carry * d[k]
        carry += h[k]
        rate = min(rate, cost / (k + 1 - cut))
    for k in range(cut, n):
        F[k] = rate * (n - k)
    for j in range(cut - 1, first - 1, -1):
        F[j] = F[j + 1] if d[j] == 0 else np.inf
        cost = K[j]
        carry = 0.0
        for k in range(j, min(j + reach, n)):
            cost += carry * d[k]
            carry += h[k]
            F[j] = min(F[j], cost + F[k + 1])
