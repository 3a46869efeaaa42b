"""Shortens a first run: a second process compiles the largest kernels into the cache meanwhile."""

import contextlib
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from lotframe.engine.chunks import Workers
from lotframe.registry.catalogue import Registry
from lotframe.solver import compiling


@contextlib.contextmanager
def compiling_in_parallel(jobs: int | None) -> Iterator[None]:
    """The helper starts only if a kernel is missing from the cache, and is stopped at the end."""
    if sys.platform == "win32" or Workers(jobs).count == 1:
        yield
        return
    with contextlib.ExitStack() as stack:

        def start_helper() -> None:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="lotframe-"))
            quiet = subprocess.DEVNULL
            command = [sys.executable, "-P", "-m", __name__, folder]
            helper = stack.enter_context(
                subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
            )
            stack.callback(helper.kill)
            compiling.Sharing.turns = Path(folder)

        compiling.Sharing.on_first_miss = start_helper
        try:
            yield
        finally:
            compiling.Sharing.on_first_miss = compiling.Sharing.turns = None


def _end_with_parent() -> None:
    """The parent writes nothing, and its end of the pipe closes even if it is killed."""
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    compiling.Sharing.turns = Path(sys.argv[1])
    Registry()
    for kernel in sorted(compiling.Sharing.kernels, key=lambda kernel: -kernel.size):
        kernel.compile()
