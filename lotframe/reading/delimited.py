"""Splits CSV text into cells."""

import csv
import io
import re

import polars as pl

from lotframe.errors import InputError
from lotframe.reading.file_format import FileFormat
from lotframe.reading.grid import Grid, check_grid_size
from lotframe.reading.headings import role_of

_DELIMITERS = "\t;|,"
_ONE_COLUMN = "\x1f"
_SAMPLE_LINES = 200


def delimited_grid(name: str, data: bytes, file_format: FileFormat) -> Grid:
    chosen = "\t" if file_format.delimiter in ("tab", "\\t") else file_format.delimiter
    if chosen is not None and (len(chosen.encode()) != 1 or chosen in '"\r\n'):
        raise InputError(f"the delimiter must be one character or 'tab', not {chosen!r}")
    if hint := re.match(rb'"?sep=([ -~\t])"?[,;]*(?=\n)', data):
        chosen, data = chosen or hint[1].decode(), data[hint.end() :]
    stream = io.BytesIO(data)
    lines = [stream.readline().decode() for _ in range(_SAMPLE_LINES)]
    delimiter = chosen or _sniffed(name, [line for line in lines if line.strip()], file_format.decimal)
    width = max(line.count(delimiter) for line in lines) + 1
    height = data.count(b"\n") + (not data.endswith(b"\n"))
    check_grid_size(name, height, width)
    columns = _split_fast(data, delimiter, height, width)
    return _split_carefully(name, data, delimiter) if columns is None else Grid.of(name, columns, delimiter)


def _sniffed(name: str, lines: list[str], decimal: str | None) -> str:
    def evidence(delimiter: str) -> tuple[bool, int]:
        rows = [
            row for line in lines for row in csv.reader([line[:50_000]], delimiter=delimiter) if len(row) > 1
        ]
        known = any(role_of(cell) for row in rows[:30] for cell in row[:30])
        return known and (len(rows) > 1 or len(lines) == 1), len(rows)

    delimiter = max(_DELIMITERS, key=evidence)
    headed, split = evidence(delimiter)
    if not split:
        return _ONE_COLUMN
    # A lone column of numbers with commas in them looks like two columns.
    numeric = [bool(re.fullmatch(r"\s*[\d.]+(,\d+)?\s*", line)) for line in lines]
    if delimiter == "," and not headed and any(numeric) and all(numeric[numeric.index(True) :]):
        if decimal or any("," not in line for line in lines[max(numeric.index(True) - 1, 0) :]):
            return _ONE_COLUMN
        if all(numeric):
            raise InputError(
                f"{name}: {lines[0].strip()!r} could be one number or two columns; "
                "give --decimal, or add a header row such as period,demand"
            )
    return delimiter


def _split_fast(data: bytes, delimiter: str, height: int, width: int) -> list[pl.Series] | None:
    """By polars, if each line is one row and no quote is out of place. Otherwise None."""
    if b'"' in data and re.search(
        rb'"(?<=[^"\n%b]")[^"\n%b]|"(?<= ")' % ((re.escape(delimiter).encode(),) * 2), data
    ):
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
