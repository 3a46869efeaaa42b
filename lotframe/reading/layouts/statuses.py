"""Leaves out the lines that are plainly cancelled, and the orders that are plainly received."""

from collections.abc import Callable

import numpy as np
import polars as pl

from lotframe.errors import listing
from lotframe.model.arrays import Flags
from lotframe.reading import journal
from lotframe.reading.cells.flags import rough_flags
from lotframe.reading.cells.table import Table
from lotframe.reading.file_format import setting
from lotframe.reading.journal import Verdict, note
from lotframe.reading.layouts.filters import is_filtered
from lotframe.reading.roles.casting import Cast
from lotframe.reading.vocabulary.words import cell_words, plain, words_of

_MOST_STATUSES = 50
_LONGEST_STATUS = 4


def status_columns(cast: Cast) -> list[int]:
    """An export may have several, such as one for the order and one for its payment."""
    if "status" in cast.switched_off:
        return []
    columns = [one.column for one in cast.candidates("status")]
    if not cast.is_named("status"):
        free = [c for c in cast.scales.columns if c not in columns and c not in cast.roles.values()]
        columns += [column for column in free if _holds_statuses(cast, column)]
    for column in columns:
        journal.current().verdicts[column] = Verdict("status", "it says which lines count")
    return columns


def without_dead_lines(cast: Cast, table: Table, columns: list[int]) -> Table:
    """`columns` are those of statuses. One that the user filters by is left to the user."""
    for column in columns:
        if is_filtered(table, column):
            continue
        advice = f"; {cast.choices('status', [None])} keeps such lines"
        table = table.without(_cancelled(cast, table, column), "a cancelled line", advice)
        is_about_goods = not cast.scales.heading(column).says("paid", "document", "cancelled")
        if table.kind == "receipts" and is_about_goods:
            table = table.without(_saying(table, column, "received"), "a received order", advice)
        _tell_of_doubtful(cast, table, column)
    return table


def _holds_statuses(cast: Cast, column: int) -> bool:
    """Whether a column is one of statuses, whatever its heading."""
    content = cast.scales.content(column)
    if content.kind != "text" or len(content.distinct) > _MOST_STATUSES:
        return False
    heading = cast.scales.heading(column)
    if heading.says("name", "party", "item"):
        return False
    telling = cell_words("cancelled") | cell_words("received") | cell_words("status")
    return heading.says("status") or any(plain(text) in telling for text in content.distinct)


def _cancelled(cast: Cast, table: Table, column: int) -> Flags:
    if not cast.scales.heading(column).says("cancelled"):
        return _saying(table, column, "cancelled")
    content = cast.scales.content(column)
    cells = _carried_down(table, column)
    if content.kind == "dates":
        return np.asarray(cells.is_not_null().to_numpy())
    if content.kind == "numbers" and not content.binary:
        return np.zeros(len(table.rows), dtype=bool)
    ticked: Flags = (rough_flags(cells) == 1).fill_null(False).to_numpy()
    return ticked | _saying(table, column, "cancelled")


def _saying(table: Table, column: int, meaning: str) -> Flags:
    def says(words: list[str]) -> bool:
        return not cell_words(meaning).isdisjoint(words) and cell_words("hedging").isdisjoint(words)

    found = _statuses(table, column, says)
    if not found:
        return np.zeros(len(table.rows), dtype=bool)
    return np.asarray(_carried_down(table, column).is_in(found).fill_null(False).to_numpy())


def _statuses(table: Table, column: int, test: Callable[[list[str]], bool]) -> list[str]:
    distinct = table.column(column).drop_nulls().unique(maintain_order=True).head(1000)
    return [text for text in distinct if len(words_of(text)) <= _LONGEST_STATUS and test(words_of(text))]


def _carried_down(table: Table, column: int) -> pl.Series:
    """Shops write what concerns a whole order on its first line only, with the order's number in front."""
    cells = table.column(column)
    first = min(table.headings)
    if not cells.null_count() or first == column:
        return cells
    orders = table.column(first)
    further_line = (orders == orders.shift()).fill_null(False).to_numpy()
    # It is such a file only if several columns are filled on first lines, and never on further ones.
    filled = table.grid.filled
    order_wide = filled[table.rows[~further_line]].all(axis=0) & ~filled[table.rows[further_line]].any(axis=0)
    if order_wide.sum() < 2 or filled[table.rows[further_line], column].any():
        return cells
    return cells.gather(np.maximum.accumulate(np.where(further_line, 0, np.arange(len(cells)))))


def _tell_of_doubtful(cast: Cast, table: Table, column: int) -> None:
    def is_doubtful(words: list[str]) -> bool:
        doubtful = cell_words("doubtful") | cell_words("cancelled")
        is_partial = any(word.startswith(("part", "teil", "parc", "parz")) for word in words)
        if is_partial and (table.kind != "receipts" or "received" in cast.roles):
            return False
        return not doubtful.isdisjoint(words)

    if found := _statuses(table, column, is_doubtful):
        rule = f"{table.kind}.{table.headings[column]}!={','.join(found)}"
        shown = listing([repr(text) for text in found])
        advice = f"{setting(where=rule)} leaves them out"
        note(f"{table.name}: lines with the status {shown} count in full; {advice}")
