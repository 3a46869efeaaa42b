"""Puts a table's figures together as `Demand`, whatever its layout was."""

from typing import NamedTuple

import numpy as np

from lotframe.errors import InputError, counted, listing, note
from lotframe.model.arrays import FlagMatrix, Integers, Matrix, locked
from lotframe.model.calendar import Calendar
from lotframe.model.demand import Demand
from lotframe.reading.table import Table
from lotframe.reading.totals import total_items


class Entries(NamedTuple):
    """A table's figures as items x periods."""

    items: list[str]
    locations: list[str] | None
    calendar: Calendar
    demand: Matrix
    """0 wherever the table has no number."""
    filled: FlagMatrix
    """Where it has one."""
    blank: FlagMatrix
    """Where it has an empty cell, rather than no cell at all."""
    columns: dict[str, Matrix]


def counted_demand(table: Table, values: Matrix) -> Matrix:
    """Demand as it adds up: a blank counts as 0, and so does a return if the format says so."""
    if returns := int((values < 0).sum()):
        treatment = (
            "counted as 0" if table.format.returns == "zero" else "set against the demand that follows"
        )
        note(f"{table.name}: {counted(returns, 'negative value')} {treatment}")
    return np.fmax(values, 0.0) if table.format.returns == "zero" else np.nan_to_num(values)


def assemble(table: Table, entries: Entries) -> Demand:
    entries = _without_totals(table, entries)
    values, filled, blank = entries.demand, entries.filled, entries.blank & ~entries.filled
    if not filled.any():
        raise InputError(f"{table.name} holds no demand figures")
    last_filled = _after_last(filled)
    periods = int(last_filled.max())
    lengths = np.where(_after_last(blank[:, :periods]) > last_filled, last_filled, periods)
    if (unused := values.shape[1] - periods) and "forecast" not in entries.columns:
        note(f"{table.name}: left out the last {counted(unused, 'period')}, blank for every item")
    if (values < 0).any():
        values = np.diff(np.maximum.accumulate(np.maximum(np.cumsum(values, axis=1), 0), axis=1), prepend=0.0)

    live = np.arange(values.shape[1]) < lengths[:, None]
    if blanks := int((blank & live).sum()):
        note(f"{table.name}: {counted(blanks, 'blank cell')} before an item's last figure counted as 0")
    if skipped := int((live & ~filled & ~blank).sum()):
        note(f"{table.name}: {counted(skipped, 'skipped period')}, over all items, counted as 0")
    if len(early := np.flatnonzero(lengths < periods)):
        names = listing([entries.items[row] for row in early], most=3)
        note(f"{table.name}: an item ends where its figures end, which is early for {names}")
    columns = {
        name: locked(v if name == "forecast" else v[:, :periods]) for name, v in entries.columns.items()
    }
    values = locked(np.ascontiguousarray(values[:, :periods]))
    return Demand(
        values, lengths, entries.items, entries.locations, entries.calendar, columns, source=table.name
    )


def _after_last(marks: FlagMatrix) -> Integers:
    return np.where(marks.any(axis=1), marks.shape[1] - marks[:, ::-1].argmax(axis=1), 0)


def _without_totals(table: Table, entries: Entries) -> Entries:
    keys = [entries.items] if entries.locations is None else [entries.items, entries.locations]
    kept = np.flatnonzero(~total_items(table.name, keys, entries.demand, entries.filled))
    if len(kept) == len(entries.items):
        return entries
    return Entries(
        [entries.items[row] for row in kept],
        entries.locations and [entries.locations[row] for row in kept],
        entries.calendar,
        entries.demand[kept],
        entries.filled[kept],
        entries.blank[kept],
        {name: column[kept] for name, column in entries.columns.items()},
    )
