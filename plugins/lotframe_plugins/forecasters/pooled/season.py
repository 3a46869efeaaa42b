"""A multiplicative seasonal index, refined from all items down to each one.

Each step takes what the index so far leaves unexplained, and keeps as much of it as comes back from one year
to the next. Until there is a second year, it goes by how well the items of a family agree. A long season is
refined twice in each step: first in its broad shape, and then period by period.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotframe import Cube, Flags, Integers, Matrix, Vector
from lotframe_plugins.forecasters.pooled.evidence import Evidence
from lotframe_plugins.forecasters.pooled.families import Families
from lotframe_plugins.forecasters.pooled.fitting import belief

# Of what the items of a family do together, this share is taken to come back until the data say otherwise.
_RECURRING = 0.8
# The chance that a week's place in the season is off by one, and the shortest season that counts as weekly.
_SLIPPING = 0.25
_WEEKLY = 26
_LEAST_NOISE = 0.2
_LEAST_FACTOR = 0.05
_TINY = 1e-100


class Index(NamedTuple):
    """The season of some items. It is 1 where there is none."""

    coming: Matrix
    """Items x season length, from the first period that is not known."""
    unseen: Matrix
    """Items x periods: each known period's index as the other years alone give it, to keep errors honest."""

    @classmethod
    def flat(cls, evidence: Evidence, length: int) -> "Index":
        return cls(np.ones((len(evidence.demand), length)), np.ones(evidence.demand.shape))

    @property
    def fitted(self) -> Matrix:
        """Items x periods: the index of the known periods."""
        return self.over(-self.unseen.shape[1], self.unseen.shape[1])

    @property
    def honest(self) -> Flags:
        """The periods whose time of year has been seen twice, or all of them if there is no season."""
        periods = self.unseen.shape[1]
        length = self.coming.shape[1]
        places = np.arange(periods)
        honest: Flags = (places >= length) | (places + length < periods) | (periods < length)
        return honest

    def doubt(self, periods: int) -> Vector:
        """For each coming period, the chance that its place in the season is off by one.

        Weeks do not repeat exactly, and some feasts move. Once a time of year has been seen twice, the past
        errors show what that does.
        """
        length = self.coming.shape[1]
        seen_once = np.arange(periods) % length < 2 * length - self.unseen.shape[1]
        return np.where(seen_once & (length >= _WEEKLY), _SLIPPING, 0.0)

    def over(self, first: int, periods: int) -> Matrix:
        return self.coming.take(np.arange(first, first + periods), axis=1, mode="wrap")

    def until(self, periods: int) -> "Index":
        """The index as seen from an earlier moment, when only so many periods were known."""
        return Index(
            self.over(periods - self.unseen.shape[1], self.coming.shape[1]), self.unseen[:, :periods]
        )

    def take(self, rows: Integers) -> "Index":
        return Index(self.coming[rows], self.unseen[rows])


class _Deviations(NamedTuple):
    """Rows x years x season length. The relative deviation from the index is `score / weight`."""

    score: Cube
    weight: Cube


class _Recurrence(NamedTuple):
    """Each row's sums over all pairs of years, at the same time of year."""

    covariance: Vector
    variance: Vector
    weight: Vector
    mean_variance: Vector
    """The variance of a deviation over all periods, paired or not."""
    samples: Vector
    """The number of independent pairs that these sums are worth."""

    @property
    def correlation(self) -> Vector:
        return self.covariance / (self.variance + _TINY)


def shared_season(evidence: Evidence, hierarchy: Sequence[Families], length: int) -> Index:
    """Each item's index, as far as its families show it."""
    index = Index.flat(evidence, length)
    for families in hierarchy if _has_season(index) else ():
        members = evidence.take(families.rows)
        refined = index.take(families.rows)
        baseline = _baseline(members, refined)
        for reach in _reaches(length):
            own = _deviations(members, refined, baseline, reach)
            joint = _Deviations(families.total(own.score), families.total(own.weight))
            recurrence = _recurrence(joint, reach)
            agreement = _agreement(own, joint, families, reach)
            prior = agreement * _recurring_share(recurrence, agreement)
            factors = _factors(joint, _reliability(recurrence, prior), refined, shared=True)
            refined = _refine(refined, factors.take(families.numbers))
        index.coming[families.rows] = refined.coming
        index.unseen[families.rows] = refined.unseen
    return index


def own_season(
    evidence: Evidence, index: Index, amplitudes: Sequence[float] | None = None
) -> tuple[Index, list[float]]:
    """The index with each item's own season, and the variance that such seasons have in each refinement.

    Without `amplitudes`, those variances are learnt from these items.
    """
    if not _has_season(index):
        return index, []
    found = []
    baseline = _baseline(evidence, index)
    for step, reach in enumerate(_reaches(index.coming.shape[1])):
        own = _deviations(evidence, index, baseline, reach)
        recurrence = _recurrence(own, reach)
        found.append(_usual_amplitude(recurrence) if amplitudes is None else amplitudes[step])
        prior = np.minimum(found[step] / (recurrence.mean_variance + _TINY), 0.5)
        index = _refine(index, _factors(own, _reliability(recurrence, prior), index, shared=False))
    return index, found


def _has_season(index: Index) -> bool:
    return bool(1 < index.coming.shape[1] <= index.unseen.shape[1])


def _reaches(length: int) -> list[int]:
    """Over how many periods to either side each refinement averages."""
    return [length // 12, 0] if length >= 12 else [0]


def _baseline(evidence: Evidence, index: Index) -> Matrix:
    """Each period's level: the mean of the year around it, continued in a line where that year is cut off."""
    length = index.coming.shape[1]
    demand = _moving_total(evidence.demand, length)
    exposure = _moving_total(index.fitted * evidence.counts, length)
    centred = demand / (exposure + _TINY)
    lag = min(centred.shape[1] - 1, length)
    before = np.arange(length // 2, 0, -1) / (lag + 2)
    after = np.arange(1, length - length // 2) / (lag + 2)

    def continued(edge: Matrix, inner: Matrix, distances: Vector) -> Matrix:
        return np.clip(edge + (edge - inner) * (inner > 0) * distances, edge / 2, 1.5 * edge)

    start = continued(centred[:, :1], centred[:, [lag]], before)
    end = continued(centred[:, -1:], centred[:, [-1 - lag]], after)
    return np.concatenate([start, centred, end], axis=1)


def _moving_total(values: Matrix, periods: int) -> Matrix:
    running = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=running[:, 1:])
    return running[:, periods:] - running[:, :-periods]


def _deviations(evidence: Evidence, index: Index, baseline: Matrix, reach: int) -> _Deviations:
    """Each item is weighted by its precision, though no item counts as free of noise."""
    expected = baseline * index.fitted * evidence.counts
    error = evidence.demand - expected
    total = expected.sum(axis=1, keepdims=True) + _TINY
    squared_errors = (error * error).sum(axis=1, keepdims=True)
    least_errors = _LEAST_NOISE**2 * (expected * expected).sum(axis=1, keepdims=True)
    noise = (squared_errors + least_errors) / total
    precision = 1 / (noise + _TINY)
    length = index.coming.shape[1]
    return _Deviations(
        score=_by_year(_smoothed(error * precision, reach), length),
        weight=_by_year(_smoothed(expected * precision, reach), length),
    )


def _smoothed(values: Matrix, reach: int) -> Matrix:
    smoothed = values.copy()
    for distance in range(1, reach + 1):
        near = values * (1 - distance / (reach + 1))
        smoothed[:, distance:] += near[:, :-distance]
        smoothed[:, :-distance] += near[:, distance:]
    return smoothed


def _by_year(values: Matrix, length: int) -> Cube:
    """The years are counted back from the last known period."""
    padding = np.zeros((len(values), -values.shape[1] % length))
    return np.concatenate([padding, values], axis=1).reshape(len(values), -1, length)


def _row_totals(values: Cube) -> Vector:
    totals: Vector = values.reshape(len(values), -1).sum(axis=1)
    return totals


def _recurrence(deviations: _Deviations, reach: int) -> _Recurrence:
    score, weight = deviations
    other_scores = score.sum(axis=1, keepdims=True) - score
    other_weights = weight.sum(axis=1, keepdims=True) - weight
    squares = score * score / (weight + _TINY)
    variance = _row_totals(squares * other_weights)
    paired_weight = _row_totals(weight * other_weights)
    total_weight = _row_totals(weight) + _TINY
    mean_variance = _row_totals(squares) / total_weight
    mean_weight = _row_totals(weight * weight) / total_weight
    # Pairs at a quiet time of year say little about a season's peaks, so they are counted by their variance.
    pairs = variance / (mean_variance * mean_weight**2 + _TINY) / 2
    return _Recurrence(
        covariance=_row_totals(score * other_scores),
        variance=variance,
        weight=paired_weight,
        mean_variance=mean_variance,
        samples=pairs / (1 + 1.5 * reach),
    )


def _agreement(own: _Deviations, joint: _Deviations, families: Families, reach: int) -> Vector:
    """The share of each family's deviations that its items' own noise does not explain."""
    weight = joint.weight + _TINY
    noise = _row_totals(families.total(own.score**2) / weight)
    share = np.maximum(1 - noise / (_row_totals(joint.score**2 / weight) + _TINY), 0.0) * (noise > 0)
    samples = _row_totals(np.sign(joint.weight)) / (1 + 1.5 * reach)
    agreement: Vector = share * belief((share / (1 - share + 1e-9)) ** 2 * samples / 2)
    return agreement


def _recurring_share(recurrence: _Recurrence, agreement: Vector) -> float:
    """How much of what items do together has come back, over all families."""
    worth = recurrence.samples * agreement
    prior_worth = 4.0
    share = (worth @ recurrence.correlation + prior_worth * _RECURRING) / (worth @ agreement + prior_worth)
    return float(np.clip(share, 0.0, 1.0))


def _usual_amplitude(recurrence: _Recurrence) -> float:
    """The variance of the typical item's own season."""
    information = recurrence.samples / (recurrence.mean_variance + 1e-3) ** 2
    covariances = recurrence.correlation * recurrence.mean_variance
    mean = max(float(information @ covariances / (information.sum() + _TINY)), 0.0)
    return float(mean * belief(np.array(mean**2 * information.sum())))


def _reliability(recurrence: _Recurrence, prior: Vector) -> Vector:
    """The correlation of a row's deviations from one year to the next."""
    own = np.clip(recurrence.correlation, -0.999, 0.999)
    surprise = (np.arctanh(own) - np.arctanh(np.minimum(prior, 0.999))) ** 2 * recurrence.samples
    return np.clip(prior + (own - prior) * belief(surprise), 0.0, 1.0)


def _factors(deviations: _Deviations, reliability: Vector, index: Index, shared: bool) -> Index:
    """The deviations, shrunk to nothing by as much as they are unreliable."""
    score, weight = deviations
    mean_weight = _row_totals(weight * weight) / (_row_totals(weight) + _TINY)
    shrinkage = (mean_weight * (1 - reliability) / (reliability + _TINY) + _TINY)[:, None, None]
    all_scores = score.sum(axis=1, keepdims=True)
    all_weights = weight.sum(axis=1, keepdims=True)
    coming = all_scores / (all_weights + shrinkage)
    unseen = (all_scores - score) / (all_weights - weight + shrinkage)
    if shared:
        # A time of year that was seen only once has no other year. One item adds little to its own index.
        unseen = np.where(all_weights - weight > 0.25 * weight, unseen, coming)
    unseen = unseen.reshape(len(score), -1)[:, -index.unseen.shape[1] :]
    return Index(np.maximum(1 + coming[:, 0], _LEAST_FACTOR), np.maximum(1 + unseen, _LEAST_FACTOR))


def _refine(index: Index, factors: Index) -> Index:
    coming = index.coming * factors.coming
    mean = coming.mean(axis=1, keepdims=True)
    return Index(coming / mean, index.unseen * factors.unseen / mean)
