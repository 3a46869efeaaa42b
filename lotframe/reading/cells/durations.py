"""Reads lead times that bring their own unit, such as '14 days' or '2W'."""

import re

import numpy as np

from lotframe.model.arrays import Vector
from lotframe.reading.cells.table import Table
from lotframe.reading.vocabulary.headings import read_heading

DAYS_IN = {"days": 1.0, "weeks": 7.0, "months": 365 / 12}

_LETTERS = {"d": "days", "t": "days", "j": "days", "w": "weeks", "m": "months"}
_DURATION = re.compile(r"<?(\d{1,6}(?:[.,]\d{1,2})?)\s*([^\W\d]+)\.?>?")


def has_unit(text: str) -> bool:
    return _days(text) is not None


def holds_durations(table: Table, column: int) -> bool:
    cells = table.column(column).drop_nulls().head(1000)
    return any(map(has_unit, cells.unique()))


def read_days(table: Table, column: int) -> Vector:
    """Each row's duration in days, and NaN where blank."""
    cells = table.column(column)
    days = {text: 0.0 if text == "0" else _days(text) for text in cells.drop_nulls().unique()}
    values = np.array([days.get(text) for text in cells], dtype=np.float64)
    wrong = np.isnan(values) & cells.is_not_null().to_numpy()
    table.refuse(table.rows[wrong], column, "is not a number of days, weeks or months, as others there are")
    return values


def _days(text: str) -> float | None:
    match = _DURATION.fullmatch(text)
    if match is None:
        return None
    word = read_heading(match[2])
    for unit, days in DAYS_IN.items():
        if _LETTERS.get(match[2].lower()) == unit or word.says_only(unit, unit.removesuffix("s")):
            return float(match[1].replace(",", ".")) * days
    return None
