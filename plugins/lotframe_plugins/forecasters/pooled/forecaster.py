import numpy as np
from attrs import frozen

from lotframe import History, Integers, Prediction, Vector
from lotframe_plugins.forecasters.pooled import season, spread
from lotframe_plugins.forecasters.pooled.evidence import (
    Evidence,
    evidence_of,
    usual_interval,
    without_wild_orders,
)
from lotframe_plugins.forecasters.pooled.families import hierarchy_of
from lotframe_plugins.forecasters.pooled.models import USUAL_WEIGHTS, Start, damped, follow
from lotframe_plugins.forecasters.pooled.replay import Replay
from lotframe_plugins.forecasters.pooled.weights import Borrowed, Weights, borrowed_levels, learn_weights
from lotframe_plugins.forecasters.smoothing import season_option

# Weights and curves have few parameters, so this many items, spread evenly, tell all there is to know.
_SAMPLE = 3000


@frozen
class Pooled:
    """Learns season and spread from all items, from an item's group and from its other locations."""

    gives_way = True

    season_length: int | None = season_option()

    def learn(self, history: History) -> "Lesson":
        length = self.season_length or int(history.season_length.max())
        hierarchy = hierarchy_of(history)
        interval = usual_interval(history)
        evidence = evidence_of(history, interval)
        shared = season.shared_season(evidence, hierarchy, length)
        borrowed = borrowed_levels(evidence, shared.fitted, hierarchy)

        items = len(history.demand)
        rows = np.arange(0, items, -(-items // _SAMPLE))
        sample = without_wild_orders(evidence.take(rows), shared.take(rows).fitted)
        index, amplitudes = season.own_season(sample, shared.take(rows))
        weights = Weights(USUAL_WEIGHTS, USUAL_WEIGHTS)
        weights = learn_weights(_replay(sample, index, borrowed, weights, rows, by_model=True), sample.slow)
        replay = _replay(sample, index, borrowed, weights, rows)
        curves = spread.learn_spread(replay)
        errors = spread.Errors(np.zeros(items), np.zeros(items))
        errors.ratio[rows], errors.samples[rows] = spread.errors_of(replay.totals(1), 1, curves)
        ratios = spread.family_ratios(errors, hierarchy)
        return Lesson(interval, shared, amplitudes, borrowed, weights, curves, ratios)


@frozen(eq=False)
class Lesson:
    """What all items have taught. The arrays have a row for each of them."""

    interval: float
    shared: season.Index
    amplitudes: list[float]
    borrowed: Borrowed
    weights: Weights
    curves: spread.Spread
    family_ratios: Vector

    def predict(self, history: History, periods: int, spans: Integers) -> Prediction:
        rows = history.rows
        shared = self.shared.take(rows)
        evidence = without_wild_orders(evidence_of(history, self.interval), shared.fitted)
        index, _ = season.own_season(evidence, shared, self.amplitudes)
        replay = _replay(evidence, index, self.borrowed, self.weights, rows)

        width = periods + int(spans.max())
        course = replay.course
        level = np.maximum(course.level[:, -1:] + course.slope[:, -1:] * damped(np.arange(width)), 0.0)
        expected = level * index.over(0, width)
        running = np.pad(np.cumsum(expected, axis=1), ((0, 0), (1, 0)))
        totals = (
            np.take_along_axis(running, np.arange(periods) + spans[:, None], axis=1) - running[:, :periods]
        )

        single = spread.errors_of(replay.totals(1), 1, self.curves).shrunk_to(self.family_ratios[rows])
        over_span = spread.errors_of(replay.totals(spans), spans, self.curves).shrunk_to(single)
        over_span = np.where(spans == 1, single, over_span)
        expected = expected[:, :periods]
        further = 1 + self.curves.growth * np.arange(periods)
        return Prediction(
            expected=expected,
            variance=self.curves.variance(expected, 1) * single[:, None] * further,
            total_variance=self.curves.variance(totals, spans) * over_span[:, None],
        )


def _replay(
    evidence: Evidence,
    index: season.Index,
    borrowed: Borrowed,
    weights: Weights,
    rows: Integers,
    by_model: bool = False,
) -> Replay:
    start = Start(borrowed.level[rows], borrowed.periods[rows], weights.of(evidence.slow))
    return Replay(
        evidence, index.unseen, follow(evidence.demand, evidence.counts, index.unseen, start, by_model)
    )
