"""Turns a kernel's annotations into numba's types, and checks arguments against them."""

import typing
from collections.abc import Callable
from typing import Any

import numba
from numba.core.registry import cpu_target

from lotframe.model.arrays import Layout

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}

Signature = dict[str, numba.types.Type]
"""The type of each parameter, by its name."""


def is_record_class(value: object) -> bool:
    """Whether the value is a class made with `NamedTuple`."""
    return isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields")


def signature_of(function: Callable[..., Any]) -> Signature:
    """The one signature for which a kernel is compiled."""
    code = function.__code__
    return _annotated_types(function, code.co_varnames[: code.co_argcount])


def check_arguments(kernel_name: str, signature: Signature, arguments: tuple[object, ...]) -> None:
    """Raise a TypeError unless the compiled code can read these arguments."""
    if len(arguments) != len(signature):
        raise TypeError(f"{kernel_name} takes {len(signature)} arguments, but was given {len(arguments)}")
    for (name, expected), value in zip(signature.items(), arguments, strict=True):
        _check_value(f"{kernel_name}: {name}", expected, value)


def _annotated_types(owner: Any, names: tuple[str, ...]) -> Signature:
    hints = typing.get_type_hints(owner, include_extras=True)
    return {name: _numba_type(f"{owner.__name__}: {name}", hints.get(name)) for name in names}


def _numba_type(place: str, hint: Any) -> numba.types.Type:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if is_record_class(hint):
        fields = _annotated_types(hint, hint._fields)
        return numba.types.BaseTuple.from_types(list(fields.values()), hint)
    for layout in getattr(hint, "__metadata__", ()):
        if isinstance(layout, Layout):
            order = "C" if layout.mutable else "A"
            element = getattr(numba, layout.dtype)
            return numba.types.Array(element, layout.dimensions, order, readonly=not layout.mutable)
    raise TypeError(
        f"{place} must be annotated as int, float, bool, an array such as Vector, or a NamedTuple of those"
    )


def _check_value(place: str, expected: numba.types.Type, value: object) -> None:
    if isinstance(expected, numba.types.BaseNamedTuple):
        _check_record(place, expected, value)
        return
    try:
        actual = numba.typeof(value)
    except ValueError:
        raise TypeError(f"{place} must be {expected}, but is {type(value).__name__}") from None
    if cpu_target.typing_context.can_convert(actual, expected) is None:
        raise TypeError(f"{place} must be {expected}, but is {actual}")


def _check_record(place: str, expected: numba.types.BaseNamedTuple, value: object) -> None:
    if getattr(value, "_fields", None) != expected.fields:
        raise TypeError(f"{place} must be {expected.instance_class.__name__}, but is {type(value).__name__}")
    for name, field_type in zip(expected.fields, expected.types, strict=True):
        _check_value(f"{place}.{name}", field_type, getattr(value, name))
