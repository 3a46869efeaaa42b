"""Prices the future on sampled paths, and takes the decision that is cheapest on average.

Going back through each path gives G[j], the cost from period j on with no stock. Plain Wagner-Whitin would
size every lot with hindsight, and make the future look cheaper than any planner will find it. So a lot in j
may be sized exactly only within the window that will be known in j. To last longer it must buy the same extra
stock on every path, and earns only the mean gain from that.
"""

import numpy as np

from lotframe import Matrix, Vector
from lotframe.solver import TIE, kernel, subkernel
from lotframe_plugins.planners.hedge.sampled.overbuy import best_overbuy
from lotframe_plugins.planners.hedge.sampled.state import Future, Items, Sample
from lotframe_plugins.planners.hedge.sampled.tail import fill_tail

_BINS_NOW = 256
_BINS_LATER = 32
_CALIBRATIONS = 2


@kernel
def hedged_lots(items: Items, sample: Sample, reach: int, horizon: int) -> Vector:
    """The order of each of the sample's rows. No lot lasts longer than `reach` periods."""
    known = items.needs.shape[1]
    count = sample.far.shape[2]
    sampled = known + sample.far.shape[1]
    longest = known + sample.expected.shape[1]
    d = np.empty((sampled, count))
    near = np.empty((known + sample.near.shape[1], sample.near.shape[2]))
    mean = np.empty(longest)
    tail = np.empty(longest + 1)
    K = np.empty(longest)
    h = np.empty(longest)
    G = np.empty((sampled + 1, count))
    W = np.empty(sampled + 1)
    held = np.empty(count)
    by_path = np.empty(count + near.shape[1])
    by_bin = np.empty((_BINS_NOW + 2, 3))
    lots = np.empty(len(sample.rows))
    for slot in range(len(lots)):
        i = sample.rows[slot]
        needs = items.needs[i]
        remaining = items.remaining[i]
        future = Future(K, h, G, W, horizon, items.whole[i], by_path, by_bin)

        # The paths have n periods. From the cut on, the mean forecast gives the cost.
        n = min(sampled, remaining)
        cut = n if n == remaining else n - reach
        last = min(longest, remaining)
        for k in range(last):
            mean[k] = needs[k] if k < known else sample.expected[slot, k - known]
            K[k] = items.setup[i, k]
            next_unit = items.unit[i, k + 1] if k + 1 < remaining else 0.0
            h[k] = items.holding[i, k] + (items.unit[i, k] - next_unit)
        _net_paths(needs, sample.far[slot], items.surplus[i], d[:n])
        fill_tail(tail, mean[:last], K, h, cut, reach, last == remaining)

        # The tail knows no uncertainty, so its periods are too cheap. Lots that happen to end at the cut
        # would be favoured, and their rhythm would carry back to the present. So it is tilted, by the secant
        # method, until one step back reproduces the value at the cut.
        tilt = last_tilt = last_excess = 0.0
        for _ in range(_CALIBRATIONS if cut < n else 0):
            _start_from_tail(future, tail, cut, n, tilt)
            _step_back(future, d[:n], held, cut, n, np.inf)
            excess = _mean(G[cut])
            periods = (last_excess - excess) / (tilt - last_tilt) if tilt != last_tilt else reach / 2
            last_tilt = tilt
            last_excess = excess
            tilt += excess / min(max(periods, 1.0), float(reach))
        _start_from_tail(future, tail, cut, n, tilt)

        limit = n
        later = np.inf
        for j in range(cut - 1, 0, -1):
            limit, later = _step_back(future, d[:n], held, j, limit, later)
        # A lot for the whole window is in the running only if the next period's lot reached as far.
        columns = n if limit >= known or h[0] < 0 else known
        _net_paths(needs[:0], sample.near[slot], items.surplus[i], near[known:columns])
        lots[slot] = _decide(future, needs, near[:columns], later if horizon == known else np.inf)
    return lots


@subkernel
def _net_paths(needs: Vector, paths: Matrix, surplus: float, d: Matrix) -> None:
    """Fill d with the window's needs, followed by what each path needs beyond the surplus."""
    known = len(needs)
    for k in range(len(d)):
        for s in range(d.shape[1]):
            d[k, s] = needs[k] if k < known else paths[k - known, s]
    if surplus <= 0:
        return
    for s in range(d.shape[1]):
        spare = surplus
        for k in range(known, len(d)):
            used = spare if spare < d[k, s] else d[k, s]
            d[k, s] -= used
            spare -= used


@subkernel
def _start_from_tail(future: Future, tail: Vector, cut: int, n: int, tilt: float) -> None:
    for k in range(cut, n + 1):
        cost = tail[k] - tail[cut] - tilt * (k - cut)
        future.W[k] = cost
        for s in range(future.G.shape[1]):
            future.G[k, s] = cost


@subkernel
def _step_back(
    future: Future, d: Matrix, held: Vector, j: int, limit: int, later: float
) -> tuple[int, float]:
    """Fill G[j] and W[j]. Returns the latest next setup that any path chose, and the extra stock.

    Without a motive to buy ahead these two bound the lot of the period before, as `limit` and `later`. That
    is the planning horizon theorem of Wagner and Whitin.
    """
    K = future.K
    h = future.h
    G = future.G
    horizon = future.horizon
    n, count = d.shape
    for s in range(count):
        G[j, s] = np.inf
        held[s] = K[j]
    carry = extra = gain = 0.0
    latest = j + 1
    for k in range(j + 1, min(j + horizon, limit if h[j] >= 0 else n) + 1):
        if k == j + horizon and k < n:
            extra, gain = best_overbuy(future, d, j, k, later, _BINS_LATER)
        improved = 0
        for s in range(count):
            held[s] += carry * d[k - 1, s]
            total = held[s] + G[k, s] - gain
            best = G[j, s]
            improved += total <= best
            G[j, s] = total if total < best else best
        latest = k if improved else latest
        carry += h[k - 1]
    future.W[j] = _mean(G[j])
    early = j + 1 < n and (K[j] < K[j + 1] or h[j] < 0)
    for s in range(count):
        now = G[j, s]
        then = G[j + 1, s]
        G[j, s] = now if (d[j, s] > 0) | (early & (now < then)) else then
    return latest, extra


@subkernel
def _decide(future: Future, needs: Vector, near: Matrix, later: float) -> float:
    """The lot that is cheapest on average."""
    extra, gain = best_overbuy(future, near, 0, len(needs), later, _BINS_NOW)
    lot = quantity = carry = 0.0
    best = _mean(future.G[1]) if needs[0] == 0 else np.inf
    cost = future.K[0]
    for k in range(1, len(needs) + 1):
        quantity += needs[k - 1]
        cost += carry * needs[k - 1]
        carry += future.h[k - 1]
        total = cost + _mean(future.G[k]) - (gain if k == len(needs) else 0.0)
        if total < best - TIE * (abs(total) + abs(cost)):
            best = total
            lot = quantity + (extra if k == len(needs) else 0.0)
    return lot


@subkernel
def _mean(values: Vector) -> float:
    total = 0.0
    for s in range(len(values)):
        total += values[s]
    return total / len(values)
