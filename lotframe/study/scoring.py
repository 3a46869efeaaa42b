"""Runs many policies on the same demand, and keeps only their accounts."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from lotframe.arrays import Vector
from lotframe.model.problem import Problem
from lotframe.parallel import Tick, Workers, map_tasks
from lotframe.rolling import Named, Policy, roll
from lotframe.rolling.capacity import check_capacity
from lotframe.rolling.schedule import joined
from lotframe.solver.optimum import Ledger, ledger_of, optimal_quantities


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
    forecaster: Named,
    workers: Workers,
    nervousness: bool = False,
) -> tuple[Ledger, list[Score]]:
    """The optimum's accounts, and each policy's. The optimum and the forecasts are computed once."""
    check_capacity(problem)
    parts = min(workers.parts_for(problem.size), len(policies))
    tasks = [partial(_score_chunk, policies[part::parts], forecaster, nervousness) for part in range(parts)]
    results = [
        [joined(pieces) for pieces in zip(*chunks, strict=True)]
        for chunks in map_tasks(tasks, problem, workers, len(policies))
    ]
    return results[0][0][0], [
        Score(policy.planner.name, policy.horizon, *results[k % parts][1 + k // parts])
        for k, policy in enumerate(policies)
    ]


def _score_chunk(
    policies: Sequence[Policy], forecaster: Named, nervousness: bool, chunk: Problem, tick: Tick | None
) -> list[tuple[Any, ...]]:
    runs = roll(chunk, policies, forecaster, nervousness=nervousness, tick=tick)
    scores = [(ledger_of(chunk, run.quantities), run.quantities.sum(axis=1), run.replanned) for run in runs]
    return [(ledger_of(chunk, optimal_quantities(chunk)),), *scores]
