"""Uniform numbers that cover the possible futures far more evenly than random ones."""

import functools
import math

import numpy as np

from lotframe import Matrix

_NEIGHBOURS = 6
_CANDIDATES = 256


@functools.lru_cache(maxsize=64)
def levels(periods: int, most: int, seed: int) -> Matrix:
    """A randomly shifted Korobov lattice, periods x paths. Every period takes each level once.

    The number of paths is the largest prime up to `most`, for which the lattice takes longest to repeat.
    """
    paths = next(n for n in range(max(most, 3), 2, -1) if all(n % k for k in range(2, math.isqrt(n) + 1)))
    multiplier = _multiplier(paths)
    strides = np.array([pow(multiplier, period, paths) for period in range(periods)])
    shifts = np.random.default_rng(seed).integers(paths, size=periods)
    points: Matrix = ((strides[:, None] * np.arange(paths) + shifts[:, None]) % paths + 0.5) / paths
    points.setflags(write=False)
    return points


@functools.cache
def _multiplier(paths: int) -> int:
    """The one whose runs of neighbouring periods are most even, among those that take longest to repeat."""
    x = np.arange(paths) / paths
    roughness = 1 + 2 * (x * x - x + 1 / 6)

    def badness(multiplier: int) -> tuple[int, float]:
        strides = np.array([pow(multiplier, lag, paths) for lag in range(1, paths + 1)])
        distinct = len(np.unique(np.minimum(strides, paths - strides)))
        points = strides[:_NEIGHBOURS, None] * np.arange(paths) % paths
        return -distinct, round(float(roughness[points].prod(axis=0).mean()), 12)

    return min(range(1, min(paths // 2, _CANDIDATES) + 1), key=badness)
