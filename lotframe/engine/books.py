"""The optimum with all demand known, and the cost of any orders."""

from typing import NamedTuple

import numpy as np

from lotframe.model.arrays import Matrix, Vector
from lotframe.model.problem import Problem
from lotframe.solver.lots import all_lots
from lotframe.solver.stock import account, net_needs


class Ledger(NamedTuple):
    """What some orders come to, with a value for each item."""

    setup_cost: Vector
    holding_cost: Vector
    purchase_cost: Vector
    order_count: Vector
    mean_stock: Vector

    @property
    def cost(self) -> Vector:
        return self.setup_cost + self.holding_cost + self.purchase_cost


def needs_of(problem: Problem) -> Matrix:
    """Each planned period's demand after stock, open orders and safety stock."""
    flows = problem.planned_demand, problem.planned_receipts, problem.planned_lengths
    return net_needs(*flows, problem.on_hand, problem.safety_stock)


def optimal_quantities(problem: Problem) -> Matrix:
    """The cheapest orders if order rules and lead times are ignored."""
    costs = problem.costs.span(problem.history, problem.planned_periods)
    return all_lots(needs_of(problem), problem.planned_lengths, costs.setup, costs.holding, costs.unit)


def ledger_of(problem: Problem, quantities: Matrix) -> Ledger:
    """The accounts of the planned periods under these orders."""
    costs = problem.costs.span(problem.history, problem.planned_periods)
    flows = problem.planned_demand, problem.planned_receipts, problem.planned_lengths
    return Ledger(*account(quantities, *flows, problem.on_hand, costs.setup, costs.holding, costs.unit))


def stock_of(problem: Problem, quantities: Matrix) -> Matrix:
    """Stock at the end of each planned period under these orders; negative while an order is late."""
    arriving = problem.on_hand[:, None] + np.cumsum(quantities + problem.planned_receipts, axis=1)
    stock: Matrix = arriving - np.cumsum(problem.planned_demand, axis=1)
    stock[np.abs(stock) <= 1e-12 * arriving] = 0.0
    return stock
