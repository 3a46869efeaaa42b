"""Reads a polars or pandas frame, or a mapping of columns, without needing pandas or pyarrow."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from attrs import evolve

from lotframe.errors import InputError
from lotframe.reading.recognising import counts_from_zero, holds_labels
from lotframe.reading.sources.grid import Grid, check_grid_size
from lotframe.reading.vocabulary.signs import role_of


class Column(NamedTuple):
    heading: str
    values: pl.Series


def frame_grid(name: str, frame: object) -> Grid:
    try:
        return columns_grid(name, _columns(frame))
    except (pl.exceptions.PolarsError, TypeError) as error:
        raise InputError(f"{name} cannot be read as a table: {error}") from None


def columns_grid(name: str, columns: Sequence[Column]) -> Grid:
    """A grid with the headings in its first row."""
    check_grid_size(name, max((len(column.values) for column in columns), default=0), len(columns))
    texts = [pl.concat([pl.Series([column.heading]), _text(column.values)]) for column in columns]
    grid = Grid.of(name, texts)
    numeric = np.array([column.values.dtype.is_numeric() for column in columns])
    return evolve(grid, headed=True, typed=np.broadcast_to(numeric, grid.filled.shape))


def has_key(columns: Sequence[Column]) -> bool:
    """Whether a column names the rows, so that an index of whole numbers is no more than row numbers."""
    if not all(column.values.dtype.is_numeric() for column in columns):
        return True
    return any(role_of(column.heading) in ("item", "period") for column in columns)


def label_of(value: Any) -> str:
    """As text. A pandas period is named by its first day, unless it is a calendar month or quarter."""
    spans = hasattr(value, "start_time") and value.freqstr not in ("M", "Q-DEC")
    return str(value.start_time.date() if spans else value)


def _columns(frame: Any) -> list[Column]:
    if hasattr(frame, "iloc"):
        return _of_pandas_series(frame) if frame.ndim == 1 else _of_pandas_frame(frame)
    if isinstance(frame, Mapping):
        frame = pl.DataFrame({str(heading): values for heading, values in frame.items()}, strict=False)
    if not isinstance(frame, pl.DataFrame | pl.LazyFrame):
        raise TypeError(f"it is a {type(frame).__name__}, not a path or a frame")
    return [Column(values.name, values) for values in frame.lazy().collect().get_columns()]


def _of_pandas_frame(frame: Any) -> list[Column]:
    if frame.columns.nlevels > 1:
        raise TypeError("its columns have several levels")
    columns = [Column(label_of(heading), _from_pandas(values)) for heading, values in frame.items()]
    index = frame.index
    if not holds_labels(index) and (counts_from_zero(index) or has_key(columns)):
        return columns
    levels = [
        Column("" if name is None else label_of(name), _from_pandas(index.get_level_values(level)))
        for level, name in enumerate(index.names)
        if name not in frame.columns
    ]
    return levels + columns


def _of_pandas_series(series: Any) -> list[Column]:
    """A Series has no column of its own that could hold the periods or the items, so its index does."""
    demand = Column("demand", _from_pandas(series))
    index = series.index
    if not holds_labels(index):
        return [demand]
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    dated = [
        k for k, labels in enumerate(levels) if labels.dtype.kind == "M" or hasattr(labels, "start_time")
    ]
    usual = ["item", "location", *[""] * len(levels)][: len(levels) - 1]
    usual.insert(dated[0] if dated else len(usual), "period")
    headings = [
        spare if name is None else label_of(name) for name, spare in zip(index.names, usual, strict=True)
    ]
    return [*map(Column, headings, map(_from_pandas, levels)), demand]


def _from_pandas(values: Any) -> pl.Series:
    if str(values.dtype).startswith("period"):
        places, distinct = values.factorize()
        return pl.Series([*map(label_of, distinct), None], dtype=pl.String).gather(places)
    array = values.to_numpy()
    if array.dtype.kind in "fiu":
        return pl.Series(array, nan_to_null=True)
    cells = zip(values.astype(str), values.isna(), strict=True)
    return pl.Series([None if blank else text for text, blank in cells], dtype=pl.String)


def _text(column: pl.Series) -> pl.Series:
    """What has no text is shown by its type. That is a bad cell only if its column is used."""
    if column.dtype.is_nested() or column.dtype in (pl.Object, pl.Duration):
        return pl.repeat(f"({column.dtype.base_type()})", len(column), eager=True).alias("")
    text = column.cast(pl.String, strict=column.dtype != pl.Binary).alias("")
    return text.str.strip_suffix(".0") if column.dtype.is_float() else text
