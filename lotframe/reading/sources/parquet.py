"""Reads Parquet. A file that pandas wrote is read as the frame that was saved, with its index."""

import base64
import datetime as dt
import io
import json
import re
from collections.abc import Mapping
from typing import Any

import polars as pl

from lotframe.errors import InputError
from lotframe.reading.sources.frames import Column, columns_grid, has_key
from lotframe.reading.sources.grid import Grid, check_grid_size

_ARROW_SCHEMA = "ARROW:schema"
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


def parquet_grid(name: str, data: bytes) -> Grid:
    try:
        metadata = pl.read_parquet_metadata(io.BytesIO(data))
        pandas = json.loads(metadata.get("pandas", "{}"))
        offsets = _zone_offsets(metadata)
        frame = _frame(name, _without_arrow_schema(data) if offsets else data)
        columns = [_restored(name, values, pandas, offsets) for values in frame.get_columns()]
        return columns_grid(name, _with_index(columns, pandas))
    except InputError:
        raise
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, ValueError, KeyError) as error:
        raise InputError(f"{name} is a damaged Parquet file: {error}") from None


def _frame(name: str, data: bytes) -> pl.DataFrame:
    """The size is checked from the metadata, because a few megabytes can unpack to billions of cells."""
    scan = pl.scan_parquet(io.BytesIO(data))
    schema = scan.collect_schema()
    check_grid_size(name, scan.select(pl.len()).collect().item(), len(schema))
    # Lists are never used, and could be of any length.
    stand_ins = [pl.lit("(a list)").alias(heading) for heading, kind in schema.items() if kind.is_nested()]
    return scan.with_columns(stand_ins).collect()


def _zone_offsets(metadata: Mapping[str, str]) -> list[str]:
    """The time zones such as +05:30 in the Arrow schema, where each follows its length in four bytes."""
    schema = base64.b64decode(metadata.get(_ARROW_SCHEMA, ""))
    return sorted({zone.decode() for zone in re.findall(rb"\x06\0\0\0([+-]\d\d:\d\d)\0", schema)})


def _without_arrow_schema(data: bytes) -> bytes:
    """polars panics at such a zone. Without the Arrow schema, it reads the times as UTC."""
    before, key, after = data.rpartition(_ARROW_SCHEMA.encode())
    return before + key.lower() + after


def _restored(name: str, values: pl.Series, pandas: Mapping[str, Any], offsets: list[str]) -> Column:
    """A column with its times in their own zone, and its pandas periods as labels."""
    entries = [entry for entry in pandas.get("columns", ()) if entry.get("field_name") == values.name]
    saved = entries[0] if entries else {}
    if offsets and isinstance(values.dtype, pl.Datetime) and values.dtype.time_zone:
        zone = (saved.get("metadata") or {}).get("timezone") or offsets[0]
        values = _local_times(values, zone)
    if isinstance(values.dtype, pl.BaseExtension):
        values = values.ext.storage()
    if period := re.fullmatch(r"period\[(.+)\]", str(saved.get("numpy_type"))):
        ordinals = values.drop_nulls().unique().to_list()
        labels = [_period_label(name, ordinal, period[1]) for ordinal in ordinals]
        values = values.replace_strict(ordinals, labels, default=None, return_dtype=pl.String)
    return Column(values.name, values)


def _local_times(times: pl.Series, zone: str) -> pl.Series:
    if zone[0] not in "+-":
        return times.dt.convert_time_zone(zone)
    offset = dt.datetime.strptime(zone, "%z").utcoffset() or dt.timedelta()
    return times.dt.replace_time_zone(None) + offset


def _period_label(name: str, ordinal: int, frequency: str) -> str:
    """pandas counts periods from the one that holds 1 January 1970."""
    unit, _, anchor = frequency.partition("-")
    if unit == "D":
        return str(dt.date(1970, 1, 1) + dt.timedelta(days=ordinal))
    if unit == "W":
        first_monday = dt.date(1969, 12, 22)
        return str(first_monday + dt.timedelta(weeks=ordinal, days=(_WEEKDAYS.index(anchor) + 1) % 7))
    if unit == "M":
        return f"{1970 + ordinal // 12}-{ordinal % 12 + 1:02}"
    if frequency == "Q-DEC":
        return f"{1970 + ordinal // 4}Q{ordinal % 4 + 1}"
    if unit in ("Q", "Y", "A"):
        months = ordinal * (3 if unit == "Q" else 12) + _MONTHS.index(anchor) - 11
        return str(dt.date(1970 + months // 12, months % 12 + 1, 1))
    raise InputError(f"{name} has pandas periods of the frequency {frequency}; save them as dates")


def _with_index(columns: list[Column], pandas: Mapping[str, Any]) -> list[Column]:
    """The index goes first, unless it is no more than row numbers."""
    saved = pandas.get("index_columns", [])
    by_heading = {column.heading: column for column in columns}
    body = [column for column in columns if column.heading not in saved]
    levels = []
    for entry in saved:
        if isinstance(entry, dict):
            heading = "" if entry["name"] is None else str(entry["name"])
            levels.append(Column(heading, _range_index(entry, len(columns[0].values))))
        elif entry in by_heading:
            levels.append(Column(_UNNAMED_INDEX.sub("", entry), by_heading[entry].values))
    if len(levels) == 1 and _are_row_numbers(levels[0], body):
        return body
    repeated = {column.heading for column in body}
    return [level for level in levels if level.heading not in repeated] + body


def _range_index(entry: Mapping[str, Any], height: int) -> pl.Series:
    return pl.int_range(height, eager=True) * int(entry["step"]) + int(entry["start"])


def _are_row_numbers(index: Column, body: list[Column]) -> bool:
    if index.heading or not index.values.dtype.is_integer():
        return False
    return has_key(body) or bool((index.values == pl.int_range(len(index.values), eager=True)).all())
