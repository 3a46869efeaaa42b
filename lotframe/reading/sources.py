"""Opens a path, standard input or a frame. A file's content decides its kind, whatever its name says."""

import io
import os
import sys
from pathlib import Path
from typing import Any

import polars as pl

from lotframe.errors import InputError
from lotframe.model.limits import MAX_FILE_BYTES
from lotframe.reading.delimited import delimited_grid
from lotframe.reading.encoding import as_utf8
from lotframe.reading.file_format import FileFormat
from lotframe.reading.frames import frame_grid
from lotframe.reading.grid import Grid
from lotframe.reading.sheets import WORKBOOK_MARKS, sheet_flag
from lotframe.reading.workbook import workbook_grid


def open_grid(source: Any, what: str, file_format: FileFormat, demand_source: str = "") -> Grid:
    """`what` is 'demand', 'items' or 'receipts'. The table of a `demand_source` is not taken again."""
    if not isinstance(source, str | os.PathLike):
        return frame_grid(f"the {what} frame", source)
    name = "standard input" if source == "-" else os.fspath(source)
    data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if source == "-" else _read(Path(source))
    if len(data) > MAX_FILE_BYTES:
        raise _too_large(name)
    sheet = getattr(file_format, "sheet" if what == "demand" else f"{what}_sheet")
    shared = os.path.realpath(source) == os.path.realpath(demand_source)
    if data.startswith(WORKBOOK_MARKS):
        return workbook_grid(name, data, what, sheet, shared)
    if sheet is not None:
        raise InputError(f"{sheet_flag(what)} is for workbooks, and {name} is not one")
    if shared:
        raise InputError(f"{name} is the demand file; a column of {what} in it is read without --{what}")
    if data.startswith(b"PAR1"):
        try:
            frame = pl.read_parquet(io.BytesIO(data))
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            raise InputError(f"{name} is a damaged Parquet file: {error}") from None
        return frame_grid(name, frame)
    data = as_utf8(name, data, file_format.encoding)
    return delimited_grid(name, data, file_format)


def _read(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise _too_large(str(path))
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"the file {path} does not exist") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _too_large(name: str) -> InputError:
    return InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB")
