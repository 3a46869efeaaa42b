"""Demand, with whatever its source said about it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Sized
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import evolve, field, frozen

from lotframe.errors import InputError
from lotframe.model.arrays import FlagMatrix, Integers, Matrix, locked
from lotframe.model.calendar import Calendar, Numbered
from lotframe.model.checks import check_amounts, numbers
from lotframe.model.limits import check_size

if TYPE_CHECKING:
    from lotframe.protocols import DemandPattern


@frozen(eq=False)
class Demand:
    """Items x periods of demand, from `read_demand` or `generate`."""

    values: Matrix = field(repr=False)
    """Zero after an item's end."""
    lengths: Integers = field(repr=False)
    """The number of periods before each item ends."""
    items: Sequence[str] = field(repr=False)
    locations: Sequence[str] | None = field(default=None, repr=False)
    calendar: Calendar = field(factory=Numbered)
    columns: Mapping[str, Matrix] = field(factory=dict, repr=False)
    """The source's other columns, such as `setup_cost`: items x periods or items x 1, NaN where blank."""
    patterns: Sequence[DemandPattern] | None = field(default=None, repr=False)
    """The pattern that drew each item."""
    source: str = "the given demand"
    single: bool = field(default=False, repr=False)
    """It came as one series, so results have no items axis."""
    in_stock: FlagMatrix | None = field(default=None, repr=False)
    """Items x periods: False where the item had no stock, so that its sales may understate its demand."""
    last_period_share: float = field(default=1.0, repr=False)
    """Below 1 where dates were grouped into weeks or months, and the file ends inside the last one."""

    def __attrs_post_init__(self) -> None:
        check_amounts(self.values, "demand", lambda row, index: f" of {self.place(row, index)}")

    @classmethod
    def from_array(cls, demand: Any) -> Demand:
        """From one series, an array of items x periods, or a list of series that differ in length."""
        lengths = _ragged_lengths(demand)
        if lengths is None:
            values = numbers(demand, "demand")
        else:
            values = np.zeros((len(lengths), lengths.max()))
            for row, series in enumerate(demand):
                values[row, : lengths[row]] = numbers(series, "demand")
        if values.ndim not in (1, 2):
            raise InputError(f"demand must be one series or items x periods, not of shape {values.shape}")
        if values.size == 0:
            raise InputError("demand is empty")
        matrix = locked(values[None] if values.ndim == 1 else values.view())
        items, periods = matrix.shape
        check_size(items, periods)
        if lengths is None:
            lengths = np.full(items, periods)
        return cls(matrix, lengths, [str(row + 1) for row in range(items)], single=values.ndim == 1)

    @property
    def periods(self) -> int:
        return int(self.values.shape[1])

    def name(self, row: int) -> str:
        """An item's name, with its location if it has one."""
        return self.items[row] if self.locations is None else f"{self.items[row]} @ {self.locations[row]}"

    def place(self, row: int, index: int) -> str:
        """An item and a period, for a message."""
        return f"item {self.name(row)!r} in period {self.calendar.label(index)}"

    def take(self, rows: slice) -> Demand:
        """Some of the items."""
        return evolve(
            self,
            values=self.values[rows],
            lengths=self.lengths[rows],
            items=self.items[rows],
            locations=self.locations and self.locations[rows],
            columns={name: column[rows] for name, column in self.columns.items()},
            patterns=self.patterns and self.patterns[rows],
            in_stock=None if self.in_stock is None else self.in_stock[rows],
        )


def _ragged_lengths(demand: Any) -> Integers | None:
    if not isinstance(demand, list | tuple):
        return None
    if not all(isinstance(series, Sized) and np.ndim(series) == 1 for series in demand):  # type: ignore[arg-type]
        return None
    lengths = np.array([len(series) for series in demand], dtype=np.int64)
    return lengths if len(set(lengths)) > 1 else None
