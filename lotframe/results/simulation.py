"""One planner through time, against the optimum."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from attrs import frozen

from lotframe.engine.books import Ledger, ledger_of, optimal_quantities
from lotframe.engine.capacity import check_capacity
from lotframe.engine.chunks import Tick, Workers, map_chunks
from lotframe.engine.orchestrator import Policy, roll
from lotframe.errors import counted
from lotframe.model.arrays import Matrix, Vector
from lotframe.model.problem import Problem
from lotframe.registry.guard import GuardedStrategy
from lotframe.results.schedule import Schedule
from lotframe.results.statistics import gaps, mean_gap


@frozen(eq=False, repr=False)
class Simulation(Schedule):
    """What a planner ordered, and what that cost."""

    _optimal_cost: Vector

    @property
    def optimal_cost(self) -> Any:
        """The least cost with all demand known; under order rules, a lower bound."""
        return self._each(self._optimal_cost)

    @property
    def gap_percent(self) -> Any:
        return self._each(gaps(self._ledger.cost, self._optimal_cost))

    @property
    def mean_gap_percent(self) -> float:
        """Over the items whose optimal cost is positive."""
        return mean_gap(self._ledger.cost, self._optimal_cost).mean

    @property
    def reference(self) -> str:
        """What `optimal_cost` is: 'optimum' or 'lower bound'."""
        return reference_of(self._problem)

    def summary(self) -> str:
        items = self._problem.size
        average = f" on average over {counted(items, 'item')}" if items > 1 else ""
        policy = "{planner} with a horizon of {horizon}".format(**self.settings)
        gap = f"{self.mean_gap_percent:.2f}% above the {self.reference}"
        return f"{policy} costs {self._ledger.cost.sum():,.2f}, {gap}{average}."

    def _figures(self) -> dict[str, Any]:
        return {
            "optimal_cost": self._optimal_cost,
            "gap_percent": gaps(self._ledger.cost, self._optimal_cost),
            "reference": [self.reference] * self._problem.size,
        }


def reference_of(problem: Problem) -> str:
    return "lower bound" if problem.rules.apply.any() else "optimum"


def run_simulation(
    problem: Problem,
    policy: Policy,
    forecaster: GuardedStrategy,
    workers: Workers,
    settings: Mapping[str, Any],
) -> Simulation:
    check_capacity(problem)
    task = partial(_simulate_chunk, policy, forecaster)
    quantities, optimal_cost, *accounts = map_chunks(task, problem, workers)
    return Simulation(problem, quantities, Ledger(*accounts), optimal_cost, settings=settings)


def _simulate_chunk(
    policy: Policy, forecaster: GuardedStrategy, chunk: Problem, tick: Tick | None
) -> list[Matrix]:
    (run,) = roll(chunk, [policy], forecaster, tick=tick)
    return [
        run.quantities,
        ledger_of(chunk, optimal_quantities(chunk)).cost,
        *ledger_of(chunk, run.quantities),
    ]
