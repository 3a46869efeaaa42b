"""Runs many policies on the same demand, and keeps only their accounts."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from lotframe.engine.books import ledger_of
from lotframe.engine.capacity import check_capacity
from lotframe.engine.chunks import Workers, map_tasks
from lotframe.engine.hindsight import Reference, reference_of
from lotframe.engine.orchestrator import Policy, Tick, roll
from lotframe.model.arrays import Vector
from lotframe.model.ledger import Ledger
from lotframe.model.problem import Problem


class PolicyName(NamedTuple):
    """What tells one policy from another."""

    planner: str
    horizon: int
    forecaster: str

    @classmethod
    def of(cls, policy: Policy) -> "PolicyName":
        return cls(policy.planner.name, policy.horizon, policy.forecaster.name)


class Score(NamedTuple):
    """One policy's figures for each item."""

    ledger: Ledger
    ordered: Vector
    """The units that were ordered."""
    replanned: Vector
    """The units by which planned orders changed."""


class Scores(NamedTuple):
    reference: Reference
    by_policy: dict[PolicyName, Score]


def score_policies(
    problem: Problem, policies: Sequence[Policy], workers: Workers, nervousness: bool = False
) -> Scores:
    """The accounts of each policy, in the order given, beside the optimum."""
    check_capacity(problem)
    task_count = min(workers.tasks_for(problem.size), len(policies))
    shares = [policies[first::task_count] for first in range(task_count)]
    tasks = [partial(_score_chunk, share, nervousness) for share in shares]
    results = map_tasks(tasks, problem, workers, len(policies))
    found: dict[PolicyName, Score] = {}
    for result in results:
        found |= result.by_policy
    return Scores(results[0].reference, {name: found[name] for name in map(PolicyName.of, policies)})


def _score_chunk(policies: Sequence[Policy], nervousness: bool, chunk: Problem, tick: Tick | None) -> Scores:
    by_policy = {}
    for run in roll(chunk, policies, nervousness=nervousness, tick=tick):
        score = Score(ledger_of(chunk, run.quantities), run.orders.sum(axis=1), run.replanned)
        by_policy[PolicyName.of(run.policy)] = score
    return Scores(reference_of(chunk), by_policy)
