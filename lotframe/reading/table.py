"""Finds a grid's header and body, and names its cells in messages."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import polars as pl
from attrs import evolve, frozen

from lotframe.errors import InputError, counted, listing, note, unknown
from lotframe.model.arrays import Flags, Integers
from lotframe.reading.file_format import FileFormat
from lotframe.reading.grid import NUMBER, Grid, column_letters
from lotframe.reading.header import find_header
from lotframe.reading.headings import plain, precedence, role_of

_SHOWN_CELLS = 8


@frozen(eq=False)
class Table:
    """The part of a grid that holds data."""

    grid: Grid
    format: FileFormat
    header: int | None
    headings: dict[int, str]
    """Of each column that is not empty."""
    rows: Integers

    @classmethod
    def of(cls, grid: Grid, file_format: FileFormat) -> Table:
        rows, columns = np.flatnonzero(grid.filled.any(axis=1)), np.flatnonzero(grid.filled.any(axis=0))
        header, texts = find_header(grid, rows, file_format)
        if not header:
            return cls(grid, file_format, None, dict.fromkeys(columns.tolist(), ""), rows)
        if titles := int((rows < header[0]).sum()):
            note(f"{grid.name}: skipped {counted(titles, 'row')} above the header in row {header[0] + 1}")
        headings = {
            column: texts[column] for column in np.flatnonzero(grid.filled[header[0] :].any(axis=0)).tolist()
        }
        return cls(grid, file_format, header[-1], headings, rows[rows > header[-1]])

    @property
    def name(self) -> str:
        return self.grid.name

    def column(self, column: int) -> pl.Series:
        return self.grid.block(self.rows, [column])

    def looks_numeric(self, column: int) -> bool:
        """Whether most of the column's first values are numbers."""
        cells = self.grid.block(self.rows[:1000], [column]).drop_nulls()
        return 2 * cells.str.contains(NUMBER).sum() >= len(cells)

    def find(self, role: str, chosen: str | None = None, taken: Iterable[int | None] = ()) -> int | None:
        """The column that the user has `chosen` for a role, or else the one whose heading stands for it."""
        used = set(taken)
        free = {column: heading for column, heading in self.headings.items() if column not in used}
        if chosen is not None:
            found = [column for column, heading in free.items() if plain(heading) == plain(chosen)]
            if not found:
                raise unknown(f"column of {self.name}", chosen, filter(None, free.values()))
            found = [column for column in found if free[column].casefold() == chosen.casefold()] or found
        else:
            found = [column for column, heading in free.items() if role_of(heading) == role]
            if len(found) > 1:
                highest = max(precedence(free[column], role) for column in found)
                found = [column for column in found if precedence(free[column], role) == highest]
                if len(found) == 1:
                    return self.taken_as(role, found[0])
        if len(found) > 1:
            flagged = role in ("item", "location", "period", "demand") and chosen is None
            advice = f"choose with --{role}-column, or rename the others" if flagged else "keep one"
            raise InputError(f"{self.name}: {self.listed(found)} could each be the {role}; {advice}")
        return found[0] if found else None

    def taken_as(self, role: str, column: int) -> int:
        """The column, with a note that it was chosen for this role, unless it has no heading."""
        if self.headings[column]:
            note(f"{self.name}: took {self.listed([column])} as the {role}")
        return column

    def without(self, dropped: Flags, what: str) -> Table:
        """Without some rows, saying so."""
        if not dropped.any():
            return self
        note(f"{self.name}: skipped {what} in row {listing((self.rows[dropped][:1000] + 1).tolist())}")
        return evolve(self, rows=self.rows[~dropped])

    def ignore(self, columns: Sequence[int], advice: str = "") -> None:
        """Say that columns go unused. Values under no heading are a sign of a split cell, and are refused."""
        first = min(column for column, heading in self.headings.items() if heading)
        hint = "; is a comma in a number not quoted?" if self.grid.delimiter == "," else ""
        for column in columns:
            if not self.headings[column] and column > first and self.looks_numeric(column):
                rows = self.rows[self.grid.filled[self.rows, column]]
                self.refuse(rows, column, f"stands under no heading{hint}")
        if columns:
            note(f"{self.name}: ignored {self.listed(columns)}{advice}")

    def refuse_merged(self, columns: Sequence[int]) -> None:
        """A merged item or cost holds for all its rows, but a quantity would count once for each."""
        if self.grid.merged is not None:
            rows, places = self.grid.merged.T
            wrong = np.isin(rows, self.rows) & np.isin(places, columns) & self.grid.filled[rows, places]
            self.refuse(rows[wrong], places[wrong], "is merged with the cell above; give each row its own")

    def listed(self, columns: Sequence[int]) -> str:
        names = [repr(self.headings[c]) if self.headings[c] else column_letters(c) for c in columns]
        return f"column{'s' * (len(names) > 1)} {listing(names, most=8)}"

    def refuse(self, rows: Any, columns: Any, faults: str | Callable[[int], str]) -> None:
        """Raise one error that names these cells, if there are any."""
        rows, columns = np.broadcast_arrays(np.atleast_1d(rows), columns)
        lines = []
        for index in np.lexsort((columns, rows))[:_SHOWN_CELLS].tolist():
            row, column = int(rows[index]), int(columns[index])
            text = self.grid.block(np.array([row]), [column])[0]
            heading = f" ({self.headings[column]})" if self.headings[column] and row != self.header else ""
            fault = faults if isinstance(faults, str) else faults(index)
            content = f"{text[:60]!r} " if text else ""
            lines.append(f"row {row + 1}, column {column_letters(column)}{heading}: {content}{fault}")
        if len(rows) > len(lines):
            lines.append(f"and {len(rows) - len(lines):,} more")
        if len(lines) == 1:
            raise InputError(f"{self.name}, {lines[0]}")
        if lines:
            raise InputError("\n  ".join([f"{self.name} has {len(rows):,} bad cells:", *lines]))


def encode(cells: pl.Series) -> tuple[pl.Series, Integers]:
    """The distinct values in order of first appearance, and each cell's place among them."""
    distinct = cells.unique(maintain_order=True)
    places = cells.replace_strict(distinct, pl.int_range(len(distinct), eager=True), return_dtype=pl.Int64)
    return distinct, places.to_numpy()
