"""Reads the columns that say which item and period a row is about."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from lotframe.model.arrays import Flags, Integers
from lotframe.reading.dates import TIME_OF_DAY
from lotframe.reading.headings import MENTIONS_TOTAL
from lotframe.reading.periods import Labels
from lotframe.reading.table import Table, encode

UNNAMED = "1"

_LABEL_COLUMNS = 12


class Keys(NamedTuple):
    """The distinct items of a table, in the order they appear."""

    items: list[str]
    locations: list[str] | None
    of_rows: Integers


def identity(code: str) -> str:
    """The same for codes that look the same, whatever kind of space or accent they were typed with."""
    return code if code.isascii() else unicodedata.normalize("NFC", re.sub("[\u00a0\u202f]", " ", code))


def read_keys(table: Table, item: int | None, location: int | None) -> Keys:
    items, of_rows = [UNNAMED], np.zeros(len(table.rows), np.int64)
    if item is not None:
        items, of_rows = _codes(table, item)
    if location is None:
        return Keys(items, None, of_rows)
    locations, places = _codes(table, location)
    pairs, of_rows = encode(pl.Series(of_rows * len(locations) + places))
    split = [divmod(pair, len(locations)) for pair in pairs.to_list()]
    return Keys([items[k] for k, _ in split], [locations[k] for _, k in split], of_rows)


def read_labels(table: Table, period: int, year: int | None = None) -> tuple[Labels, Integers]:
    """The distinct periods of a column, and each row's place among them."""
    cells, heading = _required(table, period), table.headings[period]
    if year is not None and not cells.str.contains(r"\d{4}").any():
        mark = {"w": "W", "q": "Q"}.get(heading[:1].lower(), "")
        cells = _required(table, year) + " " + cells.str.replace(r"^(\d+)$", f"{mark}${{1}}")
    stamped, places = encode(cells)
    distinct, merged = encode(stamped.str.replace(TIME_OF_DAY, ""))
    places = merged[places]

    def refuse(wrong: list[int], fault: str) -> None:
        if wrong:
            table.refuse(table.rows[np.isin(places, wrong)], period, fault)

    return Labels(distinct.to_list(), table.name, heading, refuse), places


def without_clutter(table: Table, keys: Sequence[int], period: int | None = None) -> Table:
    """Without repeats of the header, remarks below the table, and totals that lack a key or a `period`."""
    if not len(table.rows) or not keys:
        return table
    repeated = np.ones(len(table.rows), dtype=bool)
    for column in list(table.headings)[:3]:
        repeated &= (table.column(column).fill_null("") == table.headings[column]).to_numpy()
    table = table.without(repeated, "a repeat of the header")

    table = table.without(_totals(table, keys, period), "a total")
    return table.without(_remarks(table), "a remark")


def _totals(table: Table, keys: Sequence[int], period: int | None) -> Flags:
    totals = np.zeros(len(table.rows), dtype=bool)
    if period is not None:
        labels = table.column(period)
        words = labels.unique().drop_nulls()
        totals |= (
            labels.is_in(words.filter(words.str.contains(MENTIONS_TOTAL)).to_list())
            .fill_null(False)
            .to_numpy()
        )
    unkeyed = np.flatnonzero(~np.all([table.grid.filled[table.rows, key] for key in keys], axis=0))
    for column in list(table.headings)[:_LABEL_COLUMNS] if len(unkeyed) else ():
        cells = table.grid.block(table.rows[unkeyed], [column])
        totals[unkeyed] |= cells.str.contains(MENTIONS_TOTAL).fill_null(False).to_numpy()
    return totals


def _remarks(table: Table) -> Flags:
    """A lone cell in the last rows may be an item without figures. A remark is set apart, or is no code."""
    remarks = np.zeros(len(table.rows), dtype=bool)
    for place in range(len(table.rows) - 1, 0, -1):
        text, *others = filter(None, table.grid.row(table.rows[place]))
        if others or len(table.headings) == 1:
            break
        words, apart = len(text.split()), table.rows[place] - table.rows[place - 1] > 1
        if not any(map(str.isalnum, text)) or words > 3 or (words > 1 and (apart or ":" in text)):
            remarks[place:] = any(map(str.isalpha, text[:3])) or not any(map(str.isdigit, text))
    return remarks


def _required(table: Table, column: int) -> pl.Series:
    cells = table.column(column)
    if cells.null_count():
        table.refuse(table.rows[cells.is_null().to_numpy()], column, "is blank")
    return cells


def _codes(table: Table, column: int) -> tuple[list[str], Integers]:
    typed, places = encode(_required(table, column))
    # ="00123" is how exports keep Excel from dropping the zeros.
    typed = typed.str.replace(r'^="(.+)"$', "$1")
    _, merged = encode(pl.Series([identity(code) for code in typed], dtype=pl.String))
    return typed.gather(np.unique(merged, return_index=True)[1]).to_list(), merged[places]
