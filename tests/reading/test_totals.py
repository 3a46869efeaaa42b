import pytest

from lotframe import InputError, LotframeWarning, read_demand

WITH_TOTALS = {
    "a named subtotal": "item,1,2\nA,10,20\nB,5,7\nPumps subtotal,15,27\n",
    "groups and a grand total": "item,1,2\nA,10,20\nTotal pumps,10,20\nB,5,7\nTotal seals,5,7\nTotal,15,27\n",
    "totals on top": "item,1,2\nAll,15,27\nPumps total,10,20\nA,10,20\nSeals total,5,7\nB,5,7\n",
    "a pivot table": "family,item,1,2\nPumps,A,10,20\nPumps Total,,10,20\nSeals,B,5,7\nGrand Total,,15,27\n",
    "sums and averages": "item,1,2\nA,10,20\nB,5,7\nAll items,15,27\nSum of Qty,15,27\nAverage,8,14\n",
    "an average of periods": "month,A,B\nJan,10,5\nFeb,20,7\nAverage,15,6\n",
    "a year of quarters": "item,2026-Q3,2026-Q4,2026\nA,10,20,30\nB,5,7,12\n",
    "for each week": "item,week,qty\nA,1,10\nB,1,5\nWeek 1 total,1,15\nA,2,20\nB,2,7\nWeek 2 total,2,27\n",
}


@pytest.mark.parametrize("text", WITH_TOTALS.values(), ids=WITH_TOTALS)
def test_totals_are_skipped(file, text):
    with pytest.warns(LotframeWarning, match="skipped .*total"):
        demand = read_demand(file(text))
    assert (demand.items, demand.values.tolist()) == (["A", "B"], [[10, 20], [5, 7]])


@pytest.mark.parametrize("last", ["", "Total,25,47\n"])
def test_an_item_that_only_sounds_like_a_total_is_kept(file, last):
    with pytest.warns(LotframeWarning, match="kept 'Total Care'"):
        demand = read_demand(file("item,1,2\nA,10,20\nTotal Care,10,20\nB,5,7\n" + last))
    assert demand.items == ["A", "Total Care", "B"]


@pytest.mark.parametrize(
    "text",
    [
        "item,Jan,Feb,Mar,Q1,Apr,May,Jun,Q2\nA,10,20,30,60,1,2,3,6\n",
        "item,2027-01,2027-02,2027-03,2027-Q1,2027-04,2027-05,2027-06,2027\nA,10,20,30,60,1,2,3,66\n",
        "month,A,B\nJan,10,1\nFeb,20,1\nMar,30,1\nQ1,60,3\nApr,1,0\nMay,2,0\nJun,3,0\nH1,66,3\n",
    ],
)
def test_a_quarter_that_adds_up_its_months_is_skipped(file, text):
    assert read_demand(file(text)).values[0].tolist() == [10, 20, 30, 1, 2, 3]


@pytest.mark.parametrize(
    "text", ["item,Jan,Feb,Mar,Q1,Apr\nA,1,2,3,9,4\n", "month,qty\n2027-01,1\n2027-02,2\n2027-Q1,3\n"]
)
def test_any_other_quarter_among_months_is_refused(file, text):
    with pytest.raises(InputError, match="Q1' is longer than the other periods"):
        read_demand(file(text))


def test_periods_may_count_past_q4(file):
    text = "period,qty\n" + "".join(f"Q{number},1\n" for number in range(1, 13))
    assert read_demand(file(text)).periods == 12
