"""`optimal`: the exact optimum of arrays, with as little overhead as can be."""

from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from lotframe.api.inputs import demand_of
from lotframe.api.labels import aligned
from lotframe.engine.books import Ledger
from lotframe.errors import listing, note
from lotframe.model.arrays import spread
from lotframe.model.checks import numbers
from lotframe.model.limits import MAX_PERIODS, MAX_VALUE
from lotframe.model.terms import shaped
from lotframe.results.schedule import single_or_all
from lotframe.solver.lots import all_lots
from lotframe.solver.ranges import within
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
    demand: Any,
    setup_cost: ArrayLike,
    holding_cost: ArrayLike,
    unit_cost: ArrayLike = 0,
    *,
    on_hand: ArrayLike = 0,
) -> Optimum:
    """The cheapest orders when all demand is known. Among equally cheap plans, the first lot is the shortest.

    `demand` is anything that `simulate` takes. A cost is a number, or has a value for each period, each item
    or both.
    """
    if isinstance(demand, list | np.ndarray) and (
        plain := _plain(demand, setup_cost, holding_cost, unit_cost, on_hand)
    ):
        return plain
    data = demand_of(demand, {})
    if data.columns:
        note(f"optimal ignored the demand's {listing(list(data.columns))}, which plan would use")
    values, lengths = data.values, data.lengths
    terms = {
        "setup_cost": setup_cost,
        "holding_cost": holding_cost,
        "unit_cost": unit_cost,
        "on_hand": on_hand,
    }
    *prices, opening = (shaped(aligned(value, name, data), name, data) for name, value in terms.items())
    costs = [spread(price, values.shape) for price in prices]
    stock, receipts = spread(opening[:, 0], lengths.shape), spread(_ZERO, values.shape)
    needs = net_needs(values, receipts, lengths, stock, receipts[:, 0]) if np.count_nonzero(stock) else values
    quantities = all_lots(needs, lengths, *costs)
    ledger = Ledger(*account(quantities, values, receipts, lengths, stock, *costs))
    return Optimum(*(single_or_all(figure, data) for figure in (quantities, ledger.cost, *ledger[:3])))


def _plain(demand: Any, *terms: Any) -> Optimum | None:
    """The usual call, one good series with constant costs, where the general checks would dominate."""
    if not all(type(term) in (int, float) and 0 <= term <= MAX_VALUE for term in terms) or terms[-1]:
        return None
    if isinstance(demand, list) and not (demand and type(demand[0]) in (int, float)):
        return None
    values = numbers(demand, "demand")[None]
    if not (values.ndim == 2 and 0 < values.size <= MAX_PERIODS and within(values[0], MAX_VALUE)):
        return None
    setup, holding, unit, nothing = np.ndarray(
        (4, *values.shape), float, np.array(terms, float), 0, (8, 0, 0)
    )
    lengths = np.array([values.size])
    quantities = all_lots(values, lengths, setup, holding, unit)
    parts = account(quantities, values, nothing, lengths, _ZERO, setup, holding, unit)[:3, 0].tolist()
    return Optimum(quantities[0], parts[0] + parts[1] + parts[2], *parts)
