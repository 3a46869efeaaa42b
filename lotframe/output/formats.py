"""Writes results for a terminal, as JSON or CSV, or as a workbook."""

import os
from pathlib import Path

from lotframe.errors import InputError, option, unknown
from lotframe.output.destination import is_stream, whole_file
from lotframe.output.views import view_of
from lotframe.results.result import Result

FORMATS = ("table", "json", "csv", "xlsx")


def format_of(path: str | os.PathLike[str] | None, chosen: str | None) -> str:
    """The chosen format, or else the one that the file's ending names."""
    ending = Path(path or "").suffix.lower().lstrip(".")
    if chosen is not None and chosen not in FORMATS:
        raise unknown("format", chosen, FORMATS)
    if chosen is None and ending in ("xls", "ods", "parquet", "tsv", "html"):
        raise InputError(f"cannot write .{ending} here: end the name in .csv, .json, .xlsx or .txt")
    if chosen == "xlsx" and path is None:
        raise InputError(f"a workbook needs a file to go to: give {option('output', 'orders.xlsx')}")
    if chosen is not None:
        return chosen
    return ending if ending in FORMATS else "table"


def write_result(
    result: Result, path: str | os.PathLike[str] | None, chosen: str | None, view: str | None
) -> None:
    """To standard output if there is no path."""
    kind = format_of(path, chosen)
    with whole_file(path) as stream:
        if kind == "csv":
            from lotframe.output.as_csv import write_csv

            write_csv(view_of(result, view), stream, for_excel=not is_stream(path))
        elif kind == "json":
            from lotframe.output.as_json import write_json

            write_json(result, view, stream)
        elif kind == "xlsx":
            from lotframe.output.as_workbook import write_workbook

            write_workbook(result, view, stream)
        else:
            from lotframe.output.as_text import write_text

            write_text(result, view, stream)
