"""What the items tell about one another's level: where a new item starts, and which models to trust."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotframe import Flags, Matrix, Vector
from lotframe_plugins.forecasters.pooled.evidence import Evidence
from lotframe_plugins.forecasters.pooled.families import Families
from lotframe_plugins.forecasters.pooled.fitting import nonnegative_fit
from lotframe_plugins.forecasters.pooled.models import JUDGED_PERIODS, MODELS, USUAL_WEIGHTS
from lotframe_plugins.forecasters.pooled.replay import Replay

# The usual weights count as much as so many errors.
_USUAL_WORTH = 3.0
# Every fitted model keeps this much of its usual weight, so that an item's own errors can bring it back.
_KEPT = 0.1
_MOST_BORROWED = 8.0
_TINY = 1e-100


class Borrowed(NamedTuple):
    """The level that each item starts from."""

    level: Vector
    periods: Vector
    """The number of the item's own periods that it is worth."""


class Weights(NamedTuple):
    """The weight of each model."""

    steady: Vector
    slow: Vector

    def of(self, slow: Flags) -> Matrix:
        return np.where(slow[:, None], self.slow, self.steady)


def borrowed_levels(evidence: Evidence, index: Matrix, hierarchy: Sequence[Families]) -> Borrowed:
    """The mean level of an item's narrowest family, which is worth more if the family's items are alike."""
    exposure = index * evidence.counts
    periods = exposure.sum(axis=1)
    own = evidence.demand.sum(axis=1) / (periods + _TINY)
    noise = ((evidence.demand - own[:, None] * exposure) ** 2).sum(axis=1) / (periods + _TINY)
    has_sold = np.sign(own)
    level = np.zeros(len(own))
    worth = np.zeros(len(own))
    for families in hierarchy:
        rows = families.rows
        others = families.total_of_others(has_sold)
        count = np.maximum(others, 1)
        mean = families.total_of_others(own) / count
        variance = np.maximum(families.total_of_others(own**2) / count - mean**2, 0.0)
        # A few items say little about how far apart the family's levels lie.
        unlikeness = variance + (mean / count) ** 2 + _TINY
        level[rows] = np.where(others > 0, mean, level[rows])
        worth[rows] = np.where(others > 0, families.total_of_others(noise) / count / unlikeness, worth[rows])
    # An item that sells less than a third of its family's level, or over three times, is not like it.
    alike = np.minimum(own, level) / (np.maximum(own, level) + _TINY)
    worth *= np.where(periods > 0, np.minimum(3 * alike, 1.0) ** 2, 1.0)
    return Borrowed(level, np.clip(worth, 1e-12, _MOST_BORROWED))


def learn_weights(replay: Replay, slow: Flags) -> Weights:
    """The mixes of models that would have had the smallest errors. The replay has each model's level."""
    totals = replay.totals(JUDGED_PERIODS)
    weight = totals.weight / JUDGED_PERIODS
    # Each item's errors count relative to their usual size, which a slow mover's own say little about.
    squares = (totals.actual - totals.forecast) ** 2
    variance = (weight * squares).sum(axis=1) / (weight.sum(axis=1) + _TINY)
    if slow.any():
        variance[slow] += np.median(variance[slow])
    variance += (0.01 * totals.forecast.mean(axis=1)) ** 2
    scale = np.sqrt(weight / np.where(variance > _TINY, variance, np.inf)[:, None])

    forecasts = replay.course.by_model[:, :-1] * totals.exposure[..., None]
    errors = (forecasts - totals.actual[..., None]) * scale[..., None]
    return Weights(steady=_best_mix(errors[~slow]), slow=_best_mix(errors[slow]))


def _best_mix(errors: Matrix) -> Vector:
    flat = errors.reshape(-1, MODELS)
    gram = flat.T @ flat + _USUAL_WORTH * np.eye(MODELS)
    mix = nonnegative_fit(gram, _USUAL_WORTH * USUAL_WEIGHTS, add_up=True)
    weights: Vector = (1 - _KEPT) * mix + _KEPT * USUAL_WEIGHTS
    return weights
