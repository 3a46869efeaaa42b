"""A plan, as an order list and as the grid of material requirements planning."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Self

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from lotframe.engine.lateness import falls_short, first_needed
from lotframe.engine.planning import Quality
from lotframe.errors import counted, listing
from lotframe.model.records import Rows, take_rows
from lotframe.results.frames import Columns, PerItem, item_frame
from lotframe.results.schedule import Schedule

if TYPE_CHECKING:
    import polars as pl


@frozen(eq=False, repr=False)
class Plan(Schedule):
    """The result of `plan`: the orders to place.

    For one series a figure is a number; for several items it is an array with a value or a row for each.
    """

    _quality: Quality

    @property
    def lower_bound(self) -> PerItem:
        """A cost below which no plan for these periods can go."""
        return self._per_item(self._quality.lower_bound)

    @property
    def lot_for_lot_cost(self) -> PerItem:
        """The cost of ordering each period's own need, under the same order rules."""
        return self._per_item(self._quality.lot_for_lot_cost)

    @property
    def status(self) -> str | NDArray[np.str_]:
        """'optimal'; 'rounded' to order rules; 'time limit' of an exact planner; or else 'heuristic'."""
        status = self._quality.status
        return str(status[0]) if self._problem.demand.single else status

    def orders(self) -> pl.DataFrame:
        """A row for each order. A `late` one is released at once, and arrives after its `needed_date`."""
        rows, due = np.nonzero(self._quantities)
        needed = first_needed(self._problem, self._quantities, rows, due)
        periods = self._period_series()
        columns: Columns = {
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
        """The plan in a few sentences."""
        cost = self._ledger.cost.sum()
        plain = self._quality.lot_for_lot_cost.sum()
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
        return f"{orders}: {urgent}. {costs} {self._verdict()}{self._shortages()}"

    def _shortages(self) -> str:
        rows = np.flatnonzero(falls_short(self._problem, self._quantities)).tolist()
        names = listing([self._problem.demand.name(row) for row in rows], most=3)
        return f" Stock of {names} falls short until a late delivery." if rows else ""

    def _verdict(self) -> str:
        counts = Counter(self._quality.status.tolist())
        if self._problem.ongoing:
            return "Business goes on after the last period, so a lot may include stock for later."
        if counts["optimal"] == self._problem.size:
            return "It is optimal."
        least = self._quality.lower_bound.sum()
        cost = self._ledger.cost.sum()
        bound = f"a lower bound on the cost is {least:,.2f}"
        if least > 0:
            bound += f", a gap of {100 * max(cost / least - 1, 0):.2f}%"
        if counts["rounded"]:
            return f"Orders of {counted(counts['rounded'], 'item')} are rounded to the order rules; {bound}."
        if counts["time limit"]:
            return f"The time limit stopped the search for {counted(counts['time limit'], 'item')}; {bound}."
        return f"A rule chose the lots; {bound}."

    def _take(self, rows: Rows) -> Self:
        return evolve(
            self,
            problem=self._problem.take(rows),
            quantities=self._quantities[rows],
            ledger=take_rows(self._ledger, rows),
            quality=take_rows(self._quality, rows),
        )

    def _main_table(self) -> pl.DataFrame:
        return self.orders()

    def _figures(self) -> Columns:
        return {
            "lot_for_lot_cost": self._quality.lot_for_lot_cost,
            "saving": self._quality.lot_for_lot_cost - self._ledger.cost,
            "lower_bound": self._quality.lower_bound,
            "status": self._quality.status,
            "late": falls_short(self._problem, self._quantities),
        }
