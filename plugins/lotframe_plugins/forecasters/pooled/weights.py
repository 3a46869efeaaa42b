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
    known = periods > 0
    own = evidence.demand.sum(axis=1) / (periods + _TINY)
    noise = ((evidence.demand - own[:, None] * exposure) ** 2).sum(axis=1) / (periods + _TINY)
    level = np.zeros(len(own))
    worth = np.zeros(len(own))
    for families in hierarchy:
        rows = families.rows

        def mean_of_others(values: Vector, families: Families = families) -> Vector:
            counted = values[families.rows] * known[families.rows]
            others = families.total(known[families.rows])[families.numbers] - known[families.rows]
            return (families.total(counted)[families.numbers] - counted) / np.maximum(others, 1)

        others = families.total(known[rows])[families.numbers] - known[rows]
        mean = mean_of_others(own)
        # A few items say little about how far apart the family's levels lie.
        unlikeness = np.maximum(mean_of_others(own**2) - mean**2, 0.0) + mean**2 / np.maximum(others, 1) ** 2
        level[rows] = np.where(others > 0, mean, level[rows])
        worth[rows] = np.where(others > 0, mean_of_others(noise) / (unlikeness + _TINY), worth[rows])
    # An item that is far from its family is not like it.
    alike = np.minimum(own, level) / (np.maximum(own, level) + _TINY)
    worth *= np.where(known, np.minimum(3 * alike, 1.0) ** 2, 1.0)
    return Borrowed(level, np.clip(worth, 1e-12, _MOST_BORROWED))


def learn_weights(replay: Replay, slow: Flags) -> Weights:
    """The mixes of models that would have had the smallest errors. The replay has each model's level."""
    totals = replay.totals(JUDGED_PERIODS)
    error = totals.actual - totals.forecast
    weight = totals.weight / JUDGED_PERIODS
    # Each item's errors count relative to their own size.
    usual_error = (weight * error**2).sum(axis=1, keepdims=True) / (weight.sum(axis=1, keepdims=True) + _TINY)
    size = totals.forecast.mean(axis=1, keepdims=True)
    variance = (
        usual_error
        + np.where(slow[:, None], np.median(usual_error[slow] if slow.any() else 0), 0)
        + 1e-4 * size**2
    )
    scale = np.sqrt(weight / (variance + _TINY)) * (variance > 0)
    errors = (replay.course.by_model[:, :-1] * totals.exposure[..., None] - totals.actual[..., None]) * scale[
        ..., None
    ]
    return Weights(steady=_best_mix(errors[~slow]), slow=_best_mix(errors[slow]))


def _best_mix(errors: Matrix) -> Vector:
    flat = errors.reshape(-1, MODELS)
    gram = flat.T @ flat + _USUAL_WORTH * np.eye(MODELS)
    mix = nonnegative_fit(gram, _USUAL_WORTH * USUAL_WEIGHTS, add_up=True)
    return (1 - _KEPT) * mix + _KEPT * USUAL_WEIGHTS
