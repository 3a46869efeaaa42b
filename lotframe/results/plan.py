"""A plan, as an order list and as the grid of material requirements planning."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import frozen

from lotframe.engine.lateness import falls_short, first_needed
from lotframe.errors import counted, listing
from lotframe.model.arrays import Vector
from lotframe.results.schedule import Schedule, item_frame

if TYPE_CHECKING:
    import polars as pl


@frozen(eq=False, repr=False)
class Plan(Schedule):
    """The orders to place."""

    _lower_bound: Vector
    _lot_for_lot_cost: Vector
    _status: Any

    @property
    def lower_bound(self) -> Any:
        """No plan for these periods costs less."""
        return self._each(self._lower_bound)

    @property
    def lot_for_lot_cost(self) -> Any:
        """The cost of ordering each period's own need, under the same order rules."""
        return self._each(self._lot_for_lot_cost)

    @property
    def status(self) -> Any:
        """'optimal'; 'rounded' to order rules; 'time limit' of an exact planner; or else 'heuristic'."""
        return self._each(self._status)

    def orders(self) -> pl.DataFrame:
        """A row for each order. A `late` one is released at once, and arrives after its `needed_date`."""
        rows, due = np.nonzero(self._quantities)
        needed = first_needed(self._problem, self._quantities, rows, due)
        periods = self._period_series()
        columns = {
            "release_date": periods.gather(due - self._problem.lead_time[rows]),
            "due_date": periods.gather(due),
            "quantity": self._quantities[rows, due],
            "late": needed >= 0,
            "needed_date": periods.extend_constant(None, 1).gather(
                np.where(needed < 0, len(periods), needed)
            ),
        }
        return item_frame(self._problem.demand, columns, rows)

    def summary(self) -> str:
        cost, plain = self._ledger.cost.sum(), self._lot_for_lot_cost.sum()
        rows, due = np.nonzero(self._quantities)
        late = int((first_needed(self._problem, self._quantities, rows, due) >= 0).sum())
        now = int((due == self._problem.lead_time[rows]).sum())
        orders = f"{counted(len(rows), 'order')} for {counted(self._problem.size, 'item')}"
        urgent = f"{now:,} to release now" + (f", {late:,} late" if late else "")
        saving = "the same as"
        if (change := abs(plain - cost)) > 1e-9 * plain:
            share = f" ({100 * change / plain:.1f}%)" if plain else ""
            saving = f"{change:,.2f}{share} {'more' if cost > plain else 'less'} than"
        costs = f"The plan costs {cost:,.2f}, {saving} lot-for-lot."
        return f"{orders}: {urgent}. {costs} {self._quality()}{self._shortages()}"

    def _shortages(self) -> str:
        rows = np.flatnonzero(falls_short(self._problem, self._quantities)).tolist()
        names = listing([self._problem.demand.name(row) for row in rows], most=3)
        return f" Stock of {names} falls short until a late delivery." if rows else ""

    def _quality(self) -> str:
        counts = Counter(self._status.tolist())
        if self._problem.ongoing:
            return "Business goes on after the last period, so a lot may include stock for later."
        if counts["optimal"] == self._problem.size:
            return "It is optimal."
        least, cost = self._lower_bound.sum(), self._ledger.cost.sum()
        bound = f"a lower bound on the cost is {least:,.2f}"
        if least > 0:
            bound += f", a gap of {100 * max(cost / least - 1, 0):.2f}%"
        if counts["rounded"]:
            return f"Orders of {counted(counts['rounded'], 'item')} are rounded to the order rules; {bound}."
        if counts["time limit"]:
            return f"The time limit stopped the search for {counted(counts['time limit'], 'item')}; {bound}."
        return f"A rule chose the lots; {bound}."

    def _figures(self) -> dict[str, Any]:
        return {
            "lot_for_lot_cost": self._lot_for_lot_cost,
            "saving": self._lot_for_lot_cost - self._ledger.cost,
            "lower_bound": self._lower_bound,
            "status": self._status,
            "late": falls_short(self._problem, self._quantities),
        }
