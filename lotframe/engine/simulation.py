"""Runs one policy, and keeps its orders."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from lotframe.engine.books import ledger_of
from lotframe.engine.capacity import check_capacity
from lotframe.engine.chunks import Workers, map_chunks
from lotframe.engine.hindsight import Reference, reference_of
from lotframe.engine.learning import learn_lessons
from lotframe.engine.orchestrator import Policy, Tick, roll
from lotframe.engine.scoring import PolicyName
from lotframe.model.arrays import Matrix
from lotframe.model.ledger import Ledger
from lotframe.model.problem import Problem


class Outcome(NamedTuple):
    """What a policy did with each item."""

    quantities: Matrix
    """What arrived in each planned period."""
    ledger: Ledger
    reference: Reference


def taught(problem: Problem, policies: Sequence[Policy]) -> list[Policy]:
    """The policies with their forecasters' lessons, for every period of a run in which one is needed."""
    moments = range(problem.history, problem.demand.periods + 1)
    forecasters = {policy.forecaster.name: policy.forecaster for policy in policies}
    lessons = {name: learn_lessons(problem, forecaster, moments) for name, forecaster in forecasters.items()}
    return [policy._replace(lessons=lessons[policy.forecaster.name]) for policy in policies]


def run_policy(problem: Problem, policy: Policy, workers: Workers) -> Outcome:
    check_capacity(problem)
    return map_chunks(partial(_run_chunk, policy), problem, workers)


def _run_chunk(policy: Policy, chunk: Problem, tick: Tick | None) -> Outcome:
    (run,) = roll(chunk, [policy], tick=tick)
    quantities = run.quantities
    return Outcome(quantities, ledger_of(chunk, quantities), reference_of(chunk))


def run_again(policies: Sequence[Policy], items: Problem, name: PolicyName) -> Outcome:
    """The outcome of one of a comparison's policies, for some of its items."""
    policy = next(policy for policy in policies if PolicyName.of(policy) == name)
    return run_policy(items, policy, Workers(jobs=1))
