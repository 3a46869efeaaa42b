"""Tells a table from an array, without importing pandas or polars."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from lotframe.errors import note


def is_table(source: Any) -> bool:
    """A path, a dictionary of columns, a polars frame, or a pandas object that has labels."""
    if isinstance(source, str | os.PathLike | Mapping) or hasattr(source, "collect_schema"):
        return True
    if is_pandas_series(source):
        return holds_labels(source.index)
    return hasattr(source, "iloc") and not all(map(counts_from_zero, source.axes))


def is_pandas_series(source: Any) -> bool:
    return hasattr(source, "iloc") and source.ndim == 1


def holds_labels(index: Any) -> bool:
    """Whole numbers under no name may be no more than the row numbers that filtering or sorting left."""
    return index.name is not None or index.dtype.kind not in "iu"


def counts_from_zero(index: Any) -> bool:
    return not holds_labels(index) and np.array_equal(index, np.arange(len(index)))


def by_position(values: Any, name: str) -> Any:
    """`values`, with a note if they come with an index that is not used."""
    if is_pandas_series(values) and not counts_from_zero(values.index):
        note(f"took the {name} in the order given; to go by its index, give the index a name")
    return values


def several(sources: object) -> list[object]:
    """None, one or several tables, as a list."""
    if sources is None:
        return []
    return list(sources) if isinstance(sources, list | tuple) else [sources]
