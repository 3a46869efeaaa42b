"""Finds a grid's header, which may take two rows."""

import itertools
import re

import numpy as np
import polars as pl

from lotframe.model.arrays import Integers
from lotframe.reading.dates import stamp_of
from lotframe.reading.file_format import FileFormat
from lotframe.reading.grid import NUMBER, Grid
from lotframe.reading.headings import plain, role_of

_SEARCHED_ROWS = 50


def find_header(grid: Grid, rows: Integers, file_format: FileFormat) -> tuple[range, list[str]]:
    """The header's rows among the filled `rows`, which are none if it has no header, and each heading."""
    row = 0 if grid.headed else _header_row(grid, rows[:_SEARCHED_ROWS], file_format)
    if row is None:
        return range(0), []
    texts = grid.row(row)
    if grid.merged is not None and row + 1 in grid.merged[:, 0]:
        below = grid.row(row + 1)
        dated = [upper if stamp_of(upper, "dmy") or stamp_of(upper, "mdy") else "" for upper in texts]
        joined = [date or lower or upper for date, lower, upper in zip(dated, below, texts, strict=True)]
        return range(row, row + 2), _with_years(texts, joined) or joined
    if row and (joined := _with_years(grid.row(row - 1), texts)):
        return range(row - 1, row + 1), joined
    return range(row, row + 1), texts


def _with_years(upper: list[str], lower: list[str]) -> list[str]:
    """The headings, if the upper row gives years that put the months, weeks or quarters in order."""
    headings, stamps, year = [], [], ""
    for above, text in zip(upper, lower, strict=True):
        year = above if re.fullmatch(r"\d{4}", above) else "" if above else year
        stamp = stamp_of(f"{text} {year}", "dmy") if year and text[:1].isalpha() else None
        headings.append(f"{text} {year}" if stamp else text or above)
        stamps += [stamp] if stamp else []
    alike = (stamp.date for stamp in stamps if stamp.kind == stamps[0].kind)
    return headings if stamps and all(one < other for one, other in itertools.pairwise(alike)) else []


def _header_row(grid: Grid, rows: Integers, file_format: FileFormat) -> int | None:
    """The first row that is as wide as the table, and better still one that has known headings."""
    filled = grid.filled[rows]
    counts = filled.sum(axis=1)
    texts = (
        [grid.row(row) for row in rows.tolist()]
        if grid.filled.shape[1] < 1000
        else [grid.row(r)[:100] for r in rows[:8]]
    )
    if (counts == 1).all() or len(rows) == 1:
        numeric = [bool(pl.Series([t for t in row if t]).str.contains(NUMBER).all()) for row in texts]
        first = numeric.index(True) if any(numeric) else len(texts)
        known = [k for k in range(first) if any(map(role_of, texts[k]))]
        return None if first == 0 else int(rows[known[0] if known else first - 1 if any(numeric) else 0])
    named = {plain(name) for key, name in file_format.chosen().items() if key.endswith("_column")}
    roles = [sum(bool(role_of(text)) or plain(text) in named for text in row if text) for row in texts]
    # A cross table may leave its corner blank, and its body may be sparse.
    width = max(2, int(np.median(counts[len(counts) // 2 :])))
    corner = ~filled[:, filled.any(axis=0).argmax()]
    wide = [k for k in range(len(texts)) if counts[k] >= 2 and counts[k] + corner[k] >= width]
    if max(roles) >= 2:
        return int(rows[roles.index(max(roles))])
    fullest = [k for k in wide if roles[k] and counts[k] == counts.max()]
    return int(rows[(fullest or [k for k in wide if counts[k] > 2 or counts.max() == 2] or wide or [0])[0]])
