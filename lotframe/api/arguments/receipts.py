"""Puts open orders into the periods in which they arrive."""

from collections.abc import Sequence

import numpy as np

from lotframe.errors import counted, note
from lotframe.model.demand import Demand
from lotframe.model.limits import MAX_LEAD_TIME, check_size
from lotframe.model.open_orders import Arrivals, OpenOrders
from lotframe.model.problem import Problem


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


def orders_in(problem: Problem) -> OpenOrders:
    """One order for each item and period in which something arrives."""
    receipts = problem.coming_receipts
    rows, periods = np.nonzero(receipts)
    return OpenOrders(rows, problem.history + periods, receipts[rows, periods])


def merged(lists: Sequence[OpenOrders]) -> OpenOrders:
    references = [text for orders in lists for text in orders.references or [None] * len(orders.rows)]
    return OpenOrders(
        rows=np.concatenate([orders.rows for orders in lists]),
        due=np.concatenate([orders.due for orders in lists]),
        quantities=np.concatenate([orders.quantities for orders in lists]),
        references=references,
    )
