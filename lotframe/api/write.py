"""`write` and `write_report`."""

import os
from typing import Literal

from lotframe.output import Result, check_destination, input_paths, whole_file, write_result


def write(
    result: Result,
    path: str | os.PathLike[str],
    format: Literal["table", "json", "csv", "xlsx"] | None = None,
    view: str | None = None,
) -> None:
    """Write a result as the command line does: whole or not at all, and never over one of its inputs.

    By default the format follows from the file's ending. `view` picks one of the result's tables.
    """
    check_destination(path, input_paths(result.settings))
    write_result(result, path, format, view)


def write_report(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result as one HTML page that needs no other file and no network."""
    from lotframe.report.page import render

    check_destination(path, input_paths(result.settings))
    page = render(result).encode()
    with whole_file(path) as stream:
        stream.write(page)
