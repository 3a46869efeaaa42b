"""Checks a new planner against the contract, and compares it with published ones, unregistered."""

import numpy as np

import lotframe
from lotframe.testing import check_planner


class HalfASetup:
    """Take in every period whose own holding costs at most half a setup."""

    def plan(self, window: lotframe.Window) -> float:
        if window.needs[0] == 0:
            return 0.0
        carried = np.cumsum(window.holding_cost) - window.holding_cost
        cheap = np.logical_and.accumulate(carried * window.needs <= window.setup_cost[0] / 2)
        return float(window.needs[cheap].sum())


check_planner(HalfASetup())
demand = lotframe.generate("seasonal:amplitude=60", instances=20)
comparison = lotframe.compare(demand, [HalfASetup(), "sm", "eww"], horizons=[4, 8], baseline="sm")
print(comparison.table().select("planner", "horizon", "gap_percent", "difference_percent"))
print(comparison.summary())
