"""Sets the forecasts of the past against the demand that followed them."""

from typing import NamedTuple

import numpy as np

from lotframe import Integers, Matrix
from lotframe_plugins.forecasters.pooled.evidence import Evidence
from lotframe_plugins.forecasters.pooled.models import Course
from lotframe_plugins.forecasters.pooled.season import Index
from lotframe_plugins.forecasters.totals import running_totals

# The past fades with a half-life of about 23 periods.
_MEMORY = 0.97
# A forecast from fewer periods than this says little about later ones.
_SETTLING = 4
# Errors are too small where the season was fitted to the same periods, so they count for this much.
_FITTED = 0.25


class Totals(NamedTuple):
    """Items x periods: the totals over a span that starts in each period."""

    actual: Matrix
    forecast: Matrix
    exposure: Matrix
    """The total of the seasonal index."""
    weight: Matrix
    """How much each counts: less for older ones, and nothing unless all of its periods count."""


class Replay:
    def __init__(self, evidence: Evidence, index: Index, course: Course) -> None:
        self.course = course
        self._demand = running_totals(evidence.demand)
        self._index = running_totals(index.unseen)
        self._counted = running_totals(evidence.counts.astype(np.float64))
        periods = evidence.demand.shape[1]
        settled = self._counted[:, :-1] >= min(_SETTLING, max(periods // 3, 1))
        # The periods before a first sale count only because that sale came, so they test no forecast.
        settled &= self._demand[:, :-1] > 0
        self._weight = (
            settled * np.where(index.honest, 1.0, _FITTED) * _MEMORY ** np.arange(periods - 1, -1, -1)
        )

    def totals(self, spans: int | Integers, distance: int = 0) -> Totals:
        """Over each item's span of periods, which begins `distance` periods after the forecast was made."""
        lengths = np.reshape(spans, (-1, 1))
        if np.ptp(lengths) == 0:
            lengths = lengths[:1]
        periods = self._weight.shape[1]
        starts = np.minimum(np.arange(periods) + distance, periods)
        ends = np.minimum(starts + lengths, periods)

        def total(running: Matrix) -> Matrix:
            at_end: Matrix = running.take(ends[0], axis=1)
            if len(ends) > 1:
                at_end = np.take_along_axis(running, ends, axis=1)
            return np.subtract(at_end, running.take(starts, axis=1))

        exposure = total(self._index)
        level = self.course.ahead(distance + (lengths - 1) / 2)[:, :-1]
        weight = self._weight * (total(self._counted) == lengths)
        return Totals(total(self._demand), level * exposure, exposure, weight)
