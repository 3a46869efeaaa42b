"""Prices the future on sampled paths, and takes the decision that is cheapest on average.

Going back through each path gives G[j], the cost from period j on with no stock. Plain Wagner-Whitin would
size every lot with hindsight, and make the future look cheaper than any planner will find it. So a lot in j
may be sized exactly only within the window that will be known in j. To last longer it must buy the same extra
stock on every path, and earns only the mean gain from that.
"""

import numpy as np

from lotframe import Cube, Flags, Integers, Matrix, Vector
from lotframe.solver import TIE, kernel, subkernel
from lotframe_plugins.planners.hedge.sampled.overbuy import best_overbuy
from lotframe_plugins.planners.hedge.sampled.state import Future
from lotframe_plugins.planners.hedge.sampled.tail import fill_tail

_BINS_NOW, _BINS_LATER = 256, 32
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
    d, near = np.empty((sampled, count)), np.empty((known + near_paths.shape[1], near_paths.shape[2]))
    mean, F, K, h = np.empty(longest), np.empty(longest + 1), np.empty(longest), np.empty(longest)
    G, W, held = np.empty((sampled + 1, count)), np.empty(sampled + 1), np.empty(count)
    by_path, by_bin = np.empty(count + near.shape[1]), np.empty((_BINS_NOW + 2, 3))
    lots = np.empty(len(rows))
    for slot in range(len(rows)):
        i = rows[slot]
        future = Future(K, h, G, W, horizon, whole[i], by_path, by_bin)
        n, last = min(sampled, remaining[i]), min(longest, remaining[i])
        for k in range(last):
            mean[k] = needs[i, k] if k < known else expected[slot, k - known]
            K[k] = setup[i, k]
            h[k] = holding[i, k] + (unit[i, k] - (unit[i, k + 1] if k + 1 < remaining[i] else 0.0))
        _net_paths(needs[i], paths[slot], surplus[i], d[:n])
        cut = n if n == remaining[i] else n - reach
        fill_tail(F, mean[:last], K, h, cut, reach, last == remaining[i])

        # The tail knows no uncertainty, so its periods are too cheap. Lots that happen to end at the cut
        # would be favoured, and their rhythm would carry back to the present. So it is tilted, by the secant
        # method, until one step back reproduces the value at the cut.
        tilt = last_tilt = last_excess = 0.0
        for _ in range(_CALIBRATIONS if cut < n else 0):
            _start_from_tail(future, F, cut, n, tilt)
            _step_back(future, d[:n], held, cut, n, np.inf)
            excess = _mean(G[cut])
            periods = (last_excess - excess) / (tilt - last_tilt) if tilt != last_tilt else reach / 2
            last_tilt, last_excess = tilt, excess
            tilt += excess / (1.0 if periods < 1 else reach if periods > reach else periods)
        _start_from_tail(future, F, cut, n, tilt)

        limit, later = n, np.inf
        for j in range(cut - 1, 0, -1):
            limit, later = _step_back(future, d[:n], held, j, limit, later)
        # A lot for the whole window is in the running only if the next period's lot reached as far.
        columns = n if limit >= known or h[0] < 0 else known
        _net_paths(needs[i, :0], near_paths[slot], surplus[i], near[known:columns])
        lots[slot] = _decide(future, needs[i], near[:columns], later if horizon == known else np.inf)
    return lots


@subkernel
def _net_paths(needs: Vector, paths: Matrix, surplus: float, d: Matrix) -> None:
    """Fill d with the window's needs, followed by what each path needs beyond the surplus."""
    known = len(needs)
    for k in range(len(d)):
        for s in range(d.shape[1]):
            d[k, s] = needs[k] if k < known else paths[k - known, s]
    for s in range(d.shape[1] if surplus > 0 else 0):
        spare = surplus
        for k in range(known, len(d)):
            used = spare if spare < d[k, s] else d[k, s]
            d[k, s], spare = d[k, s] - used, spare - used


@subkernel
def _start_from_tail(future: Future, F: Vector, cut: int, n: int, tilt: float) -> None:
    G, W = future.G, future.W
    for k in range(cut, n + 1):
        value = W[k] = F[k] - F[cut] - tilt * (k - cut)
        for s in range(G.shape[1]):
            G[k, s] = value


@subkernel
def _step_back(
    future: Future, d: Matrix, held: Vector, j: int, limit: int, later: float
) -> tuple[int, float]:
    """Fill G[j] and W[j]. Returns the latest next setup that any path chose, and the extra stock.

    Without a motive to buy ahead these two bound the lot of the period before, as `limit` and `later`. That
    is the planning horizon theorem of Wagner and Whitin.
    """
    K, h, G, W, horizon, _, _, _ = future
    n, count = d.shape
    for s in range(count):
        G[j, s], held[s] = np.inf, K[j]
    carry, latest, extra, gain = 0.0, j + 1, 0.0, 0.0
    for k in range(j + 1, min(j + horizon, limit if h[j] >= 0 else n) + 1):
        if k == j + horizon and k < n:
            extra, gain = best_overbuy(future, d, j, k, later, _BINS_LATER)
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
def _decide(future: Future, needs: Vector, near: Matrix, later: float) -> float:
    """The lot that is cheapest on average."""
    extra, gain = best_overbuy(future, near, 0, len(needs), later, _BINS_NOW)
    lot = quantity = carry = 0.0
    best, cost = _mean(future.G[1]) if needs[0] == 0 else np.inf, future.K[0]
    for k in range(1, len(needs) + 1):
        quantity += needs[k - 1]
        cost += carry * needs[k - 1]
        carry += future.h[k - 1]
        total = cost + _mean(future.G[k]) - (gain if k == len(needs) else 0.0)
        if total < best - TIE * (abs(total) + abs(cost)):
            best, lot = total, quantity + (extra if k == len(needs) else 0.0)
    return lot


@subkernel
def _mean(values: Vector) -> float:
    total = 0.0
    for s in range(len(values)):
        total += values[s]
    return total / len(values)
