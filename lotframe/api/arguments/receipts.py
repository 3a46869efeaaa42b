"""Puts open orders into the periods in which they arrive."""

from typing import NamedTuple

import numpy as np

from lotframe.errors import counted, note
from lotframe.model.arrays import Matrix
from lotframe.model.demand import Demand
from lotframe.model.limits import MAX_LEAD_TIME, check_size
from lotframe.model.open_orders import OpenOrders


class Arrivals(NamedTuple):
    within: Matrix
    """What arrives in each period of the demand."""
    later: Matrix
    """What arrives in each period after those, up to the last that has an order."""


def arrivals_of(orders: OpenOrders, demand: Demand, first: int) -> Arrivals:
    """An order that was due before period `first` arrives in it."""
    if overdue := int((orders.due < first).sum()):
        note(f"took {counted(overdue, 'overdue order')} to arrive in the first planned period")
    # An order after the longest lead time there can be is too late for any need, however late it is.
    due = np.clip(orders.due, first, demand.periods + MAX_LEAD_TIME + 1)
    periods = max(int(due.max(initial=0)) + 1, demand.periods)
    check_size(len(demand.items), periods)
    arrivals = np.zeros((len(demand.items), periods))
    np.add.at(arrivals, (orders.rows, due), orders.quantities)
    return Arrivals(within=arrivals[:, : demand.periods], later=arrivals[:, demand.periods :])
