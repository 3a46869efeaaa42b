"""Reads the table of open orders."""

from typing import Any

import numpy as np

from lotframe.errors import InputError, counted, listing, note
from lotframe.model.arrays import Matrix
from lotframe.model.demand import Demand
from lotframe.model.open_orders import OpenOrders
from lotframe.reading.file_format import FileFormat
from lotframe.reading.headings import is_order_date
from lotframe.reading.keys import read_keys, read_labels, without_clutter
from lotframe.reading.matching import find_column, key_columns, match
from lotframe.reading.numbers import read_numbers
from lotframe.reading.periods import locate
from lotframe.reading.sources import open_grid
from lotframe.reading.table import Table


def read_receipts(source: Any, demand: Demand, first: int, file_format: FileFormat) -> Matrix:
    """What arrives, as items x periods. An order that was due before period `first` arrives in it."""
    orders = read_open_orders(source, demand, file_format)
    if overdue := int((orders.due < first).sum()):
        note(f"took {counted(overdue, 'overdue order')} to arrive in the first planned period")
    kept = orders.due < demand.periods
    if beyond := int((~kept).sum()):
        note(f"skipped {counted(beyond, 'order')} due after the last period")
    receipts = np.zeros(demand.values.shape)
    np.add.at(receipts, (orders.rows[kept], np.maximum(orders.due[kept], first)), orders.quantities[kept])
    return receipts


def read_open_orders(source: object, demand: Demand, file_format: FileFormat) -> OpenOrders:
    table = Table.of(open_grid(source, "receipts", file_format, demand.source), file_format)
    columns = key_columns(table, demand)
    period, quantity = _due_and_quantity(table)
    if columns.location is None and len(set(demand.items)) < len(demand.items):
        raise InputError(
            f"{table.name} needs a location column, as the demand has items at several locations"
        )
    table.ignore([column for column in table.headings if column not in {*columns, period, quantity}])
    table = without_clutter(table, [*columns.found, period], period)
    if not len(table.rows):
        return OpenOrders(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

    keys = read_keys(table, *columns)
    row_of = {place: row for row, place in enumerate(match(keys, demand))}
    if strangers := [repr(item) for place, item in enumerate(keys.items) if place not in row_of]:
        note(f"{table.name}: skipped the open orders of {listing(strangers)}, which the demand does not have")
    rows = np.array([row_of.get(place, -1) for place in range(len(keys.items))])[keys.of_rows]
    labels, places = read_labels(table, period)
    due = locate(labels, demand.calendar, file_format)[places]
    table.refuse_merged([quantity])
    amounts = read_numbers(table, [quantity])[:, 0]
    table.refuse(table.rows[np.isnan(amounts)], quantity, "is blank")

    kept = rows >= 0
    return OpenOrders(rows[kept], due[kept], amounts[kept])


def _due_and_quantity(table: Table) -> tuple[int, int]:
    """The columns of when an order arrives, not when it was placed, and of how much is still to come."""
    period = find_column(table, "period")
    if period is not None and is_order_date(table.headings[period]):
        period = table.find("period", taken=[period])
    found = (table.find(role) for role in ("open_quantity", "receipts"))
    quantity = next((column for column in found if column is not None), None)
    quantity = find_column(table, "demand") if quantity is None else quantity
    if period is None or quantity is None:
        raise InputError(
            f"{table.name} has no {'due date' if period is None else 'quantity'} among its "
            f"{table.listed(list(table.headings))}; head the columns item, due date and quantity"
        )
    return period, quantity
