"""The cheapest orders when all demand is known."""

import numpy as np
from attrs import frozen

from lotframe.model.arrays import Matrix
from lotframe.results.frames import PerItem
from lotframe.results.result import notebook_view


@frozen(eq=False)
class Optimum:
    """The result of `optimal`. For one series a cost is a number; for several items it is an array."""

    quantities: Matrix
    """The amount that arrives in each period, with a row for each item if there are several."""
    cost: PerItem
    """Setup, holding and purchase cost together."""
    setup_cost: PerItem
    """The total cost of setups."""
    holding_cost: PerItem
    """The total cost of holding stock."""
    purchase_cost: PerItem
    """The total unit cost of what is ordered."""

    def summary(self) -> str:
        """The result in a sentence."""
        return f"The optimum costs {np.sum(self.cost):,.2f}, in {np.count_nonzero(self.quantities):,} orders."

    def _repr_html_(self) -> str:
        import polars as pl

        quantities = np.atleast_2d(self.quantities)
        rows, periods = np.nonzero(quantities)
        orders = pl.DataFrame(
            {"item": rows + 1, "period": periods + 1, "quantity": quantities[rows, periods]}
        )
        return notebook_view(self.summary(), orders)
