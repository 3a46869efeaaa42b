"""Reads cells that say yes or no."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from lotframe.model.arrays import Matrix
from lotframe.reading.cells.looks import flag_of, rough_numbers
from lotframe.reading.cells.table import Table


def rough_flags(cells: pl.Series) -> pl.Series:
    """1 for a word such as 'yes' or a number above 0, 0 for their opposites, and null for anything else."""
    distinct = cells.drop_nulls().unique()
    if distinct.is_empty():
        return cells.cast(pl.Float64)
    numbers = pl.Series(rough_numbers(distinct), nan_to_null=True)
    words = pl.Series([flag_of(text) for text in distinct], dtype=pl.Boolean)
    values = words.fill_null(numbers > 0).cast(pl.Float64)
    return cells.replace_strict(distinct, values, default=None, return_dtype=pl.Float64)


def read_flags(table: Table, columns: Sequence[int]) -> Matrix:
    """The body's rows x `columns`: 1 for yes, 0 for no, and NaN where blank."""
    cells = table.grid.block(table.rows, columns)
    values = rough_flags(cells)
    shape = len(columns), len(table.rows)
    places, rows = np.nonzero((values.is_null() & cells.is_not_null()).to_numpy().reshape(shape))
    table.refuse(
        table.rows[rows], np.asarray(columns)[places], "is not true or false, yes or no, or a number"
    )
    return values.to_numpy().reshape(shape).T
