"""Reads the workbooks of Excel 97 to 2003 through xlrd, which shows their errors."""

import io

import xlrd

from lotframe.reading.sources.sheets import Sheet, Span, sparse_sheet


class XlsBook:
    def __init__(self, data: bytes) -> None:
        try:
            self._book = xlrd.open_workbook(
                file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
            )
        except Exception as error:  # xlrd meets damage with errors of many kinds.
            raise ValueError(str(error) or type(error).__name__) from None
        self.sheets = {sheet.name: sheet.visibility == 0 for sheet in self._book.sheets()}

    def load(self, sheet: str, title: str) -> Sheet:
        content = self._book.sheet_by_name(sheet)
        cells = {}
        for row in range(content.nrows):
            typed_values = zip(content.row_types(row), content.row_values(row), strict=True)
            for column, (kind, value) in enumerate(typed_values):
                if value != "":
                    cells[row, column] = self._value(kind, value)
        merged = [Span(top, left, below - 1, beside - 1) for top, below, left, beside in content.merged_cells]
        return sparse_sheet(title, cells, merged)

    def _value(self, kind: int, value: float) -> object:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#N/A")
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if kind != xlrd.XL_CELL_DATE:
            return value
        try:
            moment = xlrd.xldate_as_datetime(value, self._book.datemode)
        except OverflowError:
            return value
        if value < 1:
            return moment.time()
        return moment.date() if value % 1 == 0 else moment
