"""Shortens a first run: a second process compiles the kernels that will soon be needed into the cache."""

import contextlib
import importlib
import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from lotframe.solver.compiling import Sharing


@contextlib.contextmanager
def compiling_in_parallel(cores: int) -> Iterator[None]:
    """The helper starts only if a kernel is missing from the cache, and is stopped at the end."""
    if sys.platform == "win32" or cores == 1:
        yield
        return
    with contextlib.ExitStack() as stack:
        helper = _Helper(stack)
        Sharing.on_first_miss = helper.start
        Sharing.on_expected = helper.expect
        try:
            yield
        finally:
            Sharing.on_first_miss = Sharing.on_expected = Sharing.turns = None


class _Helper:
    """The second process, which reads the name of a kernel from each line of its input."""

    def __init__(self, stack: contextlib.ExitStack) -> None:
        self._stack = stack
        self._expected: list[str] = []
        self._input: IO[bytes] | None = None

    def start(self) -> None:
        folder = self._stack.enter_context(tempfile.TemporaryDirectory(prefix="lotframe-"))
        command = [sys.executable, "-P", "-m", __name__, folder]
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        Sharing.turns = Path(folder)
        self._input = process.stdin
        for name in self._expected:
            self._send(name)

    def expect(self, name: str) -> None:
        if name not in self._expected:
            self._expected.append(name)
            self._send(name)

    def _send(self, name: str) -> None:
        # If the helper has died, this process compiles the kernel when it gets there.
        with contextlib.suppress(OSError):
            if self._input is not None:
                self._input.write(f"{name}\n".encode())


def _read_names(names: queue.SimpleQueue[str]) -> None:
    """The input ends even if the parent is killed, and this process must not outlive it."""
    for line in sys.stdin:
        names.put(line.strip())
    os._exit(0)


def _serve(turns: Path) -> None:
    Sharing.turns = turns
    names: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_read_names, args=(names,), daemon=True).start()
    while True:
        name = names.get()
        # A kernel of a plugin file cannot be imported here, and any fault will recur in the parent.
        with contextlib.suppress(Exception):
            importlib.import_module(name.partition(":")[0])
            Sharing.kernels[name].compile()


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
