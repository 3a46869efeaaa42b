"""Periods whose sales understate the demand."""

import datetime as dt

import pytest

from lotframe import FileFormat, InputError, read_demand
from lotframe.reading import tables
from tests.reading.support import table

WEEKS = {"item": ["A", "B"], "2027-03-01": [1, 2], "2027-03-08": [0, 4]}
A_IS_OUT_IN_WEEK_2 = [[True, False], [True, True]]


@pytest.mark.parametrize(
    "text",
    [
        "item,2027-03-01,2027-03-08|B,Y,Y|A,Y,N",
        "date,A,B|2027-03-01,TRUE,TRUE|2027-03-08,FALSE,TRUE",
        "item,date,in_stock|A,2027-03-01,1|A,2027-03-08,0",
        "item,date,demand|A,2027-03-01,True|A,2027-03-08,False",
        "item,date,not_in_stock|A,2027-03-01,0|A,2027-03-08,1",
        "item,date,days out of stock|A,2027-03-01,0|A,2027-03-08,3",
        "sku,date,on hand|A,2027-03-02,7|A,2027-03-09,4|A,2027-03-10,0",
        "sku,date,status|A,2027-03-01,In stock|A,2027-03-08,Out of stock",
    ],
)
def test_a_table_of_flags_in_any_layout(file, text):
    flags = tables.read_in_stock(file(table(text)), read_demand(WEEKS), FileFormat())
    assert flags.tolist() == A_IS_OUT_IN_WEEK_2


@pytest.mark.parametrize(("heading", "yes", "no"), [("in_stock", "1", "0"), ("Stockout", "no", "yes")])
def test_a_column_of_the_demand(file, heading, yes, no):
    text = f"item,week,sales,{heading}|A,1,1,{yes}|A,2,0,{no}|B,1,2,{yes}|B,2,4,{yes}"
    assert read_demand(file(table(text))).in_stock.tolist() == A_IS_OUT_IN_WEEK_2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item,2027-03-01,2027-03-08|A,yes,maybe", "row 2, column C.*'maybe' is not true or false"),
        ("item,2027-03-01,2027-03-08|Z,1,0", "none of the demand's items"),
        ("item,2020-03-02,2020-03-09|A,1,0", "none of the demand's periods"),
        ("item,2027-02,2027-03|A,1,0", "longer than the demand's"),
    ],
)
def test_flags_that_do_not_fit_are_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        tables.read_in_stock(file(table(text)), read_demand(WEEKS), FileFormat())


def test_sales_are_not_their_own_flags(file):
    path = file(table("item,1,2|A,1,0"))
    with pytest.raises(InputError, match="is the demand file"):
        tables.read_in_stock(path, read_demand(path), FileFormat())


@pytest.mark.parametrize(
    ("days", "weekdays", "bucket", "share"),
    [
        (14, 7, "week", 1),
        (17, 7, "week", 3 / 7),
        (19, 5, "week", 1),
        (16, 5, "week", 2 / 5),
        (41, 7, "month", 10 / 30),
        (17, 7, None, 1),
    ],
)
def test_the_share_of_a_last_period_that_grouping_leaves_incomplete(days, weekdays, bucket, share):
    monday = dt.date(2027, 3, 1)
    dates = [monday + dt.timedelta(days=day) for day in range(days) if day % 7 < weekdays]
    demand = read_demand({"date": dates, "sales": [3] * len(dates)}, FileFormat(bucket=bucket))
    assert demand.last_period_share == pytest.approx(share)
