"""Runs a planner that knows nothing of shortages as an ERP system would.

Its window starts where an order that is released now arrives. It holds the known demand followed by the
forecast, and is netted against the stock projected to that period, above a safety stock.
"""

import numpy as np
from attrs import frozen

from lotframe.engine.foresight import ViewAhead, sample_later
from lotframe.engine.netting import Balance, Timeline, net_window
from lotframe.engine.outlooks import AdjustedOutlook
from lotframe.model.arrays import Cube, Integers, Matrix, Vector, locked
from lotframe.model.calendar import Calendar
from lotframe.model.positions import Positions
from lotframe.model.window import Windows
from lotframe.solver.stock import NOISE

_SHORTEST_WINDOW = 26


def window_length(calendar: Calendar) -> int:
    """Half a year, and at least 26 periods: long enough to hold a lot."""
    return max(_SHORTEST_WINDOW, int((calendar.periods_per_year or 0) / 2))


def erp_windows(positions: Positions, view: ViewAhead, safety_stock: Vector, length: int) -> Windows:
    length = max(length, positions.known)
    lead_time = positions.lead_time
    items = len(lead_time)
    width = int(lead_time.max()) + length
    expected = np.zeros((items, width))
    expected[positions.due] = view.expected(positions.due, width)
    arrivals = positions.arrivals(width)

    from_arrival = lead_time[:, None] + np.arange(length)
    left = np.maximum(positions.remaining - lead_time, 0)
    timeline = Timeline(
        demand=np.take_along_axis(expected, from_arrival, axis=1),
        receipts=locked(np.take_along_axis(arrivals, from_arrival, axis=1)),
        opens=np.zeros(items, np.int64),
        lengths=np.minimum(left, length),
        ends=left,
    )
    turnover = np.abs(positions.position) + safety_stock + expected[:, 0] * (lead_time + 1)
    balance = Balance(_stock_at_arrival(positions, expected) - safety_stock, noise=NOISE * turnover)
    if np.isfinite(positions.rules.max_order).any():
        timeline = _within_reach(timeline, balance, positions.rules.max_order)
    netted = net_window(0, length, timeline, balance, positions.costs(length + 1))
    return Windows(
        period=positions.period,
        horizon=length,
        **netted._asdict(),
        rules=positions.rules,
        outlook=_PastTheWindow(view.forecasts, view, lead_time + length),
        costs=positions._costs,
        receipts=timeline.receipts,
        context=positions._context,
    )


def _within_reach(timeline: Timeline, balance: Balance, max_order: Vector) -> Timeline:
    """A need that not even the largest orders can meet waits, as a receipt that must be paid back."""
    deficit = np.cumsum(timeline.demand - timeline.receipts, axis=1) - balance.level[:, None]
    possible = max_order[:, None] * np.arange(1, deficit.shape[1] + 1)
    backlog = np.maximum(deficit - possible, 0.0)
    return timeline._replace(receipts=locked(timeline.receipts + np.diff(backlog, axis=1, prepend=0.0)))


def _stock_at_arrival(positions: Positions, expected: Matrix) -> Vector:
    stock = positions.stock.copy()
    longest = int(positions.lead_time.max())
    arrivals = positions.arrivals(longest)
    for period in range(longest):
        available = stock + arrivals[:, period]
        left = available - expected[:, period]
        if positions.lost:
            left = np.maximum(left, np.minimum(available, 0.0))
        stock = np.where(period < positions.lead_time, left, stock)
    return stock


@frozen(eq=False)
class _PastTheWindow(AdjustedOutlook):
    """An `Outlook` that starts after each item's own window."""

    _view: ViewAhead
    _ends: Integers

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        ends = self._ends[rows, None]
        expected = self._view.expected(rows, int(ends.max(initial=0)) + periods)
        return locked(np.take_along_axis(expected, ends + np.arange(periods), axis=1))

    def sample(self, rows: Integers, levels: Matrix) -> Cube:
        forecasts = self._forecasts
        paths = np.empty((len(rows), *levels.shape))
        for end in np.unique(self._ends[rows]).tolist():
            alike = self._ends[rows] == end
            paths[alike] = sample_later(
                forecasts, rows[alike], levels, self._view.period + end - forecasts.revealed
            )
        return locked(paths)
