"""Files that are written whole or not at all, and never over an input."""

import contextlib
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from lotframe.errors import InputError, LotframeError, ReaderLeft

_STANDARD_OUTPUT = 1
_MOST_LINKS = 40


def check_destination(path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]]) -> None:
    """Refuse a file that cannot be written, or that is an input under any name."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not target.resolve().parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
    if _descriptor_of(target) is None and _is_read_only(target):
        raise InputError(f"will not write over {path}, which is read-only; choose another name")
    for source in inputs:
        with contextlib.suppress(OSError, ValueError):
            status = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).stat()
            same = target.is_file() and os.path.samestat(status, target.stat())
            if same:
                break
    else:
        return
    raise InputError(f"will not write over {path}, which is an input; choose another name")


def _is_read_only(target: Path) -> bool:
    """Replacing a file takes only the right to its folder, and the superuser may write any file."""
    if not target.is_file():
        return False
    is_protected = not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
    return is_protected or not os.access(target, os.W_OK)


def _descriptor_of(target: Path) -> int | None:
    """The open stream of this process that a name such as /dev/stdout or /dev/fd/3 stands for."""
    own_folders = (Path("/dev/fd"), Path(f"/proc/{os.getpid()}/fd"))
    for _ in range(_MOST_LINKS):
        if target.name.isdecimal() and target.parent.resolve() in own_folders:
            return int(target.name)
        if not target.is_symlink():
            break
        target = target.parent / target.readlink()
    return None


def is_stream(path: str | os.PathLike[str] | None) -> bool:
    """Whether what is written goes to a stream or a device, and so into no file of its own."""
    if path is None:
        return True
    target = Path(path)
    return _descriptor_of(target) is not None or (target.exists() and not target.is_file())


@contextlib.contextmanager
def whole_file(path: str | os.PathLike[str] | None) -> Iterator[IO[bytes]]:
    """A stream whose content appears under `path` only once it is complete. None is standard output."""
    descriptor = _STANDARD_OUTPUT if path is None else _descriptor_of(Path(path))
    try:
        with _opened(path, descriptor) as stream:
            yield stream
            stream.flush()
    except OSError as error:
        if isinstance(error, BrokenPipeError) and descriptor == _STANDARD_OUTPUT:
            raise ReaderLeft from error
        name = "to standard output" if path is None else path
        raise LotframeError(f"cannot write {name}: {error.strerror or error}") from error


def _opened(
    path: str | os.PathLike[str] | None, descriptor: int | None
) -> contextlib.AbstractContextManager[IO[bytes]]:
    if path is None:
        if sys.stdout is None:
            raise OSError("it is closed")
        return contextlib.nullcontext(sys.stdout.buffer)
    if descriptor is not None:
        # Opening it anew by its name would empty a file to which the shell appends.
        return os.fdopen(descriptor, "wb", closefd=False)
    if is_stream(path):
        return Path(path).open("wb")
    return _replacing(Path(path).resolve())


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
