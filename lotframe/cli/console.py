"""Standard error and the exit status: notes, progress, and errors without a traceback."""

import contextlib
import io
import logging
import os
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TextIO

from lotframe.errors import InputError, LotframeError, LotframeWarning, ReaderLeft, Spelling, printable

_QUIET_SECONDS = 1.0
_INTERRUPTED = 130


@contextlib.contextmanager
def explained(debug: bool) -> Iterator[None]:
    """Says each note once, and turns whatever goes wrong into one message and an exit status."""
    try:
        with _naming_flags(), _notes(), _terminating_cleanly():
            yield
    except ReaderLeft:
        # It has what it wanted. Python would complain once more as it flushes at exit.
        _discard(sys.stdout)
    except KeyboardInterrupt:
        _say("interrupted")
        raise SystemExit(_INTERRUPTED) from None
    except Exception as error:
        if debug:
            _say("".join(traceback.format_exception(error)).rstrip())
        if isinstance(error, MemoryError):
            _say("error: out of memory; split the items, or use fewer --jobs")
        elif isinstance(error, LotframeError | OSError):
            _say(f"error: {error}")
        else:
            _say(f"error: {type(error).__name__}: {error} (--debug shows where)")
        raise SystemExit(2 if isinstance(error, InputError) else 1) from None


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[[float], None] | None]:
    """A bar that appears once the work has taken a second, and only in a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task, begun = bar.add_task("working", total=1.0), time.monotonic()
    shown = 0.0

    def report(done: float) -> None:
        nonlocal shown
        if done - shown >= 0.002 and time.monotonic() - begun > _QUIET_SECONDS:
            shown = done
            bar.update(task, completed=done)
            bar.start()

    try:
        yield report
    finally:
        if shown:
            bar.stop()


def guard_streams() -> None:
    """Keep the work going whatever becomes of standard error, which only comments on it.

    A stream that was closed from the start leads nowhere. Otherwise the next file to be opened would take its
    number, and with it whatever a library prints.
    """
    for number in (0, 1, 2):
        try:
            os.fstat(number)
        except OSError:
            os.open(os.devnull, os.O_RDWR)
    sys.stderr = io.TextIOWrapper(
        _Expendable(2, "w", closefd=False),
        encoding=getattr(sys.stderr, "encoding", None),
        errors="backslashreplace",
        write_through=True,
    )


class _Expendable(io.FileIO):
    """A stream that drops what it cannot write."""

    def write(self, data: Any) -> int:
        with contextlib.suppress(OSError):
            return super().write(data)
        return len(data)


def _discard(stream: TextIO | None) -> None:
    if stream is not None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _say(message: str) -> None:
    print(printable(message), file=sys.stderr)


@contextlib.contextmanager
def _naming_flags() -> Iterator[None]:
    Spelling.flags = True
    try:
        yield
    finally:
        Spelling.flags = False


@contextlib.contextmanager
def _notes() -> Iterator[None]:
    said: set[str] = set()

    def say_once(message: object, *_: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            _say(f"note: {message}")

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            say_once(record.getMessage())

    logger, handler = logging.getLogger("lotframe"), Notes()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", LotframeWarning)
            warnings.showwarning = say_once  # type: ignore[assignment]
            yield
    finally:
        logger.removeHandler(handler)


@contextlib.contextmanager
def _terminating_cleanly() -> Iterator[None]:
    """A request to terminate unwinds like Ctrl-C, so that no draft of a file stays behind."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
