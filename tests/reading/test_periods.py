import pytest

from lotframe import FileFormat, InputError, plan, read_demand

MONDAYS = ["2026-03-02", "2026-03-09", "2026-03-16", "2026-03-23"]
MONTHS = ["2026-11", "2026-12", "2027-01", "2027-02"]


def read(labels, heading="period", **options):
    demand = read_demand({heading: labels, "demand": list(range(1, len(labels) + 1))}, FileFormat(**options))
    return [demand.calendar.label(index) for index in range(demand.periods)], demand.values[0].tolist()


@pytest.mark.parametrize(
    ("labels", "calendar"),
    [
        (["2026-03-23", "2026-03-02", "2026-03-09"], MONDAYS),
        (["23/03/2026", "02/03/2026", "09/03/2026"], MONDAYS),
        (["3/23/26", "3/2/26", "3/9/26"], MONDAYS),
        (["23.03.2026", "2.3.2026", "9.3.2026"], MONDAYS),
        (["23-Mar-26", "Monday, March 2nd, 2026", "9 March 2026"], MONDAYS),
        (["2026-03-23T10:00:00Z", "2026/03/02 8:15 AM", "2026-03-09 00:00:00.000"], MONDAYS),
        (["20260323", "20260302", "20260309"], MONDAYS),
        (["46104", "46083", "46090"], MONDAYS),
        (["2027-W01", "2026-W51", "2026w52"], ["2026-W51", "2026-W52", "2026-W53", "2027-W01"]),
        (["2027-02", "2026-11", "2026-12"], MONTHS),
        (["Feb 2027", "November 2026", "Dec-26"], MONTHS),
        (["202702", "202611", "202612"], MONTHS),
        (
            ["2027-02-28", "2026-11-30", "2026-12-31"],
            ["2026-11-30", "2026-12-31", "2027-01-31", "2027-02-28"],
        ),
        (["Q4 2026", "2026-Q1", "2026Q2"], ["2026-01", "2026-04", "2026-07", "2026-10"]),
        (["11", "8", "9"], ["8", "9", "10", "11"]),
        (["Week 11", "Week 8", "Week 9"], ["Week 8", "Week 9", "Week 10", "Week 11"]),
    ],
)
def test_any_spelling_in_any_order_with_the_skipped_period_as_zero(labels, calendar):
    assert read(labels) == (calendar, [2, 3, 0, 1])


def test_month_names_run_over_the_new_year():
    assert read(["Nov", "Dec", "Feb"]) == (["Nov", "Dec", "Jan", "Feb"], [1, 2, 0, 3])
    assert read(["Dec", "Nov", "Feb"]) == (["Nov", "Dec", "Jan", "Feb"], [2, 1, 0, 3])


def test_a_year_column_goes_with_the_month():
    demand = read_demand({"year": [2026, 2027], "month": [12, 1], "demand": [1, 2]})
    assert (demand.calendar.label(1), demand.values.tolist()) == ("2027-01", [[1, 2]])


@pytest.mark.parametrize(
    ("bucket", "first", "demand"),
    [("month", "2026-03", [3, 3]), ("week", "2026-03-23", [1, 5]), ("day", "2026-03-29", [1, 2, 0, 3])],
)
def test_buckets(bucket, first, demand):
    labels, values = read(["2026-03-29", "2026-03-30", "2026-04-01"], bucket=bucket)
    assert (labels[0], values) == (first, demand)


@pytest.mark.parametrize("order", ["dmy", "mdy"])
def test_a_flag_settles_the_date_order(order):
    labels, _ = read(["03/04/2026", "03/05/2026"], date_order=order)
    assert labels == {"dmy": ["2026-04-03", "2026-05-03"], "mdy": ["2026-03-04", "2026-03-05"]}[order]


@pytest.mark.parametrize(
    ("labels", "options", "message"),
    [
        (["03/04/2026", "03/05/2026"], {}, "'03/04/2026' is ambiguous.*date_order='dmy'"),
        (["2026-02-27", "2026-02-30"], {}, r"row 3, column A \(period\): '2026-02-30' is not a valid date"),
        (["2026-03-02", "2026-03-03", "0226-03-04"], {}, "row 4.*not a valid date"),
        (["2026-03-02", "2026-03-03", "2062-03-04"], {}, "row 4.*over 10 years"),
        (["1", "2", "3000000"], {}, "row 4.*the limit"),
        (["1", "2", "three"], {}, "row 4.*not a period"),
        (["51", "52", "1", "2"], {}, "row 4.*starts the count again"),
        (["Mar 02", "Mar 09", "Mar 16"], {}, "a month and a day"),
        (["1", "2"], {"bucket": "week"}, r"bucket='week'\) needs dates"),
        (["2026-01", "2026-02"], {"bucket": "week"}, "cannot be split"),
    ],
)
def test_what_is_refused_and_why(labels, options, message):
    with pytest.raises(InputError, match=message):
        read(labels, **options)


@pytest.mark.parametrize("as_of", ["2026-03-16", "2026-03-18", "16 Mar 2026", "2026-W12"])
def test_as_of_takes_any_spelling(as_of):
    result = plan({"date": MONDAYS, "demand": [1] * 4}, "ww", as_of=as_of, setup_cost=1, holding_cost=1)
    assert result.periods == MONDAYS[2:]
