"""Compiles kernels with numba: once, on first use, and from the disk cache after that."""

from __future__ import annotations

import contextlib
import functools
import logging
import threading
import typing
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from lotframe.model.arrays import Layout

_Function = TypeVar("_Function", bound=Callable[..., Any])

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_compiling = threading.RLock()


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the interpreter lock while it runs.

    The one signature comes from the annotations (`Matrix`, `Integers`, `int`, ...). Left to itself, numba
    would compile again for every mix of read-only, strided and contiguous arguments.
    """
    lazy = Kernel(function)
    Sharing.kernels.append(lazy)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return (lazy.compiled or lazy.compile())(*arguments)

    return cast(_Function, call)


def subkernel(function: _Function) -> _Function:
    """A function that is compiled into the kernels that call it. It cannot create arrays.

    Without reference counting it compiles and runs faster. Called from Python, it stays plain Python.
    """
    return cast(_Function, register_jitable(_nrt=False, **_OPTIONS)(function))


class Sharing:
    """What the command line needs to share the compiling with a second process."""

    kernels: ClassVar[list[Kernel]] = []
    on_first_miss: ClassVar[Callable[[], None] | None] = None
    turns: ClassVar[Path | None] = None
    """A folder of lock files, through which a process waits for a kernel that the other is compiling."""


class Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self.compiled: Any = None

    @property
    def size(self) -> int:
        return len(self._function.__code__.co_code)

    def compile(self) -> Any:
        hints = typing.get_type_hints(self._function, include_extras=True)
        signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
        jit = functools.partial(numba.njit, signature, nogil=True, **_OPTIONS)
        with _compiling, self._turn(), event.install_listener("numba:compile", _OnMiss()):
            try:
                self.compiled = self.compiled or jit(cache=True)(self._function)
            except (RuntimeError, OSError):
                # Neither the install nor the user's cache folder can be written to.
                Sharing.on_first_miss = None
                self.compiled = jit()(self._function)
        return self.compiled

    @contextlib.contextmanager
    def _turn(self) -> Iterator[None]:
        if Sharing.turns is None:
            yield
            return
        import fcntl

        with (Sharing.turns / f"{self._function.__module__}.{self._function.__name__}").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    layout: Layout = hint.__metadata__[0]
    order = "C" if layout.mutable else "A"
    return numba.types.Array(getattr(numba, layout.dtype), layout.dimensions, order, not layout.mutable)


class _OnMiss(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        logging.getLogger("lotframe").info("compiling for this machine; later runs start at once")
        start, Sharing.on_first_miss = Sharing.on_first_miss, None
        if start:
            start()

    def on_end(self, _: object) -> None:
        pass
