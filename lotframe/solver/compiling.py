"""Compiles kernels with numba: once, on first use, and from the disk cache after that."""

import functools
import logging
import threading
import typing
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from lotframe.arrays import Layout

_Function = TypeVar("_Function", bound=Callable[..., Any])

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_compiling = threading.RLock()


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the interpreter lock while it runs.

    The one signature comes from the annotations (`Matrix`, `Integers`, `int`, ...). Left to itself, numba
    would compile again for every mix of read-only, strided and contiguous arguments.
    """
    compiled: Any = None

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled is None:
            with _compiling:
                compiled = compiled or _compile(function)
        return compiled(*arguments)

    return cast(_Function, call)


def subkernel(function: _Function) -> _Function:
    """Compile a function that only kernels call."""
    return cast(_Function, numba.njit(error_model="numpy")(function))


def vector_subkernel(function: _Function) -> _Function:
    """A subkernel whose sums and minima may be reordered to use vector instructions. It takes no NaN."""
    flags = {"nnan", "nsz", "reassoc"}
    return cast(_Function, numba.njit(error_model="numpy", fastmath=flags)(function))


def _compile(function: Callable[..., Any]) -> Any:
    hints = typing.get_type_hints(function, include_extras=True)
    signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
    jit = functools.partial(numba.njit, signature, nogil=True, error_model="numpy")
    with event.install_listener("numba:compile", _Announcer()):
        try:
            return jit(cache=True)(function)
        except (RuntimeError, OSError):
            # Neither the install nor the user's cache folder can be written to.
            return jit()(function)


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    layout: Layout = hint.__metadata__[0]
    order = "C" if layout.mutable else "A"
    return numba.types.Array(getattr(numba, layout.dtype), layout.dimensions, order, not layout.mutable)


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        logging.getLogger("lotframe").info("compiling for this machine; later runs start at once")

    def on_end(self, _: object) -> None:
        pass
