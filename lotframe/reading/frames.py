"""Reads a polars or pandas frame, or a mapping of columns, without needing pandas or pyarrow."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from lotframe.errors import InputError
from lotframe.reading.grid import Grid, check_grid_size
from lotframe.reading.headings import role_of
from lotframe.reading.recognising import counts_from_zero, holds_labels


def frame_grid(name: str, frame: Any) -> Grid:
    try:
        headings, columns = _columns(frame)
        check_grid_size(name, max(map(len, columns), default=0), len(columns))
        texts = [
            pl.concat([pl.Series([label_of(head)]), _text(column)])
            for head, column in zip(headings, columns, strict=True)
        ]
    except (pl.exceptions.PolarsError, TypeError) as error:
        raise InputError(f"{name} cannot be read as a table: {error}") from None
    return Grid.of(name, texts, headed=True)


def _columns(frame: Any) -> tuple[list[Any], list[pl.Series]]:
    if hasattr(frame, "iloc"):
        parts = _index_columns(frame) + ([("demand", frame)] if frame.ndim == 1 else list(frame.items()))
        if frame.ndim > 1 and frame.columns.nlevels > 1:
            raise TypeError("its columns have several levels")
        return [heading for heading, _ in parts], [_from_pandas(values) for _, values in parts]
    if isinstance(frame, Mapping):
        frame = pl.DataFrame({str(heading): values for heading, values in frame.items()}, strict=False)
    if not isinstance(frame, pl.DataFrame | pl.LazyFrame):
        raise TypeError(f"it is a {type(frame).__name__}, not a path or a frame")
    frame = frame.lazy().collect()
    return frame.columns, frame.get_columns()


def _index_columns(frame: Any) -> list[tuple[Any, Any]]:
    index = frame.index
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    if frame.ndim == 1:
        # A Series has no column of its own that could hold the periods or the items.
        usual = ["item", "location", *[""] * len(levels)][: len(levels) - 1]
        dated = (
            k for k, labels in enumerate(levels) if labels.dtype.kind == "M" or hasattr(labels, "start_time")
        )
        usual.insert(next(dated, len(usual)), "period")
        names = [spare if name is None else name for name, spare in zip(index.names, usual, strict=True)]
        return list(zip(names, levels, strict=True)) if holds_labels(index) else []
    keyed = any(
        kind.kind not in "fiu" or role_of(str(heading)) in ("item", "period")
        for heading, kind in frame.dtypes.items()
    )
    if not holds_labels(index) and (keyed or counts_from_zero(index)):
        return []
    named = zip(index.names, levels, strict=True)
    return [("" if name is None else name, labels) for name, labels in named if name not in frame.columns]


def label_of(value: Any) -> str:
    """As text. A pandas period is named by its first day, unless it is a calendar month or quarter."""
    spans = hasattr(value, "start_time") and value.freqstr not in ("M", "Q-DEC")
    return str(value.start_time.date() if spans else value)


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
    if column.dtype.is_nested():
        raise TypeError(f"the column {column.name!r} holds lists")
    text = column.cast(pl.String).alias("")
    return text.str.strip_suffix(".0") if column.dtype.is_float() else text
