"""Reads OpenDocument spreadsheets. calamine would hide their errors and merged cells."""

import zipfile
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from lotframe.reading.sources.grid import check_grid_size
from lotframe.reading.sources.sheets import UNCALCULATED, Sheet, Span, is_blank, sparse_sheet

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"

_MOST_SPACES = 1000


class _Run(NamedTuple):
    """One value that is repeated over rows and columns."""

    rows: range
    columns: range
    value: object


class _Content(NamedTuple):
    runs: list[_Run]
    merged: list[Span]


class OdsBook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.sheets: dict[str, bool] = {}
        self._contents: dict[str, _Content] = {}
        hidden_styles = set()
        content = _Content([], [])
        row = 0
        for _, element in ElementTree.iterparse(archive.open("content.xml")):
            if element.tag == f"{_TABLE}table-row":
                row += _read_row(element, row, content)
                element.clear()
            elif element.tag == f"{_STYLE}style" and _hides_sheet(element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
                self.sheets[name] = element.get(f"{_TABLE}style-name") not in hidden_styles
                self._contents[name] = content
                content = _Content([], [])
                row = 0

    def load(self, sheet: str, title: str) -> Sheet:
        runs, merged = self._contents[sheet]
        height = max((run.rows.stop for run in runs), default=0)
        width = max((run.columns.stop for run in runs), default=0)
        check_grid_size(title, height, width)
        cells = {(row, column): run.value for run in runs for row in run.rows for column in run.columns}
        return sparse_sheet(title, cells, merged)


def _hides_sheet(style: Element) -> bool:
    return any(properties.get(f"{_TABLE}display") == "false" for properties in style)


def _read_row(element: Element, row: int, content: _Content) -> int:
    """Adds the row's values to `content`, and gives the number of rows that it stands for."""
    rows = range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
    column = 0
    for cell in element:
        columns = range(column, column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        value = _value(cell) if cell.tag == f"{_TABLE}table-cell" else ""
        if not is_blank(value):
            content.runs.append(_Run(rows, columns, value))
            height = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
            width = int(cell.get(f"{_TABLE}number-columns-spanned", 1))
            if height * width > 1:
                content.merged.append(Span(row, column, row + height - 1, column + width - 1))
        column = columns.stop
    return len(rows)


def _value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(f"{_CALC}value-type") == "error":
        return _shown(cell) or "#N/A"
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        return cell.attrib[f"{_OFFICE}date-value"].removesuffix("T00:00:00")
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind is None and cell.get(f"{_TABLE}formula") and not len(cell):
        return UNCALCULATED
    return cell.get(f"{_OFFICE}string-value") or _shown(cell)


def _shown(cell: Element) -> str:
    return "\n".join(_text_of(paragraph) for paragraph in cell if paragraph.tag == f"{_TEXT}p")


def _text_of(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES)
    return (element.text or "") + "".join(_text_of(child) + (child.tail or "") for child in element)
