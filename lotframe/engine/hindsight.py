"""The least cost with all demand known, against which gaps are measured."""

from typing import NamedTuple

from lotframe.engine.books import ledger_of, needs_of
from lotframe.model.arrays import Flags, Vector
from lotframe.model.problem import Problem
from lotframe.solver.lots import all_lots


class Reference(NamedTuple):
    """Each item's least cost with hindsight."""

    cost: Vector
    reached: Flags
    """Some plan has this cost. Otherwise it is only a lower bound."""

    @property
    def name(self) -> str:
        return "optimum" if self.reached.all() else "lower bound"


def reference_of(problem: Problem) -> Reference:
    costs = problem.planned_costs
    quantities = all_lots(needs_of(problem), problem.planned_lengths, costs.setup, costs.holding, costs.unit)
    return Reference(ledger_of(problem, quantities).cost, ~problem.rules.apply)
