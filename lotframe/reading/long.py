"""Reads demand with a row for each item and period."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from lotframe.errors import InputError, counted, note
from lotframe.model.arrays import FlagMatrix, Integers, Matrix, Vector
from lotframe.model.calendar import Calendar, Numbered
from lotframe.model.limits import check_size
from lotframe.model.terms import FLOW_TERMS, fill_gaps
from lotframe.reading.entries import Entries, counted_demand
from lotframe.reading.keys import read_keys, read_labels, without_clutter
from lotframe.reading.periods import timeline
from lotframe.reading.table import Table
from lotframe.reading.terms import ITEM_ROLES, find_terms, read_figures


def long_entries(table: Table, roles: Mapping[str, int], demand: int) -> Entries:
    """`roles` has the columns of the item, location, period and year, as far as there are any."""
    terms = find_terms(table, (*ITEM_ROLES, *FLOW_TERMS), [*roles.values(), demand])
    unused = [column for column in table.headings if column not in {*roles.values(), *terms.values(), demand}]
    table = without_clutter(table, list(roles.values()), roles.get("period"))
    if not len(table.rows):
        raise InputError(f"{table.name} has a header but no rows")
    keys = read_keys(table, roles.get("item"), roles.get("location"))
    calendar, period_of = _periods(table, roles, keys.of_rows)
    shape = len(keys.items), int(period_of.max()) + 1
    check_size(*shape)

    cell_of = keys.of_rows * shape[1] + period_of
    lines = _add_up(cell_of, None, shape)
    if lines.max() > 1:
        _check_merge(table, roles, unused, int((lines - 1).clip(0).sum()))
    if unused:
        table.ignore(unused)
    numbers, values = read_figures(table, terms, [demand], calendar)
    filled = _add_up(cell_of, ~np.isnan(numbers[:, 0]), shape) > 0
    # Without periods nothing can be skipped: an item ends with its last row.
    blank = lines > 0 if "period" in roles else np.ones(shape, dtype=bool)
    columns = {role: _term(table, role, value, cell_of, lines > 0) for role, value in values.items()}
    total = _add_up(cell_of, counted_demand(table, numbers[:, 0]), shape)
    return Entries(keys.items, keys.locations, calendar, total, filled, blank, columns)


def _periods(table: Table, roles: Mapping[str, int], item_of: Integers) -> tuple[Calendar, Integers]:
    if "period" in roles:
        labels, places = read_labels(table, roles["period"], roles.get("year"))
        calendar, indices = timeline(labels, table.format)
        return calendar, indices[places]
    if table.format.bucket:
        raise InputError(f"--bucket needs dates, and {table.name} has no such column; see --period-column")
    if gaps := int(table.rows[-1] - (table.rows[0] - 1 if table.header is None else table.header)) - len(
        table.rows
    ):
        note(f"{table.name}: skipped {counted(gaps, 'empty row')}; write 0 for a period without demand")
    order = pl.DataFrame({"item": item_of}).select(pl.int_range(pl.len()).over("item"))
    return Numbered(), order.to_series().to_numpy()


def _add_up(cell_of: Integers, values: Vector | FlagMatrix | None, shape: tuple[int, ...]) -> Matrix:
    return np.bincount(cell_of, values, shape[0] * shape[1]).reshape(shape).astype(np.float64, copy=False)


def _check_merge(table: Table, roles: Mapping[str, int], unused: list[int], merged: int) -> None:
    suspects = [column for column in unused if table.column(column).n_unique() > 1]
    if "item" not in roles and suspects:
        raise InputError(
            f"{table.name} has several rows for a period, but no known item column. If "
            f"{table.listed(suspects)} tells items apart, name it with --item-column; "
            "if the rows are to be added up, remove it"
        )
    note(f"{table.name}: added {counted(merged, 'row')} to others of the same item and period")


def _term(table: Table, role: str, values: Vector, cell_of: Integers, present: FlagMatrix) -> Matrix:
    total = _add_up(cell_of, np.nan_to_num(values), present.shape)
    count = _add_up(cell_of, ~np.isnan(values), present.shape)
    if role in FLOW_TERMS:
        return np.where((count > 0) | ~present, total, np.nan)
    column = np.full(present.size, np.nan)
    column[cell_of[~np.isnan(values)]] = values[~np.isnan(values)]
    stated = column.reshape(present.shape)
    if len(differing := table.rows[np.abs(values - column[cell_of]) > 0]):
        note(f"{table.name}: took the mean {role} where a period's rows differ, as in row {differing[0] + 1}")
        stated = np.where(count > 1, total / np.maximum(count, 1), stated)
    # A period without a row goes on as the one before; a blank cell leaves it to the items file or the flag.
    return np.where(present, stated, fill_gaps(stated))
