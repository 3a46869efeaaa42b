"""Joins known demand and forecast, as seen from the period in which an order is released."""

import numpy as np
from attrs import frozen

from lotframe.engine.error_spread import RunningTotal
from lotframe.engine.forecasts import Forecasts
from lotframe.model.arrays import Cube, Integers, Matrix, locked
from lotframe.model.positions import Prospect


@frozen(eq=False)
class ViewAhead:
    """Demand from `period` on. In a projection that period lies past the last known one."""

    forecasts: Forecasts
    period: int
    lead_time: Integers

    @property
    def known(self) -> int:
        return max(self.forecasts.revealed - self.period, 0)

    @property
    def _skipped(self) -> int:
        """The forecast periods that lie before `period`."""
        return max(self.period - self.forecasts.revealed, 0)

    def expected(self, rows: Integers, periods: int) -> Matrix:
        known = self.forecasts.history[rows, self.period : self.period + periods]
        forecast = self.forecasts.forecast(rows, self._skipped + periods - known.shape[1])
        return np.concatenate([known, forecast[:, self._skipped :]], axis=1)

    def prospect(self, rows: Integers, periods: int) -> Prospect:
        lead_time = self.lead_time[rows, None]
        width = periods + int(lead_time.max(initial=0)) + 1
        expected = self.expected(rows, width)
        known = min(self.known, width)
        spread = self.forecasts.variances(rows, self._skipped + width)
        single = spread.single[:, self._skipped :]
        whole_interval = spread.total[:, self._skipped : self._skipped + periods]

        # Each later release is taken to know as many periods as this one does.
        release = np.arange(periods)[None]
        known_count = np.minimum(known, lead_time + 1)
        unknown_count = lead_time + 1 - known_count
        demand = RunningTotal(expected)
        independent = RunningTotal(single)

        def variance_of(count: Integers) -> Matrix:
            """Errors add up to more than independent ones, and the more so the more periods there are."""
            if_independent = independent.over(release, lead_time + 1)
            ratio = whole_interval / np.maximum(if_independent, 1e-300)
            partial = independent.over(release, count) * (
                1 + (ratio - 1) * (count - 1) / np.maximum(lead_time, 1)
            )
            return np.where(
                count == lead_time + 1, whole_interval, np.where(if_independent > 0, partial, 0.0)
            )

        return Prospect(
            expected=expected,
            variance=np.pad(single[:, : width - known], ((0, 0), (known, 0))),
            known_total=demand.over(release, known_count),
            unknown_total=demand.over(release + known_count, unknown_count),
            total_variance=variance_of(unknown_count),
            lead_variance=variance_of(np.maximum(unknown_count - 1, 0)),
        )

    def sample(self, rows: Integers, levels: Matrix) -> Cube | None:
        if not self.forecasts.only_samples:
            return None
        periods, paths = levels.shape
        known = self.forecasts.history[rows, self.period : self.period + periods, None]
        certain = np.repeat(known, paths, axis=2)
        if known.shape[1] == periods:
            return certain
        drawn = sample_later(self.forecasts, rows, levels[: periods - known.shape[1]], self._skipped)
        return np.concatenate([certain, drawn], axis=1)


def sample_later(forecasts: Forecasts, rows: Integers, levels: Matrix, skipped: int) -> Cube:
    """Paths that begin `skipped` periods after the last known one. Those in between run at their median."""
    padded = np.pad(levels, ((skipped, 0), (0, 0)), constant_values=0.5)
    return forecasts.sample(rows, locked(padded))[:, skipped:]
