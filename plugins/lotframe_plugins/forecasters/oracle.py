from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import frozen

from lotframe import Context, Cube, DemandPattern, InputError, Integers, Matrix, Tracker, Vector
from lotframe.solver import kernel
from lotframe_plugins.forecasters.totals import span_totals

_QUANTILES = 256
_DRAWS = 2_000_000


@frozen
class Oracle:
    """The generating pattern's own expectation and noise. It knows the pattern, not the demand drawn.

    Paths follow each period's distribution, with periods taken as independent.
    """

    def start(self, context: Context) -> Tracker:
        if context.patterns is None:
            raise InputError("the forecaster 'oracle' needs demand from a pattern; for your own, use 'auto'")
        if all(hasattr(pattern, "variance") for pattern in context.patterns):
            return _TrackerWithVariance(context.patterns, context.periods)
        return _Tracker(context.patterns, context.periods)


class _Tracker:
    needs_history = False

    def __init__(self, patterns: Sequence[DemandPattern], periods: int) -> None:
        self._patterns = list({id(pattern): pattern for pattern in patterns}.values())
        numbers = {id(pattern): number for number, pattern in enumerate(self._patterns)}
        self._pattern_of = np.array([numbers[id(pattern)] for pattern in patterns])
        self._expected = np.array([pattern.expected(periods) for pattern in self._patterns], dtype=np.float64)
        self._periods = periods
        self._seen = 0

    def observe(self, demand: Vector) -> None:
        self._seen += 1

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        return _ahead(self._expected, self._pattern_of, rows, self._seen, periods)

    def sample(self, rows: Integers, levels: Matrix) -> Cube:
        return _paths(self._quantiles, self._pattern_of, rows, self._seen, levels)

    @cached_property
    def _quantiles(self) -> Cube:
        """Patterns x periods x quantiles, measured from draws, so that any pattern will do."""
        quantiles = int(np.clip(_DRAWS // self._periods, 16, _QUANTILES))
        each = int(np.clip(_DRAWS // (self._periods * quantiles), 1, 16))
        tables = []
        for pattern in self._patterns:
            drawn = np.asarray(pattern.draw(np.random.default_rng(1), quantiles * each, self._periods))
            tables.append(np.sort(drawn.T, axis=1)[:, each // 2 :: each])
        return np.array(tables, dtype=np.float64)


class _TrackerWithVariance(_Tracker):
    def __init__(self, patterns: Sequence[DemandPattern], periods: int) -> None:
        super().__init__(patterns, periods)
        variances = [pattern.variance(periods) for pattern in self._patterns]  # type: ignore[attr-defined]
        self._variance = np.array(variances, dtype=np.float64)

    def total_variance(self, rows: Integers, periods: int, spans: Integers) -> Matrix:
        single = _ahead(self._variance, self._pattern_of, rows, self._seen, periods + int(spans.max()))
        return span_totals(single, spans, periods)


@kernel
def _ahead(expected: Matrix, pattern_of: Integers, rows: Integers, seen: int, periods: int) -> Matrix:
    ahead = np.empty((len(rows), periods))
    for slot, i in enumerate(rows):
        for j in range(periods):
            ahead[slot, j] = expected[pattern_of[i], min(seen + j, expected.shape[1] - 1)]
    return ahead


@kernel
def _paths(quantiles: Cube, pattern_of: Integers, rows: Integers, seen: int, levels: Matrix) -> Cube:
    periods, paths = levels.shape
    demand = np.empty((len(rows), periods, paths))
    for slot, i in enumerate(rows):
        for j in range(periods):
            table = quantiles[pattern_of[i], min(seen + j, quantiles.shape[1] - 1)]
            for s in range(paths):
                demand[slot, j, s] = table[min(int(levels[j, s] * len(table)), len(table) - 1)]
    return demand
