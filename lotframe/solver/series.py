"""The optimum of one series with constant costs, with as little work around the solver as can be."""

import numpy as np

from lotframe.model.arrays import Vector
from lotframe.solver.compiling import kernel
from lotframe.solver.lots import all_lots
from lotframe.solver.stock import draw_down


def solve_series(
    demand: Vector, setup: float, holding: float, unit: float
) -> tuple[Vector, float, float, float]:
    """The cheapest orders, and their setup, holding and purchase cost."""
    # With a stride of 0, one number stands for every period.
    rates = np.array([setup, holding, unit], np.float64)
    costs = np.ndarray((3, 1, len(demand)), np.float64, rates, strides=(rates.itemsize, 0, 0))
    quantities = all_lots(demand[None], np.array([len(demand)]), costs[0], costs[1], costs[2])[0]
    return quantities, *_costs(quantities, demand, float(setup), float(holding), float(unit))


@kernel
def _costs(quantities: Vector, demand: Vector, K: float, h: float, c: float) -> tuple[float, float, float]:
    level = noise = setups = held = bought = 0.0
    for t in range(len(demand)):
        if quantities[t] > 0:
            setups += K
            bought += c * quantities[t]
        level, noise = draw_down(level, noise, quantities[t], demand[t])
        held += h * max(level, 0.0)
    return setups, held, bought
