"""Turns sales into evidence of demand."""

from typing import NamedTuple

import numpy as np

from lotframe import FlagMatrix, Flags, History, Integers, Matrix

# Demand counts as intermittent above this mean interval (Syntetos, Boylan and Croston 2005).
_SLOW_INTERVAL = 1.32
# An item needs so many sales before its own quantiles can call one of them wild.
_FEW_SALES = 5


class Evidence(NamedTuple):
    """Items x periods."""

    demand: Matrix
    """It is 0 where it does not count."""
    counts: FlagMatrix
    """False before an item's launch, and where it had no stock."""
    sold_out: Matrix
    """The sales of the periods that do not count. Demand was at least as high."""

    @property
    def slow(self) -> Flags:
        """The items that often sell nothing."""
        slow: Flags = self.counts.sum(axis=1) > _SLOW_INTERVAL * (self.demand > 0).sum(axis=1)
        return slow

    def take(self, rows: Integers) -> "Evidence":
        return Evidence(self.demand[rows], self.counts[rows], self.sold_out[rows])


def usual_interval(history: History) -> float:
    """The mean number of periods from one sale to the next, over all items."""
    sold = history.demand > 0
    intervals = np.maximum(sold.sum(axis=1) - 1, 0).sum()
    launched = np.maximum.accumulate(sold, axis=1)[:, :-1]
    return float(((launched & history.in_stock[:, 1:]).sum() + 1) / (intervals + 1))


def evidence_of(history: History, interval: float) -> Evidence:
    """The periods in which an item was on sale. `interval` is the `usual_interval` of all items.

    Starting at the first sale would make a slow mover look faster than it is. So an item is taken to have
    been launched one of its usual waits before that sale.
    """
    sold = history.demand > 0
    # Sales without stock count only for an item that has no others.
    in_stock = history.in_stock | (sold & ~(sold & history.in_stock).any(axis=1, keepdims=True))
    periods = np.arange(sold.shape[1])
    first_sale = sold.argmax(axis=1)[:, None]
    periods_since = (in_stock & (periods > first_sale)).sum(axis=1, keepdims=True)
    sales = np.maximum((sold & in_stock).sum(axis=1, keepdims=True), 1)
    wait = np.floor((periods_since + interval) / sales + 1e-9) - 1
    counts = in_stock & (periods >= first_sale - np.maximum(wait, 0))
    return Evidence(history.demand * counts, counts, history.demand * ~counts)


def without_wild_orders(evidence: Evidence, index: Matrix) -> Evidence:
    """Cut back each order that is far beyond the item's other ones, given the seasonal `index`.

    Two such orders in a row are a new level rather than an accident, and they stay.
    """
    sizes = evidence.demand / index
    ordered = np.sort(sizes, axis=1)
    sales = (sizes > 0).sum(axis=1, keepdims=True)

    def quantile(share: float) -> Matrix:
        place = sizes.shape[1] - np.maximum(sales, 1) + (share * np.maximum(sales - 1, 0)).astype(np.int64)
        return np.take_along_axis(ordered, place, axis=1)

    median = quantile(0.5)
    large = quantile(0.9)
    limit = large + 3 * (large - median) + median * np.maximum(1 / np.sqrt(median + 1), 0.1)
    limit = np.where(sales < _FEW_SALES, 10 * large, limit * (1 + 10 / np.maximum(sales, 1)))
    beyond = np.pad(sizes > limit, ((0, 0), (1, 1)))
    wild = beyond[:, 1:-1] & ~beyond[:, :-2] & ~beyond[:, 2:]
    return evidence._replace(demand=np.where(wild, limit * index, evidence.demand))
