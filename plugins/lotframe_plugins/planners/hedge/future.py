"""Prices the future on sampled paths, and takes the decision that is cheapest on average.

Going back through each path gives G[j], the cost from period j on with no stock. Plain Wagner-Whitin would
size every lot with hindsight, and make the future look cheaper than any planner will find it. So a lot in j
may be sized exactly only within the window that will be known in j. To last longer it must buy the same extra
stock on every path, and earns only the mean gain from that.

Unit costs are folded into holding, h[k] = holding[k] + unit[k] - unit[k + 1], which shifts the cost of every
plan alike.
"""

import numpy as np

from lotframe import Cube, Flags, Integers, Matrix, Vector
from lotframe.solver import TIE, kernel, subkernel, vector_subkernel
from lotframe_plugins.planners.hedge.overbuy import best_overbuy
from lotframe_plugins.planners.hedge.tail import tail_costs

_BINS_NOW, _BINS_LATER = 256, 64
_CALIBRATIONS = 2


@kernel
def hedged_lots(
    rows: Integers,
    paths: Cube,
    expected: Matrix,
    reach: int,
    horizon: int,
    needs: Matrix,
    surplus: Vector,
    remaining: Integers,
    whole: Flags,
    setup: Matrix,
    holding: Matrix,
    unit: Matrix,
) -> Vector:
    """The order of each of `rows`, from its `paths` and the longer mean forecast `expected`."""
    known, count = needs.shape[1], paths.shape[2]
    sampled, longest = known + paths.shape[1], known + expected.shape[1]
    d, G = np.empty((sampled, count)), np.empty((sampled + 1, count))
    mean, K, h, W = np.empty(longest), np.empty(longest), np.empty(longest), np.empty(sampled + 1)
    lots, spare = np.empty(len(rows)), np.empty(count)
    for slot, i in enumerate(rows):
        n, last = min(sampled, remaining[i]), min(longest, remaining[i])
        for k in range(last):
            mean[k] = needs[i, k] if k < known else expected[slot, k - known]
            K[k] = setup[i, k]
            h[k] = holding[i, k] + (unit[i, k] - (unit[i, k + 1] if k + 1 < remaining[i] else 0.0))
        for k in range(known):
            for s in range(count):
                d[k, s], spare[s] = needs[i, k], surplus[i]
        for k in range(known, n):
            for s in range(count):
                demand = paths[slot, k - known, s]
                d[k, s], spare[s] = max(demand - spare[s], 0.0), max(spare[s] - demand, 0.0)

        cut = n if n == remaining[i] else n - reach
        F = tail_costs(mean[:last], K, h, cut, reach, last == remaining[i])
        _start_from_tail(F, cut, d[:n], K, h, G, W, horizon, whole[i])
        for j in range(cut - 1, 0, -1):
            _step_back(j, d[:n], K, h, G, W, horizon, whole[i])
        lots[slot] = _decide(known, d[:n], K, h, G, W, whole[i])
    return lots


@subkernel
def _start_from_tail(
    F: Vector, cut: int, d: Matrix, K: Vector, h: Vector, G: Matrix, W: Vector, horizon: int, whole: bool
) -> None:
    """Fill G from `cut` on with the tail's costs, tilted by what uncertainty adds to each period.

    Without the tilt, lots that happen to end at the cut would be favoured, and their rhythm would carry all
    the way back to the present. The tilt is right when one step back reproduces the value at the cut.
    """
    n = len(d)
    tilt, last_tilt, last_excess = 0.0, 0.0, 0.0
    for attempt in range(_CALIBRATIONS + 1):
        for k in range(cut, n + 1):
            W[k] = F[k] - F[cut] - tilt * (k - cut)
            for s in range(d.shape[1]):
                G[k, s] = W[k]
        if cut == n or attempt == _CALIBRATIONS:
            return
        _step_back(cut, d, K, h, G, W, horizon, whole)
        excess = _mean(G[cut])
        periods = (last_excess - excess) / (tilt - last_tilt) if tilt != last_tilt else (n - cut) / 2
        last_tilt, last_excess = tilt, excess
        tilt += excess / min(max(periods, 1.0), n - cut)


@subkernel
def _step_back(j: int, d: Matrix, K: Vector, h: Vector, G: Matrix, W: Vector, horizon: int, whole: bool) -> None:
    """G[j] for each path, and W[j], the mean cost given a setup in j."""
    n, count = d.shape
    best, held = G[j], np.empty(count)
    for s in range(count):
        best[s], held[s] = np.inf, K[j]
    carry, end = 0.0, min(j + horizon, n)
    for k in range(j + 1, end + 1):
        gain = best_overbuy(d, K, h, W, j, k, whole, _BINS_LATER)[1] if k == j + horizon and k < n else 0.0
        excess = _lengthen(best, held, carry, d[k - 1], G[k], gain)
        carry += h[k - 1]
        # A longer lot could be split in k for one setup, so on no path can it still win.
        if k < n and carry >= 0 and excess > K[k]:
            break
    W[j] = _mean(best)
    early = j + 1 < n and (K[j] < K[j + 1] or h[j] < 0)
    for s in range(count):
        if d[j, s] == 0 and not (early and best[s] < G[j + 1, s]):
            best[s] = G[j + 1, s]


@subkernel
def _decide(known: int, d: Matrix, K: Vector, h: Vector, G: Matrix, W: Vector, whole: bool) -> float:
    lot = quantity = carry = 0.0
    best, cost = _mean(G[1]) if d[0, 0] == 0 else np.inf, K[0]
    for k in range(1, known + 1):
        quantity += d[k - 1, 0]
        cost += carry * d[k - 1, 0]
        carry += h[k - 1]
        extra, gain = best_overbuy(d, K, h, W, 0, k, whole, _BINS_NOW) if k == known else (0.0, 0.0)
        total = cost + _mean(G[k]) - gain
        if total < best - TIE * (abs(total) + abs(cost)):
            best, lot = total, quantity + extra
    return lot


@vector_subkernel
def _lengthen(best: Vector, held: Vector, carry: float, d: Vector, then: Vector, gain: float) -> float:
    """Add a period to each path's lot. Returns the least by which any path's lot misses its best."""
    least = np.inf
    for s in range(len(best)):
        held[s] += carry * d[s]
        total = held[s] + then[s] - gain
        best[s] = total if total < best[s] else best[s]
        excess = total - best[s]
        least = excess if excess < least else least
    return least


@vector_subkernel
def _mean(values: Vector) -> float:
    total = 0.0
    for s in range(len(values)):
        total += values[s]
    return total / len(values)
