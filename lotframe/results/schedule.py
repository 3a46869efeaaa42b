"""Orders with their cost: what the results of `simulate` and `plan` have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from attrs import evolve, field, fields, frozen

from lotframe.engine.books import Ledger, stock_of
from lotframe.errors import InputError
from lotframe.model.arrays import Matrix
from lotframe.model.demand import Demand
from lotframe.model.problem import Problem

if TYPE_CHECKING:
    import polars as pl

GRID_ROWS = ("demand", "receipts", "projected_stock", "planned_receipts", "planned_releases")


@frozen(eq=False, repr=False)
class Schedule(ABC):
    """For one series a figure is a number; for several items it is an array with a value or row for each."""

    _problem: Problem
    _quantities: Matrix
    _ledger: Ledger
    settings: Mapping[str, Any] = field(kw_only=True)
    """What it takes to repeat this result."""

    @property
    def items(self) -> list[str]:
        return [self._problem.demand.name(row) for row in range(self._problem.size)]

    @property
    def periods(self) -> list[str]:
        """The names of the planned periods, which follow any warm-up or history."""
        return self._problem.planned_labels()

    @property
    def demand(self) -> Any:
        return self._each(self._problem.planned_demand)

    @property
    def quantities(self) -> Any:
        """The amount that arrives in each planned period; 0 after an item's end."""
        return self._each(self._quantities)

    @property
    def stock(self) -> Any:
        """Stock at the end of each planned period."""
        return self._each(stock_of(self._problem, self._quantities))

    @property
    def cost(self) -> Any:
        """Setup, holding and purchase cost together."""
        return self._each(self._ledger.cost)

    @property
    def setup_cost(self) -> Any:
        return self._each(self._ledger.setup_cost)

    @property
    def holding_cost(self) -> Any:
        return self._each(self._ledger.holding_cost)

    @property
    def purchase_cost(self) -> Any:
        return self._each(self._ledger.purchase_cost)

    def table(self) -> pl.DataFrame:
        """A row for each item."""
        return item_frame(self._problem.demand, {**ledger_columns(self._ledger), **self._figures()})

    def orders(self) -> pl.DataFrame:
        """A row for each order."""
        rows, due = np.nonzero(self._quantities)
        columns = {"due_date": self._period_series().gather(due), "quantity": self._quantities[rows, due]}
        return item_frame(self._problem.demand, columns, rows)

    def grid(self) -> pl.DataFrame:
        """A row for each item and period, with the columns of material requirements planning."""
        problem, quantities = self._problem, self._quantities
        rows, periods = np.nonzero(np.arange(problem.planned_periods) < problem.planned_lengths[:, None])
        arrival = periods + problem.lead_time[rows]
        releases = quantities[rows, np.minimum(arrival, problem.planned_periods - 1)] * (
            arrival < problem.planned_periods
        )
        matrices = problem.planned_demand, problem.planned_receipts, stock_of(problem, quantities), quantities
        columns = dict(
            zip(GRID_ROWS, [*(matrix[rows, periods] for matrix in matrices), releases], strict=True)
        )
        return item_frame(problem.demand, {"period": self._period_series().gather(periods), **columns}, rows)

    def take(self, rows: slice) -> Self:
        """The result for a slice of the items."""
        if not isinstance(rows, slice):
            raise InputError(f"take needs a slice of the items, such as slice(0, 10), not {rows!r:.60}")
        arrays = {
            f.alias: getattr(self, f.name)[rows]
            for f in fields(type(self))
            if isinstance(getattr(self, f.name), np.ndarray)
        }
        ledger = Ledger(*(column[rows] for column in self._ledger))
        return evolve(self, problem=self._problem.take(rows), ledger=ledger, **arrays)

    @abstractmethod
    def summary(self) -> str:
        """The result in plain words."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"

    @abstractmethod
    def _figures(self) -> dict[str, Any]:
        """Further columns of `table`."""

    def _period_series(self) -> pl.Series:
        import polars as pl

        problem = self._problem
        return pl.Series(
            [problem.demand.calendar.period(k) for k in range(problem.history, problem.demand.periods)]
        )

    def _each(self, values: Any) -> Any:
        return single_or_all(values, self._problem.demand)


def single_or_all(values: Any, demand: Demand) -> Any:
    """Without the items axis if the demand came as one series."""
    if not demand.single:
        return values
    return values[0] if values.ndim > 1 else values[0].item()


def ledger_columns(ledger: Ledger) -> dict[str, Any]:
    columns = {"cost": ledger.cost, **ledger._asdict()}
    columns["order_count"] = ledger.order_count.astype(np.int64)
    return columns


def item_frame(demand: Demand, columns: Mapping[str, Any], rows: Any = None) -> pl.DataFrame:
    """A frame of `columns` behind each row's item and location. A figure that is not finite is left blank."""
    import polars as pl

    keys = {"item": demand.items, "location": demand.locations}
    frame = pl.DataFrame(
        {name: pl.Series(key, dtype=pl.String) for name, key in keys.items() if key is not None}
    )
    frame = (frame if rows is None else frame[rows]).hstack(pl.DataFrame(dict(columns)))
    floats = pl.col(pl.Float64)
    return frame.with_columns(pl.when(floats.is_finite()).then(floats))
