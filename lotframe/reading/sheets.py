"""Chooses the sheet of a workbook that holds the demand, the items or the receipts."""

import contextlib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from lotframe.errors import InputError, listing, note, unknown
from lotframe.reading.headings import plain

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_NAMES = {
    "demand": ("demand",),
    "items": ("items", "itemmaster"),
    "receipts": ("receipts", "scheduledreceipts", "openorders", "purchaseorders", "openpos"),
}


def sheet_flag(what: str) -> str:
    return "--sheet" if what == "demand" else f"--{what}-sheet"


def choose_sheet(name: str, book: Any, what: str, chosen: str | None, shared: bool) -> str:
    """In a workbook that is `shared` with the demand, only its name can point to a sheet."""
    if chosen is not None:
        by_name = {sheet.lower(): sheet for sheet in book.sheet_names}
        by_number = {str(number): sheet for number, sheet in enumerate(book.sheet_names, 1)}
        if (found := (by_number | by_name).get(str(chosen).lower())) is None:
            raise unknown(f"sheet of {name}", str(chosen), book.sheet_names)
        return str(found)
    if (found := _named_for(what, book.sheet_names)) is not None:
        return found
    flag = sheet_flag(what)
    if shared:
        raise InputError(
            f"{name} also holds the demand; name the {what} with {flag}: {listing(book.sheet_names)}"
        )
    visible: list[str] = [
        sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible
    ]
    if len(visible) > 1:
        visible = [sheet for sheet in visible if _has_figures(book.get_sheet_by_name(sheet))] or visible
    if not visible:
        raise InputError(f"{name} has no visible sheet; name one with {flag}")
    # A sheet that is named for something else comes last.
    first, *others = sorted(
        visible, key=lambda sheet: any(plain(sheet) in names for names in _NAMES.values())
    )
    if others:
        note(f"{name}: read the {what} from sheet {first!r}, not {listing(others)}; {flag} chooses")
    return first


def mention_sheets(path: Path, unread: Sequence[str]) -> None:
    """Say so if the demand's workbook has a sheet for one of the tables that are `unread`."""
    if not (unread and path.is_file()):
        return
    with path.open("rb") as stream, contextlib.suppress(CalamineError):
        if stream.read(4) in WORKBOOK_MARKS:
            stream.seek(0)
            sheets = CalamineWorkbook.from_filelike(stream).sheet_names
            for what in unread:
                if len(sheets) > 1 and (sheet := _named_for(what, sheets)):
                    note(f"{path}: sheet {sheet!r} is not used; to use it, give --{what} {path}")


def _named_for(what: str, sheets: list[str]) -> str | None:
    return next((sheet for name in _NAMES[what] for sheet in sheets if plain(sheet) == name), None)


def _has_figures(sheet: Any) -> bool:
    """Unlike an empty sheet or a page of notes."""
    return any(re.fullmatch(r"[\d.,]+", str(cell)) for row in sheet.to_python(nrows=100) for cell in row)
