"""Draws demand from patterns."""

from collections.abc import Sequence

import numpy as np

from lotframe.model.arrays import locked
from lotframe.model.checks import whole_number
from lotframe.model.demand import Demand
from lotframe.model.limits import check_size
from lotframe.registry.guard import GuardedStrategy


def draw_demand(patterns: Sequence[GuardedStrategy], periods: int, instances: int, seed: int) -> Demand:
    """`instances` items from each pattern. Every pattern starts from the same seed."""
    periods, instances = whole_number(periods, "periods", 1), whole_number(instances, "instances", 1)
    seed, items = whole_number(seed, "seed", 0), instances * len(patterns)
    check_size(items, periods)
    drawn = []
    for pattern in patterns:
        pattern.amounts(pattern.call(pattern.strategy.expected, periods), (periods,))
        answer = pattern.call(pattern.strategy.draw, np.random.default_rng(seed), instances, periods)
        drawn.append(pattern.amounts(answer, (instances, periods)))
    return Demand(
        locked(np.concatenate(drawn)),
        np.full(items, periods),
        [str(row + 1) for row in range(items)],
        patterns=[pattern.strategy for pattern in patterns for _ in range(instances)],
        source=f"pattern {', '.join(pattern.name for pattern in patterns)}, seed {seed}",
    )
