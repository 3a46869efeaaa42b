"""Sampled paths for any forecaster, made from its own past errors.

A path is the forecast times resampled ratios of demand to forecast, so it is never negative, grows with the
level, and keeps the errors' skew and bias. Periods are drawn independently: a drift of the level is something
the forecaster will have caught up with by the time a later order is placed.

Where demand often fails to come at all, ratios to a small forecast mean little. A period then has either no
demand or one of the past sizes, with the chance that gives the expected mean. So lumpy demand stays lumpy.
"""

import numpy as np

from lotframe.model.arrays import Cube, Flags, Integers, Matrix, Vector
from lotframe.solver.compiling import kernel, subkernel

_MEMORY = 104
_LUMPY_SHARE = 0.25
# A forecast that has faded to almost nothing must not turn one sale into an infinite ratio.
_LARGEST_RATIO = 1e6


class ErrorRecord:
    """The latest one-step forecasts of each item, beside the demand that came."""

    def __init__(self, items: int) -> None:
        self._forecast, self._demand = np.zeros((2, items, _MEMORY))
        self._count = 0

    def add(self, forecast: Vector, demand: Vector) -> None:
        self._forecast[:, self._count % _MEMORY] = forecast
        self._demand[:, self._count % _MEMORY] = demand
        self._count += 1

    def paths(self, rows: Integers, expected: Matrix, levels: Matrix, whole: Flags) -> Cube:
        """Rows x periods x paths around `expected`, in whole units for the items that are `whole`."""
        forecast, demand = self._forecast[rows, : self._count], self._demand[rows, : self._count]
        lumpy, pools, sizes = _pools(forecast, demand)
        pools.sort(axis=1)
        if lumpy.any():
            expected = expected.copy()
            expected[lumpy] = _calibrated(expected[lumpy], forecast[lumpy], demand[lumpy])
        return _paths(expected, levels, whole[rows], lumpy, pools, sizes)


def _calibrated(expected: Matrix, forecast: Matrix, demand: Matrix) -> Matrix:
    """What to expect of lumpy demand when an order is due, which is just after a sale.

    That is when a forecast overshoots most, so it is trusted only as far as demand has followed it, by least
    squares. And the sale that calls for the order says nothing of the wait for the next, so it is left out.
    """
    usual, mean = forecast.mean(axis=1, keepdims=True), demand.mean(axis=1, keepdims=True)
    swing = ((forecast - usual) ** 2).sum(axis=1, keepdims=True)
    followed = ((forecast - usual) * (demand - mean)).sum(axis=1, keepdims=True)
    slope = np.divide(followed, swing, out=np.ones_like(swing), where=swing > 1e-12 * usual**2).clip(0, 1)
    sales = np.count_nonzero(demand, axis=1, keepdims=True).clip(1)
    return np.asarray((mean + slope * (expected - usual)).clip(0) * (sales - 1) / sales)


@kernel
def _pools(forecast: Matrix, demand: Matrix) -> tuple[Flags, Matrix, Integers]:
    """What each item draws from: its sizes if it is lumpy, otherwise its ratios. Infinity fills the rest."""
    items, kept = demand.shape
    lumpy, pools, sizes = np.empty(items, np.bool_), np.empty((items, kept)), np.empty(items, np.int64)
    for i in range(items):
        no_shows = size = 0
        for k in range(kept):
            no_shows += demand[i, k] == 0 and forecast[i, k] > 0
        lumpy[i] = no_shows > _LUMPY_SHARE * kept
        for k in range(kept):
            f, d = forecast[i, k], demand[i, k]
            usable = (d if lumpy[i] else f) > 0
            pools[i, k] = np.inf if not usable else d if lumpy[i] else min(d / f, _LARGEST_RATIO)
            size += usable
        sizes[i] = size
    return lumpy, pools, sizes


@kernel
def _paths(
    expected: Matrix, levels: Matrix, whole: Flags, lumpy: Flags, pools: Matrix, sizes: Integers
) -> Cube:
    periods, count = levels.shape
    paths = np.empty((len(expected), periods, count))
    outcomes = np.empty(pools.shape[1] + 2)
    for i in range(len(expected)):
        n, mean = sizes[i], 0.0
        for k in range(n):
            mean += pools[i, k] / n
        for j in range(periods):
            chance, scale = 1.0, expected[i, j]
            if lumpy[i]:
                chance, scale = (min(scale / mean, 1.0), max(scale / mean, 1.0)) if n else (0.0, 0.0)
            # Largest first, and then what remains when chance runs out: nothing.
            outcomes[0] = scale
            for k in range(n):
                outcomes[k] = scale * pools[i, n - 1 - k]
            outcomes[max(n, 1)] = 0.0
            if whole[i]:
                for k in range(max(n, 1)):
                    outcomes[k] = np.rint(outcomes[k])
            _draw(paths[i, j], levels[j], outcomes, max(n, 1), chance)
    return paths


@subkernel
def _draw(path: Vector, levels: Vector, outcomes: Vector, n: int, chance: float) -> None:
    density = n / max(chance, 1e-100) * (1 - 1e-12)
    for s in range(len(path)):
        path[s] = outcomes[np.uint32(max(min((1 - levels[s]) * density, n), 0.0))]
