"""A quick look at what cells hold. It refuses nothing, and serves to weigh columns, not to read them."""

import re

import numpy as np
import polars as pl

from lotframe.model.arrays import Vector
from lotframe.reading.vocabulary.words import CURRENCY, cell_words, plain

_DIGITS = r"\d[\d.,' \u00a0\u202f\u2019]*([eE][-+]?\d+)?"
_SIGN = r"[-+(\u2212]?"
NUMBER = (
    rf"^{_SIGN}({CURRENCY} ?)?-?{_DIGITS} ?({CURRENCY}|%)?[-)]?$|^(?i:nan|-?inf)$|^-?\.\d+$|^[-\u2013\u2014]$"
)

_NUMBER = re.compile(NUMBER)


def is_number(text: str) -> bool:
    return bool(_NUMBER.search(text))


def flag_of(text: str) -> bool | None:
    """True for a word such as 'yes', False for one such as 'no', and None for any other."""
    word = plain(text)
    if word in cell_words("true"):
        return True
    return False if word in cell_words("false") else None


def rough_numbers(cells: pl.Series) -> Vector:
    """The likeliest value of each cell, and NaN where it is no number."""
    digits = cells.str.replace_all(r"[^\d.,-]", "").set(~cells.str.contains(NUMBER).fill_null(False), None)
    has_decimal_comma = digits.str.contains(r",(\d{1,2}|\d{4,})$|\.\d{3},|\.\d{3}\.").any()
    if has_decimal_comma:
        digits = digits.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True)
    values = digits.str.replace_all(",", "", literal=True).cast(pl.Float64, strict=False)
    return np.asarray(values.to_numpy())


def form_of(label: str) -> str:
    """The same for labels that differ only in their numbers."""
    return re.sub(r"\d+", "0", label.lower())
