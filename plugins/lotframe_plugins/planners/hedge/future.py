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
    near_paths: Cube,
    expected: Matrix,
    needs: Matrix,
    surplus: Vector,
    remaining: Integers,
    whole: Flags,
    setup: Matrix,
    holding: Matrix,
    unit: Matrix,
    reach: int,
    horizon: int,
) -> Vector:
    """The order of each of `rows`.

    `paths` price the future, the more numerous and shorter `near_paths` size this lot's extra stock, and the
    mean forecast `expected` goes on beyond both.
    """
    known, count = needs.shape[1], paths.shape[2]
    sampled, longest = known + paths.shape[1], known + expected.shape[1]
    d, G = np.empty((sampled, count)), np.empty((sampled + 1, count))
    mean, K, h, W = np.empty(longest), np.empty(longest), np.empty(longest), np.empty(sampled + 1)
    lots, near = np.empty(len(rows)), np.empty((known + near_paths.shape[1], near_paths.shape[2]))
    for slot, i in enumerate(rows):
        n, last = min(sampled, remaining[i]), min(longest, remaining[i])
        for k in range(last):
            mean[k] = needs[i, k] if k < known else expected[slot, k - known]
            K[k] = setup[i, k]
            h[k] = holding[i, k] + (unit[i, k] - (unit[i, k + 1] if k + 1 < remaining[i] else 0.0))
        _net_paths(needs[i], paths[slot], surplus[i], d[:n])

        cut = n if n == remaining[i] else n - reach
        F = tail_costs(mean[:last], K, h, cut, reach, last == remaining[i])
        _start_from_tail(F, cut, d[:n], K, h, G, W, horizon, whole[i])
        limit, later = n, np.inf
        for j in range(cut - 1, 0, -1):
            limit, later = _step_back(j, limit, later, d[:n], K, h, G, W, horizon, whole[i])
        extra = gain = 0.0
        if limit >= known or h[0] < 0:
            _net_paths(needs[i, :0], near_paths[slot], surplus[i], near[known:n])
            extra, gain = best_overbuy(
                near[:n], K, h, W, 0, known, later if horizon == known else np.inf, whole[i], _BINS_NOW
            )
        lots[slot] = _decide(needs[i], K[0], h, G, extra, gain)
    return lots


@subkernel
def _net_paths(needs: Vector, paths: Matrix, surplus: float, d: Matrix) -> None:
    """Fill d with the window's needs, followed by what each path needs beyond the surplus."""
    known = len(needs)
    for k in range(len(d)):
        source = paths[max(k - known, 0)]
        for s in range(d.shape[1]):
            d[k, s] = needs[k] if k < known else source[s]
    for s in range(d.shape[1] if surplus > 0 else 0):
        spare = surplus
        for k in range(known, len(d)):
            d[k, s], spare = max(d[k, s] - spare, 0.0), max(spare - d[k, s], 0.0)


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
        _step_back(cut, n, np.inf, d, K, h, G, W, horizon, whole)
        excess = _mean(G[cut])
        periods = (last_excess - excess) / (tilt - last_tilt) if tilt != last_tilt else (n - cut) / 2
        last_tilt, last_excess = tilt, excess
        tilt += excess / min(max(periods, 1.0), n - cut)


@subkernel
def _step_back(
    j: int,
    limit: int,
    later: float,
    d: Matrix,
    K: Vector,
    h: Vector,
    G: Matrix,
    W: Vector,
    horizon: int,
    whole: bool,
) -> tuple[int, float]:
    """Fill G[j] for each path, and W[j], the mean cost given a setup in j.

    Returns the latest next setup that any path chose, and the extra stock. They bound the lot of the period
    before, as `limit` and `later`, unless
    there is a motive to buy ahead (the planning horizon theorem of Wagner and Whitin).
    """
    n, count = d.shape
    held = np.empty(count)
    for s in range(count):
        G[j, s], held[s] = np.inf, K[j]
    carry, latest, extra, gain = 0.0, j + 1, 0.0, 0.0
    for k in range(j + 1, min(j + horizon, limit if h[j] >= 0 else n) + 1):
        if k == j + horizon and k < n:
            extra, gain = best_overbuy(d, K, h, W, j, k, later, whole, _BINS_LATER)
        improved = 0
        for s in range(count):
            held[s] += carry * d[k - 1, s]
            total, best = held[s] + G[k, s] - gain, G[j, s]
            improved += total <= best
            G[j, s] = total if total < best else best
        latest = k if improved else latest
        carry += h[k - 1]
    W[j] = _mean(G[j])
    early = j + 1 < n and (K[j] < K[j + 1] or h[j] < 0)
    for s in range(count):
        now, then = G[j, s], G[j + 1, s]
        G[j, s] = now if (d[j, s] > 0) | (early & (now < then)) else then
    return latest, extra


@subkernel
def _decide(needs: Vector, setup: float, h: Vector, G: Matrix, extra: float, gain: float) -> float:
    """The lot that is cheapest on average. One for the whole window adds `extra`, and earns `gain`."""
    lot = quantity = carry = 0.0
    best, cost = _mean(G[1]) if needs[0] == 0 else np.inf, setup
    for k in range(1, len(needs) + 1):
        quantity += needs[k - 1]
        cost += carry * needs[k - 1]
        carry += h[k - 1]
        total = cost + _mean(G[k]) - (gain if k == len(needs) else 0.0)
        if total < best - TIE * (abs(total) + abs(cost)):
            best, lot = total, quantity + (extra if k == len(needs) else 0.0)
    return lot


@vector_subkernel
def _mean(values: Vector) -> float:
    total = 0.0
    for s in range(len(values)):
        total += values[s]
    return total / len(values)
