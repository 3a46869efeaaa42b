"""Compiles kernels with numba: once, on first use, and from the disk cache after that."""

from __future__ import annotations

import contextlib
import functools
import logging
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast

import numba
from numba._dispatcher import compute_fingerprint
from numba.core import event
from numba.extending import register_jitable

from lotframe.solver.cache import KernelCache
from lotframe.solver.signatures import check_arguments, signature_of

_Function = TypeVar("_Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_compiling = threading.RLock()


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the interpreter lock while it runs.

    The function is compiled on its first call, and kept on disk until its code changes, or that of a
    subkernel, record or constant that it uses. The one signature comes from the annotations. Left to itself,
    numba would compile again for every mix of read-only, strided and contiguous arguments.

    Parameters
    ----------
    function
        A function that numba can compile. Each parameter is annotated as `int`, `float`, `bool`, an array
        such as `Vector`, `Matrix` or `Integers`, or a `NamedTuple` whose fields are annotated likewise.
        Arrays are read-only, unless their annotation is a mutable one such as `MutableVector`.

    Returns
    -------
    Callable
        The compiled function. It takes its arguments by position, and raises a `TypeError` for one that does
        not fit its annotation.

    Examples
    --------
    >>> import numpy as np
    >>> from lotframe import Vector
    >>> @kernel
    ... def holding_cost(needs: Vector, rate: float) -> float:
    ...     cost = 0.0
    ...     for waited in range(len(needs)):
    ...         cost += rate * waited * needs[waited]
    ...     return cost
    >>> holding_cost(np.array([10.0, 20.0, 30.0]), 0.5)
    40.0
    """
    lazy = Kernel(function)
    Sharing.kernels[_name_of(function)] = lazy

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return lazy.code_for(arguments)(*arguments)

    return cast(_Function, call)


def subkernel(function: _Function) -> _Function:
    """Mark a function that is compiled into the kernels that call it.

    Parameters
    ----------
    function
        A function that numba can compile, and that creates no arrays and returns none to a kernel. It does
        without reference counting, which makes it faster to compile and to run.

    Returns
    -------
    Callable
        The same function. Called from Python, it stays plain Python.

    Examples
    --------
    >>> @subkernel
    ... def economic_quantity(setup: float, holding: float, rate: float) -> float:
    ...     return (2 * setup * rate / holding) ** 0.5
    >>> @kernel
    ... def economic_cycle(setup: float, holding: float, rate: float) -> float:
    ...     return economic_quantity(setup, holding, rate) / rate
    >>> economic_cycle(800, 1, 100)
    4.0
    """
    return cast(_Function, register_jitable(_nrt=False, **_OPTIONS)(function))


def compile_ahead(*kernels: Callable[..., Any]) -> None:
    """Say that some kernels will soon be called.

    On a first run, the command line then has a second process compile them while this one compiles others.
    Anywhere else this does nothing, and costs next to nothing.

    Parameters
    ----------
    *kernels
        Functions made by `kernel`, the most urgent first.

    Examples
    --------
    >>> @kernel
    ... def doubled(quantity: float) -> float:
    ...     return 2 * quantity
    >>> compile_ahead(doubled)
    >>> doubled(4.0)
    8.0
    """
    if Sharing.on_expected is not None:
        for function in kernels:
            Sharing.on_expected(_name_of(function))


def _name_of(function: Callable[..., Any]) -> str:
    return f"{function.__module__}:{function.__name__}"


class Sharing:
    """What the command line needs to share the compiling with a second process."""

    kernels: ClassVar[dict[str, Kernel]] = {}
    on_expected: ClassVar[Callable[[str], None] | None] = None
    on_first_miss: ClassVar[Callable[[], None] | None] = None
    turns: ClassVar[Path | None] = None
    """A folder of lock files, through which a process waits for a kernel that the other is compiling."""


class Kernel:
    """A function and, once it has been needed, its machine code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._dispatcher: Any = None
        self._code: Callable[..., Any] | None = None
        self._checked: dict[bytes, Callable[..., Any]] = {}

    def code_for(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        """The machine code, once it is known that it can read these arguments.

        numba's own dispatcher refuses a record of writable arrays where read-only ones are declared. So the
        types are checked here, once for each combination of them.
        """
        try:
            return self._checked[compute_fingerprint(arguments)]
        except (KeyError, NotImplementedError, ValueError):
            pass
        check_arguments(self._function.__name__, signature_of(self._function), arguments)
        code = self.compile()
        # Some types, such as subclasses of arrays, have no fingerprint. They are checked on every call.
        with contextlib.suppress(NotImplementedError, ValueError):
            self._checked[compute_fingerprint(arguments)] = code
        return code

    def compile(self) -> Callable[..., Any]:
        """Load the machine code from the cache, or make it."""
        with _compiling:
            if self._code is None:
                self._code = self._load_or_compile()
            return self._code

    def _load_or_compile(self) -> Callable[..., Any]:
        if numba.config.DISABLE_JIT:
            return self._function
        signature = tuple(signature_of(self._function).values())
        self._dispatcher = numba.njit(nogil=True, **_OPTIONS)(self._function)
        # Where neither the install nor the user's cache folder can be written to, every process compiles.
        with contextlib.suppress(RuntimeError, OSError):
            self._dispatcher._cache = KernelCache(self._function, repr((signature, _OPTIONS)))
        if self._dispatcher.stats.cache_path is None:
            Sharing.on_first_miss = None
        with self._turn(), event.install_listener("numba:compile", _OnMiss()):
            code: Callable[..., Any] = self._dispatcher.compile(signature)
        return code

    @contextlib.contextmanager
    def _turn(self) -> Iterator[None]:
        if Sharing.turns is None:
            yield
            return
        import fcntl

        with (Sharing.turns / _name_of(self._function)).open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield


class _OnMiss(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        logging.getLogger("lotframe").info(
            "compiling code that this kind of work needs, which takes some seconds"
        )
        start, Sharing.on_first_miss = Sharing.on_first_miss, None
        if start:
            start()

    def on_end(self, _: object) -> None:
        pass
