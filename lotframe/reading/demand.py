"""Works out a demand table's layout, and reads it."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve

from lotframe.errors import InputError
from lotframe.model.calendar import Numbered
from lotframe.model.demand import Demand
from lotframe.reading.entries import Entries, assemble, counted_demand
from lotframe.reading.file_format import FileFormat
from lotframe.reading.headings import is_total, role_of
from lotframe.reading.keys import UNNAMED
from lotframe.reading.long import long_entries
from lotframe.reading.numbers import read_numbers
from lotframe.reading.periods import is_period
from lotframe.reading.recognising import is_pandas_series
from lotframe.reading.sheets import mention_sheets
from lotframe.reading.sources import open_grid
from lotframe.reading.table import Table
from lotframe.reading.wide import items_in_columns, items_in_rows, shape_of


def read_demand(source: Any, file_format: FileFormat | None = None) -> Demand:
    """Demand from CSV, a workbook, Parquet, '-' for standard input, or a pandas or polars frame.

    The table may be long, wide either way round, or a bare column of numbers. Whatever is assumed or skipped
    is said in a `LotframeWarning`.
    """
    file_format = file_format or FileFormat()
    table = Table.of(open_grid(source, "demand", file_format), file_format)
    if not len(table.rows):
        raise InputError(f"{table.name} has a header but no rows")
    demand = assemble(table, _entries(table))
    if isinstance(source, str | os.PathLike):
        return evolve(demand, source=os.fspath(source))
    return evolve(demand, single=is_pandas_series(source) and source.index.nlevels == len(demand.items) == 1)


def read_demand_table(
    source: object, file_format: FileFormat, *, shortages: bool, unread: Sequence[str]
) -> Demand:
    demand = read_demand(source, file_format)
    if isinstance(source, str | os.PathLike):
        mention_sheets(Path(source), unread)
    return demand


def _entries(table: Table) -> Entries:
    if table.header is None and len(table.headings) > 1:
        return _one_row(table)
    roles = _key_columns(table)
    layout = table.format.layout
    rest = [column for column in table.headings if column not in roles.values()]
    if layout in (None, "long") and (demand := _demand_column(table, roles, rest)) is not None:
        return long_entries(table, _with_dates(table, roles, [c for c in rest if c != demand]), demand)
    if not rest or layout == "long" or (layout is None and "item" in roles and "period" in roles):
        found = table.listed(list(table.headings))
        raise InputError(f"{table.name} has no demand among its {found}; name it with --demand-column")
    if (layout or _orientation(table, roles, rest)) == "items-in-columns":
        periods = {role: column for role, column in roles.items() if role in ("period", "year")}
        return items_in_columns(table, periods or {"period": table.taken_as("period", min(table.headings))})
    items = {role: column for role, column in roles.items() if role in ("item", "location")}
    if "item" not in items and not is_period(table.headings[rest[0]]):
        items["item"] = table.taken_as("item", min(set(table.headings) - set(items.values())))
    return items_in_rows(table, items)


def _one_row(table: Table) -> Entries:
    numbers = read_numbers(table, list(table.headings), demand=table.headings)
    blank = np.isnan(numbers)
    return Entries([UNNAMED], None, Numbered(), counted_demand(table, numbers), ~blank, blank, {})


def _key_columns(table: Table) -> dict[str, int]:
    chosen = {
        role: getattr(table.format, f"{role}_column") for role in ("item", "location", "period", "demand")
    }
    roles: dict[str, int | None] = {}
    # Columns that the user names come first, so that no synonym can claim them.
    for role in sorted([*chosen, "year"], key=lambda role: chosen.get(role) is None):
        if role != "demand" or chosen[role]:
            roles[role] = table.find(role, chosen.get(role), roles.values())
    if roles["period"] is None:
        roles["period"], roles["year"] = roles["year"], None
    return {role: column for role, column in roles.items() if column is not None and role != "demand"}


def _demand_column(table: Table, roles: dict[str, int], rest: list[int]) -> int | None:
    if table.format.demand_column:
        return table.find("demand", table.format.demand_column)
    # Beside a row of periods, "Units" or "Sales" describes the item.
    shapes = Counter(filter(None, (shape_of(table.headings[column]) for column in rest[:50])))
    if table.format.layout is None and "period" not in roles and max(shapes.values(), default=0) > 1:
        return None
    found = table.find("demand", taken=roles.values())
    if found is not None or len(rest) > 50:
        return found
    numeric = [
        c
        for c in rest
        if role_of(table.headings[c]) in (None, "forecast", "open_quantity") and table.looks_numeric(c)
    ]
    if len(table.headings) == 1 and not roles:
        numeric = rest
    elif len(numeric) != 1 or not ("period" in roles and len(rest) + len(roles) > 2):
        return None
    return table.taken_as("demand", numeric[0])


def _with_dates(table: Table, roles: dict[str, int], others: list[int]) -> dict[str, int]:
    """A column of dates gives the periods, even under an unknown heading."""
    dated = [
        c
        for c in others
        if "period" not in roles and not table.looks_numeric(c) and _are_dates(_sample(table, c))
    ]
    if len(dated) > 1:
        raise InputError(
            f"{table.name}: {table.listed(dated)} could each be the period; choose with --period-column"
        )
    if dated:
        return roles | {"period": table.taken_as("period", dated[0])}
    if "item" not in roles and "period" not in roles:
        texts = [
            c
            for c in others
            if not table.looks_numeric(c) and 1 < table.column(c).n_unique() < len(table.rows)
        ]
        if texts:
            raise InputError(
                f"{table.name}: if {table.listed(texts)} tells items apart, name it with --item-column"
            )
    return roles


def _orientation(table: Table, roles: dict[str, int], rest: list[int]) -> str:
    if "item" in roles or "period" in roles:
        return "items-in-rows" if "item" in roles else "items-in-columns"
    if len(table.rows) == 1 and is_period(table.headings[rest[0]]):
        return "items-in-rows"
    across, down = [table.headings[column] for column in rest[1:100]], _sample(table, rest[0])
    if not is_period(table.headings[rest[0]]):
        for are_periods in (_are_dates, _count_up):
            if are_periods(across) != are_periods(down):
                return "items-in-rows" if are_periods(across) else "items-in-columns"
    raise InputError(
        f"cannot tell the items from the periods in {table.name}. Give it a header row such as "
        "item,period,demand; name its columns with --item-column, --period-column and --demand-column; "
        "or give --layout"
    )


def _sample(table: Table, column: int) -> list[str]:
    return table.grid.block(table.rows[:100], [column]).drop_nulls().to_list()


def _are_dates(labels: Sequence[str]) -> bool:
    return 2 * sum(is_period(label) and not label.isdigit() for label in labels) > len(labels)


def _count_up(labels: Sequence[str]) -> bool:
    numbers = [
        re.fullmatch(r"(?i)(?:w|wk|week|p|period|t|m|month|day)?[ _]?(\d{1,6})", label)
        for label in labels
        if not is_total(label)
    ]
    return len(numbers) > 1 and all(numbers) and bool((np.diff([int(n[1]) for n in numbers if n]) == 1).all())
