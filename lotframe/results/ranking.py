"""Puts the rules of a comparison in order."""

from typing import NamedTuple

import numpy as np

from lotframe.engine.scoring import Scores
from lotframe.model.arrays import Vector
from lotframe.model.problem import Problem


class Rule(NamedTuple):
    """A planner with a forecaster, at every horizon."""

    planner: str
    forecaster: str
    label: str
    """What to call it. The forecaster is named only if several were compared."""
    costs: dict[int, Vector]
    """Each item's cost at each horizon."""

    @property
    def cost(self) -> Vector:
        """Each item's cost, averaged over the horizons."""
        return np.asarray(np.mean(list(self.costs.values()), axis=0))


def label_of(planner: str, forecaster: str, scores: Scores) -> str:
    several = len({name.forecaster for name in scores.by_policy}) > 1
    return f"{planner} with {forecaster}" if several else planner


def ranked_rules(problem: Problem, scores: Scores) -> list[Rule]:
    """The cheapest in total comes first, and of equals the one that was named first."""
    costs: dict[tuple[str, str], dict[int, Vector]] = {}
    for name, score in scores.by_policy.items():
        costs.setdefault((name.planner, name.forecaster), {})[name.horizon] = score.ledger.cost
    rules = [
        Rule(planner, forecaster, label_of(planner, forecaster, scores), by_horizon)
        for (planner, forecaster), by_horizon in costs.items()
    ]
    return sorted(rules, key=lambda rule: float(f"{rule.cost.sum():.12g}"))
