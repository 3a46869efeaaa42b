import datetime as dt

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotframe import FileFormat, InputError, LotframeWarning, read_demand

CLEAN = {"00123": [10, 0, 1200.5], "Café": [7, 8, 9]}

SAME_FILE = {
    "long": "item,period,demand\n00123,1,10\n00123,2,0\n00123,3,1200.5\nCafé,1,7\nCafé,2,8\nCafé,3,9\n",
    "any order, a period skipped": "Y,DS,unique_id\n1200.5,3,00123\n9,3,Café\n7,1,Café\n10,1,00123\n8,2,Café",
    "lines that add up": "SKU,Week,Qty\n00123,1,4\n00123,1,6\n00123,3,1200.5\nCafé,1,7\nCafé,2,8\nCafé,3,9\n",
    "no periods": "part,sales\n00123,10\nCafé,7\n00123,0\nCafé,8\n00123,1200.5\nCafé,9\n",
    "wide": "item,1,2,3\n00123,10,0,1200.5\nCafé,7,8,9\n",
    "wide, a blank corner": ",Jan 2026,Feb 2026,Mar 2026\n00123,10,,1200.5\nCafé,7,8,9\n",
    "wide, extra columns": "SKU,Name,Units,W1,W2,W3,Average\n"
    "00123,a b,kg,10,0,1200.5,403\nCafé,c,kg,7,8,9,8\n",
    "wide, plain labels": "item,spring,summer,autumn\n00123,10,0,1200.5\nCafé,7,8,9\n",
    "items in columns": "month,00123,Café\n2026-03,1200.5,9\n2026-01,10,7\n2026-02,0,8\n",
    "titles and totals": "Sales report\nSite,North\n\nitem,1,2,3,Total\n"
    "00123,10,0,1200.5,1210.5\n,,,,\nCafé,7,8,9,24\n"
    "Total,17,8,1209.5,1234.5\n\nSource: the ERP system\n",
    "long with totals": "item,period,demand\n00123,1,10\n00123,3,1200.5\n00123 Total,,1210.5\n"
    "item,period,demand\n"
    "Café,1,7\nCafé,2,8\nCafé,3,9\nGrand Total,,1234.5\n",
    "totals both ways": "week,00123,Café,Total\n1,10,7,17\n2,0,8,8\n3,1200.5,9,1209.5\n"
    "Total,1210.5,24,1234.5\n",
    "semicolons": "item;1;2;3\r\n00123;10;0;1.200,5\r\nCafé;7;8;9\r\n",
    "tabs and spaces": "item\t1\t2\t3\r 00123 \t10\t-\t1\u00a0200,5\rCafé\t7\t8\t9\r",
    "quotes": 'sep=,\n"item", "1", "2", "3"\n"=""00123""", 10, 0, "1,200.5"\n"Café", 7, 8, 9,\n',
    "a tab in a heading": "SKU\tnumber,W1,W2,W3\n00123,10,0,1200.5\nCafé,7,8,9\n",
    "a pandas index": ",item,t,demand\n0,00123,1,10\n1,00123,3,1200.5\n2,Café,1,7\n3,Café,2,8\n4,Café,3,9\n",
}


def as_dict(demand):
    return {
        demand.name(row): demand.values[row, :length].tolist() for row, length in enumerate(demand.lengths)
    }


@pytest.mark.parametrize("text", SAME_FILE.values(), ids=SAME_FILE)
def test_files_as_people_save_them(file, text):
    assert as_dict(read_demand(file(text))) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(file, encoding):
    assert as_dict(read_demand(file(SAME_FILE["wide"], encoding=encoding))) == CLEAN


def test_a_code_page_is_guessed_aloud_or_named(file):
    path = file("item,demand\n" + "Гайка шестигранная,5\n" + "Шайба плоская,6\n", encoding="cp1251")
    with pytest.warns(LotframeWarning, match="read as cp1251"):
        assert read_demand(path).items[0] == "Гайка шестигранная"
    assert read_demand(
        file("item,demand\nŁódź,5", encoding="cp1250"), FileFormat(encoding="cp1250")
    ).items == ["Łódź"]


@pytest.mark.parametrize(
    "text", ["4\n5.5\n6\n", "demand\n4\n5,5\n6", "4\n5,5\n6", "4,5.5,6", "Report\n\nbolts\n4\n5.5\n6"]
)
def test_a_bare_series(file, text):
    assert read_demand(file(text)).values.tolist() == [[4, 5.5, 6]]


def test_item_codes_stay_as_typed(file):
    codes = ["00123", "123", "1E5", "100000", "NA", "null", "1.10", '3" pipe', "=1+1", "Total"]
    assert read_demand(file("item,demand\n" + "".join(f"{code},1\n" for code in codes))).items == codes


def test_item_and_location_are_a_joint_key(file):
    text = "item,warehouse,period,demand\na,N,1,1\na,S,1,2\na,N,2,3\n"
    assert as_dict(read_demand(file(text))) == {"a @ N": [1, 3], "a @ S": [2, 0]}


@pytest.mark.parametrize(
    "text", ["item,1,2,3\na,1,2,3\nb,4,,\nc,,,", "item,t,y\na,1,1\na,2,2\na,3,3\nb,1,4\nb,2,\nc,1,"]
)
def test_an_item_ends_where_its_figures_end(file, text):
    assert as_dict(read_demand(file(text))) == {"a": [1, 2, 3], "b": [4], "c": []}


def test_columns_can_be_named_outright(file):
    path = file("Ding,Wann,qty,sales\na,1,5,50\nb,1,6,60\n")
    named = FileFormat(item_column="ding", period_column="Wann", demand_column="sales")
    assert as_dict(read_demand(path, named)) == {"a": [50], "b": [60]}


@pytest.mark.parametrize(("returns", "demand"), [("zero", [5, 0, 2, 9]), ("net", [5, 0, 0, 8])])
def test_returns(file, returns, demand):
    assert read_demand(file("5\n-3\n2\n9"), FileFormat(returns=returns)).values.tolist() == [demand]


@pytest.mark.parametrize(("decimal", "value"), [(".", 1234), (",", 1.234)])
def test_a_flag_settles_the_decimal_mark(file, decimal, value):
    assert read_demand(file('item,demand\na,"1,234"'), FileFormat(decimal=decimal)).values[0, 0] == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("\n ,\n", "is empty"),
        ("item,demand\n", "no rows"),
        ('item,demand\na,"1,234"', "'1,234' is ambiguous.*decimal=','"),
        ("item;demand\na;1.234", "'1.234' is ambiguous.*decimal=','"),
        ("1,10\n2,20\n", "one number or two columns"),
        ("item,demand\na,5\nb,1,5\n", "row 3, column C: '5' stands under no heading"),
        ("item;demand\na;1,5\nb;2,5\nc;2.5\n", r"row 4, column B \(demand\): '2.5' is not a number"),
        (
            "item,1,2\na,x,1\nb,1,inf\n",
            r"(?s)2 bad cells.*row 2, column B \(1\): 'x'.*row 3, column C \(2\): 'inf' is infinite",
        ),
        (
            "demand\n5\n(3)\n",
            r"row 3, column A \(demand\): '\(3\)' is negative.*returns='net'.* or .*returns='zero'",
        ),
        ("demand\n5%\n", "not a number"),
        ("item,demand\n,5\n", r"row 2, column A \(item\): is blank"),
        ("item,1,2\na,1,2\na,3,4\n", "(?s)row 2.*row 3.*'a' is listed more than once"),
        (
            "item,period,qty,sales\na,1,1,1\n",
            "choose with .*demand_column='qty'.* or .*demand_column='sales'",
        ),
        ("thing,period,demand\na,1,1\nb,1,1\n", "item_column='thing'"),
        ("a,1,10\na,2,20\n", "cannot tell the items from the periods"),
        ('item,demand\n"a,5\nb,6\n', "row 2: a quote is not closed"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not CSV text"),
        (b"PAR1 and no more", "damaged Parquet"),
        ("item,demand\nCafé crème brûlée,1\nÉtage,2\nb".encode() + b"\xe9,1", "line 4: this is not utf-8"),
    ],
)
def test_what_is_refused_and_why(file, text, message):
    with pytest.raises(InputError, match=message):
        read_demand(file(text))


def test_too_many_cells_are_refused_before_they_are_allocated(file):
    rows = "".join(f"item{k},{k * 5000},1\n" for k in range(1000))
    with pytest.raises(InputError, match="more than the limit"):
        read_demand(file("item,period,demand\n" + rows))


codes = st.text('0123456789abXE-.,;" é/=', min_size=1, max_size=6).filter(
    lambda c: c == c.strip() and c[:2] != '="'
)
figures = st.one_of(st.integers(0, 5000).map(float), st.integers(0, 10**6).map(lambda cents: cents / 100))


@given(
    table=st.dictionaries(codes, st.lists(figures, min_size=3, max_size=3), min_size=1, max_size=4),
    layout=st.sampled_from(["long", "rows", "columns"]),
    kind=st.sampled_from([",", ";", "\t", "parquet", "xlsx"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_what_is_written_is_read_back(tmp_path_factory, table, layout, kind, encoding):
    dates = [dt.date(2026, 3, 2) + dt.timedelta(weeks=week) for week in range(3)]
    rows = [
        (item, date, value)
        for item, values in table.items()
        for date, value in zip(dates, values, strict=True)
    ]
    frame = pl.DataFrame(rows, schema=["item", "date", "demand"], orient="row")
    if layout != "long":
        frame = frame.pivot("date", index="item") if layout == "rows" else frame.pivot("item", index="date")
    path = tmp_path_factory.getbasetemp() / "written"
    if kind == "parquet":
        frame.write_parquet(path)
    elif kind == "xlsx":
        import openpyxl

        book = openpyxl.Workbook()
        for row in [frame.columns, *frame.rows()]:
            book.active.append(row)
        for cell in (cell for row in book.active for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
        book.save(path)
    else:
        path.write_bytes(frame.write_csv(separator=kind, decimal_comma=kind == ";").encode(encoding))
    demand = read_demand(path)
    assert demand.items == list(table)
    assert np.array_equal(demand.values, list(table.values()))
    assert [demand.calendar.period(index) for index in range(3)] == dates
