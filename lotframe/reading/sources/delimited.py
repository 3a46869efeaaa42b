"""Splits CSV text into cells."""

import csv
import io
import re
from typing import NamedTuple

import polars as pl

from lotframe.errors import InputError
from lotframe.reading.file_format import FileFormat, setting
from lotframe.reading.sources.grid import Grid, check_grid_size
from lotframe.reading.vocabulary.signs import role_of

_DELIMITERS = "\t;|,"
_ONE_COLUMN = "\x1f"
_SAMPLE_LINES = 200
_SEARCHED_CELLS = 30


class _Evidence(NamedTuple):
    """What speaks for a delimiter, with the weightier first."""

    known_headings: bool
    split_lines: int


def delimited_grid(name: str, data: bytes, file_format: FileFormat) -> Grid:
    chosen = "\t" if file_format.delimiter in ("tab", "\\t") else file_format.delimiter
    if chosen is not None and (len(chosen.encode()) != 1 or chosen in '"\r\n'):
        raise InputError(f"the delimiter must be one character or 'tab', not {chosen!r}")
    if hint := re.match(rb'"?sep=([ -~\t])"?[,;]*(?=\n)', data):
        chosen = chosen or hint[1].decode()
        data = data[hint.end() :]
    stream = io.BytesIO(data)
    lines = [stream.readline().decode() for _ in range(_SAMPLE_LINES)]
    delimiter = chosen or _sniffed(name, [line for line in lines if line.strip()], file_format.decimal)
    width = max(line.count(delimiter) for line in lines) + 1
    height = data.count(b"\n") + (not data.endswith(b"\n"))
    check_grid_size(name, height, width)
    columns = _split_fast(data, delimiter, height, width)
    return _split_carefully(name, data, delimiter) if columns is None else Grid.of(name, columns, delimiter)


def _sniffed(name: str, lines: list[str], decimal: str | None) -> str:
    evidence = {delimiter: _evidence_for(delimiter, lines) for delimiter in _DELIMITERS}
    best = max(evidence, key=evidence.__getitem__)
    if not evidence[best].split_lines:
        return _ONE_COLUMN
    if best == "," and not evidence[best].known_headings and _is_one_column(name, lines, decimal):
        return _ONE_COLUMN
    return best


def _evidence_for(delimiter: str, lines: list[str]) -> _Evidence:
    rows = [next(csv.reader([line[:50_000]], delimiter=delimiter)) for line in lines]
    split = [row for row in rows if len(row) > 1]
    if len(split) <= 1 < len(lines):
        return _Evidence(False, len(split))
    cells = (cell.strip() for row in split[:_SEARCHED_CELLS] for cell in row[:_SEARCHED_CELLS])
    whole = (cell for cell in cells if not any(other in cell for other in _DELIMITERS))
    return _Evidence(any(map(role_of, whole)), len(split))


def _is_one_column(name: str, lines: list[str], decimal: str | None) -> bool:
    """A lone column of numbers with commas in them looks like two columns."""
    numeric = [bool(re.fullmatch(r"\s*[\d.]+(,\d+)?\s*", line)) for line in lines]
    if not any(numeric):
        return False
    first = numeric.index(True)
    if not all(numeric[first:]):
        return False
    if decimal or any("," not in line for line in lines[max(first - 1, 0) :]):
        return True
    if all(numeric):
        raise InputError(
            f"{name}: {lines[0].strip()!r} could be one number or two columns; "
            f"give {setting(decimal=',')}, or add a header row such as period,demand"
        )
    return False


def _split_fast(data: bytes, delimiter: str, height: int, width: int) -> list[pl.Series] | None:
    """By polars, if each line is one row and no quote is out of place. Otherwise None."""
    inside = b'[^"\n' + re.escape(delimiter).encode() + b"]"
    stray_quote = b'"(?<=' + inside + b'")' + inside + b'|"(?<= ")'
    if b'"' in data and re.search(stray_quote, data):
        return None
    header = delimiter.join(f"c{column}" for column in range(width)).encode() + b"\n"
    try:
        frame = pl.read_csv(header + data, separator=delimiter, infer_schema=False)
    except pl.exceptions.PolarsError:
        return None
    return frame.get_columns() if frame.height == height else None


def _split_carefully(name: str, data: bytes, delimiter: str) -> Grid:
    text = re.sub(f'" +(?=[{re.escape(delimiter)}\n])', '"', data.decode())
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error as error:
        raise InputError(f"{name}, row {len(rows) + 1}: a quote is not closed properly ({error})") from None
    return Grid.of_rows(name, rows, delimiter)
