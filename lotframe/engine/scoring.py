"""Runs many policies on the same demand, and keeps only their accounts."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lotframe.engine.books import Ledger, ledger_of, optimal_quantities
from lotframe.engine.capacity import check_capacity
from lotframe.engine.chunks import Tick, Workers, map_tasks
from lotframe.engine.orchestrator import Policy, roll
from lotframe.model.arrays import Matrix, Vector
from lotframe.model.problem import Problem
from lotframe.registry.guard import GuardedStrategy


class Score(NamedTuple):
    """One policy's figures for each item."""

    planner: str
    horizon: int
    ledger: Ledger
    ordered: Vector
    replanned: Vector


def score_policies(
    problem: Problem,
    policies: Sequence[Policy],
    forecaster: GuardedStrategy,
    workers: Workers,
    nervousness: bool = False,
) -> tuple[Ledger, list[Score]]:
    """The optimum's accounts, and each policy's. The optimum and the forecasts are computed once."""
    check_capacity(problem)
    parts = min(workers.parts_for(problem.size), len(policies))
    tasks = [partial(_score_chunk, policies[part::parts], forecaster, nervousness) for part in range(parts)]
    results = map_tasks(tasks, problem, workers, len(policies))
    scores = []
    for number, policy in enumerate(policies):
        *accounts, ordered, replanned = results[number % parts][1 + number // parts].T
        scores.append(Score(policy.planner.name, policy.horizon, Ledger(*accounts), ordered, replanned))
    return Ledger(*results[0][0].T), scores


def _score_chunk(
    policies: Sequence[Policy],
    forecaster: GuardedStrategy,
    nervousness: bool,
    chunk: Problem,
    tick: Tick | None,
) -> list[Matrix]:
    """Items x figures: of the optimum, and then of each policy."""
    runs = roll(chunk, policies, forecaster, nervousness=nervousness, tick=tick)
    figures = [(*ledger_of(chunk, run.quantities), run.quantities.sum(axis=1), run.replanned) for run in runs]
    return [np.stack(columns, axis=1) for columns in (ledger_of(chunk, optimal_quantities(chunk)), *figures)]
