"""Puts a comparison's finding into plain words."""

import math
from collections.abc import Sequence

import numpy as np

from lotframe.engine.scoring import Score
from lotframe.errors import listing
from lotframe.model.arrays import Vector
from lotframe.results.statistics import difference, estimate, mean_gap


def ranking(scores: Sequence[Score]) -> dict[str, Vector]:
    """Each planner's cost for each item, averaged over the horizons. The cheapest in total comes first."""
    planners = dict.fromkeys(score.planner for score in scores)
    cost = {name: np.mean([s.ledger.cost for s in scores if s.planner == name], axis=0) for name in planners}
    return dict(sorted(cost.items(), key=lambda entry: float(f"{entry[1].sum():.12g}")))


def recommend(scores: Sequence[Score], optimal: Vector, baseline: str | None, reference: str) -> str:
    """The best planner, how sure that is, and which horizon pays."""
    cost = ranking(scores)
    ranked = list(cost)
    best = ranked[0]
    own = sorted((score for score in scores if score.planner == best), key=lambda score: score.horizon)
    scope = f"at a horizon of {own[0].horizon}" if len(own) == 1 else "on average over the horizons"

    sentences = []
    if len(ranked) > 1:
        keep = baseline is not None and (best == baseline or _is_noise(cost[best], cost[baseline]))
        advice = f"Keep {baseline}" if keep else f"Use {best}"
        subject = "It" if best == baseline or not keep else best
        lead = _lead(cost[best], cost[ranked[1]], ranked[1])
        sentences.append(f"{advice}. {subject} has the lowest total cost {scope}: {lead}.")
        if baseline not in (None, best, ranked[1]):
            sentences.append(f"Against the baseline it is {_lead(cost[best], cost[baseline], baseline)}.")
        sentences += _exceptions(scores, own)
    return " ".join([*sentences, _horizon_advice(own, optimal, reference)])


def _is_noise(cost: Vector, other: Vector) -> bool:
    paired = estimate(difference(cost, other))
    return paired.mean == 0 or not (paired.clear or math.isnan(paired.margin))


def _lead(cost: Vector, other: Vector, name: str) -> str:
    saving = difference(other, cost).sum()
    if saving <= 0:
        return f"the same as {name}"
    amount = f"{saving:,.2f} ({100 * saving / other.sum():.2f}%) below {name}"
    if len(cost) == 1:
        return f"{amount}, though one item cannot tell that from noise"
    return f"{amount}, which is within noise" if _is_noise(cost, other) else amount


def _exceptions(scores: Sequence[Score], own: Sequence[Score]) -> list[str]:
    better = []
    for ours in own:
        rival = min((s for s in scores if s.horizon == ours.horizon), key=lambda s: s.ledger.cost.sum())
        if not _is_noise(rival.ledger.cost, ours.ledger.cost):
            saving = 100 * (1 - rival.ledger.cost.sum() / ours.ledger.cost.sum())
            better.append(f"{rival.planner} at a horizon of {ours.horizon} (by {saving:.2f}%)")
    return [f"It is beaten by {listing(better, most=3)}."] if better else []


def _horizon_advice(own: Sequence[Score], optimal: Vector, reference: str) -> str:
    gap = {score.horizon: mean_gap(score.ledger.cost, optimal).mean for score in own}
    shortest = own[0].horizon
    text = f"{own[0].planner} is {gap[shortest]:.2f}% above the {reference} at a horizon of {shortest}"
    # A longer horizon can be worse, so it must hold for every longer one too.
    close = [
        horizon for horizon in gap if all(gap[h] <= min(gap.values()) + 0.5 for h in gap if h >= horizon)
    ]
    if not close or close[0] == own[-1].horizon:
        last = own[-1].horizon
        return f"{text}, and {gap[last]:.2f}% at {last}." if last != shortest else f"{text}."
    if close[0] == shortest:
        return f"{text}; knowing more gains less than half a point."
    return f"{text}, and {gap[close[0]]:.2f}% at {close[0]}; knowing more gains less than half a point."
