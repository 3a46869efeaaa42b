"""What orders come to."""

from typing import NamedTuple

import numpy as np

from lotframe.model.arrays import Vector


class Ledger(NamedTuple):
    """The accounts of the planned periods, with a value for each item."""

    setup_cost: Vector
    holding_cost: Vector
    purchase_cost: Vector
    shortage_cost: Vector
    order_count: Vector
    mean_stock: Vector
    demand: Vector
    unserved: Vector
    """The demand that stock did not serve in its own period."""

    @property
    def cost(self) -> Vector:
        return self.setup_cost + self.holding_cost + self.purchase_cost + self.shortage_cost

    @property
    def fill_rate(self) -> Vector:
        """The share of demand that stock served in its own period; 1 for an item without demand."""
        return 1 - self.unserved / np.where(self.demand > 0, self.demand, 1.0)

    @property
    def total_fill_rate(self) -> float:
        """The fill rate of all items together."""
        return 1 - float(self.unserved.sum()) / (float(self.demand.sum()) or 1.0)
