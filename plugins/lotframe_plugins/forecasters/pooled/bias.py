"""The bias that items share, which none of them sells often enough to show alone.

A slow mover that has just sold well tends to fall back, one that has not tends to recover, and a whole range
may be fading.
"""

from typing import NamedTuple

import numpy as np

from lotframe import FlagMatrix, Flags, Matrix, Vector
from lotframe_plugins.forecasters.pooled.fitting import belief
from lotframe_plugins.forecasters.pooled.models import JUDGED_PERIODS, Course
from lotframe_plugins.forecasters.pooled.replay import Replay, Totals

# The past forecasts are split by their size at these quantiles.
_BANDS = (0.0, 0.15, 0.4, 0.7, 0.9, 0.98, 1.0)
_FAR = 8
# Nothing is known of how a drift goes on after so many periods.
_LONGEST_DRIFT = 24
# A bias needs so many items, and so many periods, as its witnesses.
_WITNESSES = 8


class Bias(NamedTuple):
    """Of one kind of item."""

    levels: Vector = np.ones(1)
    factors: Vector = np.ones(1)
    """What a forecast at each of those levels must be multiplied by."""
    drift: float = 1.0
    """The further factor for each period after the next."""

    def factors_at(self, level: Matrix) -> Matrix:
        """The corrected forecast runs straight between the levels, so a higher one stays higher."""
        within = np.clip(level, self.levels[0], self.levels[-1])
        corrected = np.interp(within, self.levels, np.maximum.accumulate(self.levels * self.factors))
        factors: Matrix = corrected / within
        return factors


class Biases(NamedTuple):
    steady: Bias = Bias()
    slow: Bias = Bias()

    def corrected(self, course: Course, slow: Flags) -> Course:
        factors = np.empty(course.level.shape)
        factors[slow] = self.slow.factors_at(course.level[slow])
        factors[~slow] = self.steady.factors_at(course.level[~slow])
        return course._replace(level=course.level * factors, slope=course.slope * factors)

    def drifts(self, slow: Flags, periods: int) -> Matrix:
        drift = np.where(slow, self.slow.drift, self.steady.drift)
        drifts: Matrix = drift[:, None] ** np.minimum(np.arange(periods), _LONGEST_DRIFT)
        return drifts


def learn_biases(replay: Replay, slow: Flags) -> Biases:
    near = replay.totals(JUDGED_PERIODS)
    far = replay.totals(1, _FAR)
    level = replay.course.level[:, :-1]
    return Biases(steady=_learn_bias(near, far, level, ~slow), slow=_learn_bias(near, far, level, slow))


def _learn_bias(near: Totals, far: Totals, level: Matrix, rows: Flags) -> Bias:
    used = rows[:, None] & (near.weight > 0) & (level > 0)
    if used.any(axis=1).sum() < _WITNESSES:
        return Bias()
    band = np.searchsorted(np.quantile(level[used], _BANDS[1:-1]), level)
    bands = [cells for number in range(len(_BANDS) - 1) if (cells := used & (band == number)).any()]
    bias = Bias(
        levels=np.array([level[cells].mean() for cells in bands]),
        factors=np.array([_needed_factor(near, cells) for cells in bands]),
    )
    corrected = far._replace(forecast=far.forecast * bias.factors_at(level))
    return bias._replace(drift=min(_needed_factor(corrected, used), 1.0) ** (1 / _FAR))


def _needed_factor(totals: Totals, cells: FlagMatrix) -> float:
    """Demand over forecast in these cells, as far as that ratio is beyond chance."""
    actual = totals.weight * totals.actual * cells
    forecast = totals.weight * totals.forecast * cells
    if min(forecast.any(axis=0).sum(), forecast.any(axis=1).sum()) < _WITNESSES:
        return 1.0
    ratio = actual.sum() / forecast.sum()
    # Errors go together within an item, and within a period, whose neighbours overlap with it.
    errors = (actual - ratio * forecast) / forecast.sum()
    variance = (errors.sum(axis=1) ** 2).sum() + JUDGED_PERIODS * (errors.sum(axis=0) ** 2).sum()
    # However steady the past was, a bias of a few percent is not taken at face value.
    squared_score = (ratio - 1) ** 2 / (variance + 0.02**2)
    return float(np.clip(1 + (ratio - 1) * belief(squared_score), 0.25, 4.0))
