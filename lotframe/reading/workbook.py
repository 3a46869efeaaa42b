"""Reads one sheet of a workbook."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

import numpy as np
from attrs import evolve
from python_calamine import CalamineError, CalamineWorkbook

from lotframe.errors import InputError
from lotframe.model.limits import MAX_FILE_BYTES
from lotframe.reading.grid import Grid, check_grid_size
from lotframe.reading.sheets import choose_sheet

# calamine gives a blank for an error such as #N/A and for a formula that was never calculated.
_ERROR = rb'[^>]* t="e"[^>]*>.*?<v>([^<]*)'
_UNCALCULATED = rb'(?![^>]*"str")[^>]*><f[^>]*>[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
_FAILED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"(?:%b|%b)' % (_ERROR, _UNCALCULATED))
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*[^/]>')


def workbook_grid(name: str, data: bytes, what: str, chosen: str | None, shared: bool) -> Grid:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet = choose_sheet(name, book, what, chosen, shared)
        title = f"{name}, sheet {sheet!r}" if len(book.sheet_names) > 1 else name
        xml = _sheet_xml(title, data, sheet)
        content = book.get_sheet_by_name(sheet)
        cells = content.to_python(skip_empty_area=False)
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, OSError) as error:
        raise InputError(f"{name} cannot be read as a workbook: {error}") from None
    rows = [[_text(cell) for cell in row] for row in cells]
    for letters, number, failure in _FAILED_CELL.findall(xml):
        row, column = int(number) - 1, _column_index(letters)
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = failure.decode() or "a formula without a saved result"
    merged = []
    for (top, column), (bottom, _) in content.merged_cell_ranges or ():
        for row in range(top + 1, min(bottom + 1, len(cells)) if cells and column < len(cells[0]) else 0):
            rows[row][column] = rows[top][column]
            merged.append((row, column))
    return evolve(Grid.of_rows(title, rows), merged=np.array(merged, dtype=np.int64).reshape(-1, 2))


def _sheet_xml(title: str, data: bytes, sheet: str) -> bytes:
    """The XML of an xlsx sheet, checked for size. Other kinds of workbook give nothing."""
    if not data.startswith(b"PK"):
        return b""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
        raise InputError(f"{title} unpacks to more than the limit of {MAX_FILE_BYTES / 1e9:g} GB")
    try:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        entries = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        ids = {
            value
            for e in entries
            if e.get("name") == sheet
            for key, value in e.items()
            if key.endswith("}id")
        }
        target = next(link.attrib["Target"] for link in links if link.get("Id") in ids)
        xml = archive.read(posixpath.join("xl", target).lstrip("/"))
    except (KeyError, StopIteration):
        return b""
    # One stray cell far away would make the reader allocate the whole rectangle.
    if cells := _FILLED_CELL.findall(xml):
        width = max(map(_column_index, {letters for letters, _ in cells})) + 1
        check_grid_size(title, int(cells[-1][1]), width)
    return xml


def _column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
