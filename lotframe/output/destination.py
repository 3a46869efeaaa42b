"""Files that are written whole or not at all, and never over an input."""

import contextlib
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from lotframe.errors import InputError, LotframeError


def check_destination(path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]]) -> None:
    """Refuse a file that cannot be written, or that is an input under any name."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not target.resolve().parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
    for source in inputs:
        with contextlib.suppress(OSError, ValueError):
            status = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).stat()
            same = target.is_file() and os.path.samestat(status, target.stat())
            if same:
                break
    else:
        return
    raise InputError(f"will not write over {path}, which is an input; choose another name")


@contextlib.contextmanager
def whole_file(path: str | os.PathLike[str] | None) -> Iterator[IO[bytes]]:
    """A stream whose content appears under `path` only once it is complete. None is standard output."""
    if path is None:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    try:
        if Path(path).exists() and not Path(path).is_file():
            with Path(path).open("wb") as device:
                yield device
        else:
            with _replacing(Path(path).resolve()) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise LotframeError(f"cannot write {path}: {error.strerror or error}") from error


@contextlib.contextmanager
def _replacing(target: Path) -> Iterator[IO[bytes]]:
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as stream:
            yield stream
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
