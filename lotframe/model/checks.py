"""Checks that turn a caller's numbers into arrays that the rest can trust."""

import operator
from collections.abc import Callable
from typing import SupportsIndex, cast

import numpy as np
from numpy.typing import NDArray

from lotframe.errors import InputError
from lotframe.model.limits import MAX_VALUE


def numbers(values: object, name: str) -> NDArray[np.float64]:
    """`values` as an array of floats."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "fiubO" or (hasattr(values, "filled") and np.ma.is_masked(values)):
            raise TypeError("it holds text, dates or masked values")
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None


def check_amounts(values: NDArray[np.float64], name: str, place: Callable[..., str]) -> None:
    """Refuse a negative, NaN or infinite value. `place` puts its indices into words."""
    if values.size == 0 or (values.min() >= 0 and values.max() <= MAX_VALUE):
        return
    index = tuple(int(i) for i in np.argwhere(~((values >= 0) & (values <= MAX_VALUE)))[0])
    raise InputError(f"{name}{place(*index)} is {fault_of(float(values[index]))}")


def fault_of(value: float) -> str:
    """Why a value is no amount."""
    if np.isnan(value):
        return "NaN, not a number"
    if np.isinf(value):
        return "infinite"
    return f"negative ({value:g})" if value < 0 else f"above the limit of {MAX_VALUE:g}"


def whole_number(value: object, name: str, least: int, most: int | None = None) -> int:
    """`value` as an int within bounds."""
    try:
        number = operator.index(cast(SupportsIndex, value))
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {value!r}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise InputError(f"{name} must be at most {most:,}, not {number:,}")
    return number
