"""`optimal`: the exact optimum of arrays, with as little overhead as can be."""

from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from lotframe.arrays import spread
from lotframe.model.demand import Demand
from lotframe.model.terms import shaped
from lotframe.rolling.schedule import single_or_all
from lotframe.solver.lots import all_lots
from lotframe.solver.optimum import Ledger
from lotframe.solver.stock import account, net_needs

_ZERO = np.zeros(1)


@frozen(eq=False)
class Optimum:
    """For one series a cost is a number; for several items it is an array with a value for each."""

    quantities: Any
    """The amount that arrives in each period."""
    cost: Any
    setup_cost: Any
    holding_cost: Any
    purchase_cost: Any

    def summary(self) -> str:
        """The result in a sentence."""
        return f"The optimum costs {np.sum(self.cost):,.2f}, in {np.count_nonzero(self.quantities):,} orders."


def optimal(
    demand: ArrayLike,
    setup_cost: ArrayLike,
    holding_cost: ArrayLike,
    unit_cost: ArrayLike = 0,
    *,
    on_hand: ArrayLike = 0,
) -> Optimum:
    """The cheapest orders when all demand is known. Among equally cheap plans, the first lot is the shortest.

    `demand` is one series, or items x periods. A cost is a number, or has a value for each period, each item
    or both.
    """
    data = Demand.from_array(demand)
    values, lengths = data.values, data.lengths
    costs = (
        spread(shaped(setup_cost, "setup_cost", data), values.shape),
        spread(shaped(holding_cost, "holding_cost", data), values.shape),
        spread(shaped(unit_cost, "unit_cost", data), values.shape),
    )
    stock, receipts = (
        spread(shaped(on_hand, "on_hand", data)[:, 0], lengths.shape),
        spread(_ZERO, values.shape),
    )
    needs = net_needs(values, receipts, lengths, stock, receipts[:, 0]) if np.count_nonzero(stock) else values
    quantities = all_lots(needs, lengths, *costs)
    ledger = Ledger(*account(quantities, values, receipts, lengths, stock, *costs))
    return Optimum(*(single_or_all(figure, data) for figure in (quantities, ledger.cost, *ledger[:3])))
