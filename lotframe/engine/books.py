"""The books: what any orders cost, and where they leave the stock."""

import numpy as np

from lotframe.model.arrays import Matrix, Vector
from lotframe.model.costs import Costs
from lotframe.model.ledger import Ledger
from lotframe.model.problem import Flows, Problem
from lotframe.solver.compiling import kernel
from lotframe.solver.stock import NOISE, draw_down, net_needs, without_lost_sales


def needs_of(problem: Problem) -> Matrix:
    """Each planned period's demand after stock, open orders and safety stock."""
    return net_needs(problem.planned_flows, problem.safety_stock)


def ledger_of(problem: Problem, quantities: Matrix) -> Ledger:
    """The accounts of the planned periods, if these quantities arrive."""
    shortages = problem.shortages
    shortage_cost = np.zeros(problem.size) if shortages is None else shortages.cost
    return account(
        quantities, problem.planned_flows, problem.planned_costs, shortage_cost, problem.loses_sales
    )


def stock_of(problem: Problem, quantities: Matrix) -> Matrix:
    """Stock at the end of each planned period, if these quantities arrive. Backorders count as negative."""
    supply = problem.on_hand[:, None] + np.cumsum(quantities + problem.planned_receipts, axis=1)
    stock: Matrix = supply - np.cumsum(problem.planned_demand, axis=1)
    if problem.loses_sales:
        _forgive_lost_sales(stock, problem.planned_demand)
    stock[np.abs(stock) <= NOISE * np.abs(supply)] = 0.0
    return stock


def _forgive_lost_sales(stock: Matrix, demand: Matrix) -> None:
    lost = np.zeros(len(stock))
    for period in range(stock.shape[1]):
        lost += np.clip(-(stock[:, period] + lost), 0.0, demand[:, period])
        stock[:, period] += lost


@kernel
def account(quantities: Matrix, flows: Flows, costs: Costs, shortage_cost: Vector, lost: bool) -> Ledger:
    """Follow each item's stock through its periods, and add up what that costs."""
    items = len(quantities)
    ledger = Ledger(
        setup_cost=np.zeros(items),
        holding_cost=np.zeros(items),
        purchase_cost=np.zeros(items),
        shortage_cost=np.zeros(items),
        order_count=np.zeros(items),
        mean_stock=np.zeros(items),
        demand=np.zeros(items),
        unserved=np.zeros(items),
    )
    for i in range(items):
        level = flows.on_hand[i]
        noise = NOISE * abs(level)
        setups = held = bought = orders = stock = demanded = unserved = backordered = 0.0
        for t in range(flows.lengths[i]):
            quantity = quantities[i, t]
            demand = flows.demand[i, t]
            if quantity > 0:
                setups += costs.setup[i, t]
                bought += costs.unit[i, t] * quantity
                orders += 1
            demanded += demand
            level, noise = draw_down(level, noise, quantity + flows.receipts[i, t], demand)
            if level > 0:
                held += costs.holding[i, t] * level
                stock += level
            elif level < 0:
                unserved += min(-level, demand)
                backordered -= level
                if lost:
                    level = without_lost_sales(level, demand)
        ledger.setup_cost[i] = setups
        ledger.holding_cost[i] = held
        ledger.purchase_cost[i] = bought
        ledger.shortage_cost[i] = shortage_cost[i] * (unserved if lost else backordered)
        ledger.order_count[i] = orders
        ledger.mean_stock[i] = stock / max(flows.lengths[i], 1)
        ledger.demand[i] = demanded
        ledger.unserved[i] = unserved
    return ledger
