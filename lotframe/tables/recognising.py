"""Tells a table from an array, without importing pandas or polars."""

import os
from collections.abc import Mapping
from typing import Any


def is_table(source: Any) -> bool:
    """A path, a dictionary of columns, a polars frame, or a pandas object that has labels."""
    if isinstance(source, str | os.PathLike | Mapping) or hasattr(source, "collect_schema"):
        return True
    return hasattr(source, "iloc") and any(map(holds_labels, source.axes))


def is_pandas_series(source: Any) -> bool:
    return hasattr(source, "iloc") and source.ndim == 1


def holds_labels(index: Any) -> bool:
    """A pandas index that is a plain count is no data; any other holds items or periods."""
    return index.name is not None or index.dtype.kind not in "iu"
