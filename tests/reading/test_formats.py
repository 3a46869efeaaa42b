"""Parquet, and the kinds of workbook, with what their readers would hide."""

import datetime as dt
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

from lotframe import InputError, read_demand
from lotframe.reading.sources import grid

WIDE = pd.DataFrame({"A": [1, 2, 3], "B": [4, 5, 6]})
MIDNIGHTS = pd.date_range("2026-01-05", periods=3, freq="7D", tz=dt.timezone(dt.timedelta(hours=5.5)))
ROWS = [["item", "period", "demand"], ["A", 1, 5], ["A", 2, 6]]


@pytest.mark.parametrize(
    "frame",
    [
        WIDE.set_axis(pd.date_range("2026-01-05", periods=3, freq="7D")),
        WIDE.set_axis(pd.RangeIndex(1, 4, name="period")),
        *(
            WIDE.set_axis(pd.period_range("2026-01-05", periods=3, freq=unit))
            for unit in ("D", "W", "M", "Q")
        ),
        WIDE.assign(week=[1, 2, 4]).set_axis([0, 5, 9]),
        WIDE.set_axis(MIDNIGHTS),
    ],
)
def test_parquet_is_read_as_the_frame_that_was_saved(tmp_path, frame):
    frame.to_parquet(tmp_path / "saved.parquet")
    saved = read_demand(tmp_path / "saved.parquet")
    assert (saved.items, saved.values.sum(axis=1).tolist()) == (["A", "B"], [6, 15])
    assert saved.calendar == read_demand(frame).calendar


def test_a_column_of_lists_does_no_harm(tmp_path):
    pq.write_table(pa.table({"item": ["A"], "demand": [5], "tags": [["x", "y"]]}), tmp_path / "tags.parquet")
    assert read_demand(tmp_path / "tags.parquet").values.tolist() == [[5]]


def test_parquet_past_the_limits_is_refused_from_its_metadata(tmp_path, monkeypatch):
    path = tmp_path / "large.parquet"
    pq.write_table(pa.table({"demand": np.arange(2000)}), path)
    # With its pages wiped out, only the metadata can tell the file's size.
    data = path.read_bytes()
    path.write_bytes(data[:4] + bytes(2000) + data[2004:])
    monkeypatch.setattr(grid, "MAX_CELLS", 1000)
    with pytest.raises(InputError, match="has 2,000 rows x 1 columns; the limits"):
        read_demand(path)


def xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def test_a_hidden_sheet_and_far_off_cells_are_passed_over(tmp_path):
    path = tmp_path / "book.xlsx"
    book = xlsx(path, Demand=[[99]], Sales=ROWS, Notes=[["x"]])
    book["Demand"].sheet_state = "hidden"
    book["Sales"]["XFD1048576"] = " "
    book["Notes"]["XFD1048576"] = 1
    book.save(path)
    assert read_demand(path).values.tolist() == [[5, 6]]


def test_an_error_in_a_sheet_with_prefixed_tags(tmp_path):
    xlsx(tmp_path / "plain.xlsx", Demand=[*ROWS, ["A", 3, "#N/A"]])
    with (
        zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
        zipfile.ZipFile(tmp_path / "x.xlsx", "w") as prefixed,
    ):
        for name in plain.namelist():
            xml = plain.read(name)
            if name.endswith("sheet1.xml"):
                xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
            prefixed.writestr(name, xml)
    with pytest.raises(InputError, match=r"row 4, column C.*#N/A"):
        read_demand(tmp_path / "x.xlsx")


def test_an_error_in_an_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Demand")
    for number, row in enumerate([*ROWS, ["A", 3]]):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(tmp_path / "blank.xls")
    assert read_demand(tmp_path / "blank.xls").values.tolist() == [[5, 6]]
    sheet.row(3).set_cell_error(2, "#DIV/0!")
    book.save(tmp_path / "error.xls")
    with pytest.raises(InputError, match=r"row 4, column C.*#DIV/0!"):
        read_demand(tmp_path / "error.xls")


def ods(path, *rows):
    spaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        sheet = f'<table:table table:name="Demand">{body}</table:table>'
        archive.writestr("content.xml", f"<office:document-content{spaces}>{sheet}</office:document-content>")
    return path


def cell(text, attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def test_merged_cells_and_errors_in_an_ods(tmp_path):
    header = map(cell, ROWS[0])
    first = [cell("A", 'table:number-rows-spanned="2"'), cell(1), cell(5)]
    second = ["<table:covered-table-cell/>", cell(2)]
    rows = [list(header), first]
    assert read_demand(ods(tmp_path / "a.ods", *rows, [*second, cell(6)])).values.tolist() == [[5, 6]]
    with pytest.raises(InputError, match=r"row 3, column C.*#N/A"):
        read_demand(ods(tmp_path / "b.ods", *rows, [*second, cell("#N/A", 'table:formula="of:=NA()"')]))
