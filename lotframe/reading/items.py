"""Reads the table with a row for each item."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotframe.errors import InputError, counted, listing, note
from lotframe.model.arrays import Matrix
from lotframe.model.demand import Demand
from lotframe.model.item_table import ItemRequest, ItemTable
from lotframe.model.terms import COST_TERMS, ITEM_TERMS
from lotframe.reading.file_format import FileFormat
from lotframe.reading.headings import TOTAL, plain
from lotframe.reading.keys import read_keys, without_clutter
from lotframe.reading.matching import key_columns, match
from lotframe.reading.sources import open_grid
from lotframe.reading.table import Table
from lotframe.reading.terms import ITEM_ROLES, find_terms, read_figures


def read_items(source: Any, demand: Demand, file_format: FileFormat, optional: bool) -> dict[str, Matrix]:
    """Each term as items x 1, NaN where blank. An item may be missing only if the table is `optional`."""
    return dict(_read_one(source, demand, file_format, ItemRequest(every_item=not optional)).terms)


def read_item_table(
    sources: Sequence[object], demand: Demand, file_format: FileFormat, request: ItemRequest
) -> ItemTable:
    tables = [_read_one(source, demand, file_format, request) for source in sources]
    headings = {plain(heading) for table in tables for heading in table.carried}
    if absent := [repr(heading) for heading in request.carried if plain(heading) not in headings]:
        raise InputError(f"no items file has the column {listing(absent)}")
    return ItemTable(
        demand,
        {name: values for table in tables for name, values in table.terms.items()},
        {name: values for table in tables for name, values in table.numbers.items()},
        {name: values for table in tables for name, values in table.carried.items()},
        next((table.groups for table in tables if table.groups is not None), None),
    )


def _read_one(source: object, demand: Demand, file_format: FileFormat, request: ItemRequest) -> ItemTable:
    table = Table.of(open_grid(source, "items", file_format), file_format)
    columns = key_columns(table, demand)
    terms = find_terms(table, ITEM_ROLES + ("shortage_cost", "service_level") * request.shortages, columns)
    headed = {plain(heading): column for column, heading in table.headings.items()}
    asked = {name: headed[plain(name)] for name in request.numbers if plain(name) in headed}
    carried = [headed[plain(heading)] for heading in request.carried if plain(heading) in headed]
    group = table.find("group")
    known = ", ".join((*COST_TERMS, *ITEM_TERMS))
    if not (terms or asked or carried or group) or not len(table.rows):
        raise InputError(f"{table.name} needs a row for each item, and at least one of the columns {known}")
    unused = [
        column
        for column in table.headings
        if column not in {*columns, *terms.values(), *asked.values(), *carried, group}
    ]
    table.ignore(unused, f"; the known ones are {known}" if any(map(table.looks_numeric, unused)) else "")
    table = without_clutter(table, columns.found)
    if columns.item is not None:
        names = table.column(columns.item)
        totals = names.str.contains(TOTAL) & ~names.is_in(list(demand.items))
        table = table.without(totals.fill_null(False).to_numpy(), "a total")

    keys = read_keys(table, *columns)
    repeats = np.bincount(keys.of_rows)[keys.of_rows] > 1
    table.refuse(table.rows[repeats], (columns.found or [min(table.headings)])[0], "is listed more than once")
    places = np.array(match(keys, demand))
    if missing := [repr(demand.name(row)) for row in np.flatnonzero(places < 0).tolist()]:
        message = f"{table.name} has no row for item {listing(missing)}"
        if request.every_item:
            raise InputError(message)
        note(f"{message}; the values given for all items apply")
    if spare := len(keys.items) - len(np.unique(places[places >= 0])):
        note(f"{table.name}: skipped {counted(spare, 'item')} that the demand does not have")
    values = read_figures(table, terms | asked, [], demand.calendar)[1] if terms or asked else {}
    if "on_hand" in values and np.bincount(places[places >= 0], minlength=1).max() > 1:
        note(f"{table.name} has no location, so each of an item's locations starts with all of its stock")
    lined_up = {role: np.append(value, np.nan)[places] for role, value in values.items()}

    def texts(column: int) -> list[str | None]:
        cells = [*table.column(column).to_list(), None]
        return [cells[place] for place in places]

    return ItemTable(
        demand,
        {role: value[:, None] for role, value in lined_up.items() if role not in asked},
        {name: lined_up[name] for name in asked},
        {table.headings[column]: texts(column) for column in carried if column is not None},
        None if group is None else texts(group),
    )
