import pytest

from lotframe import InputError, LotframeWarning, plan

WEEKS = ["2026-03-02", "2026-03-09"]


def test_the_items_table_overrides_arguments_and_the_demands_columns_override_both():
    demand = {"item": ["a", "b", "c"], "demand": [1, 1, 1], "setup_cost": [None, None, 3]}
    items = {"item": ["a", "b", "c"], "setup_cost": [None, 2, 2]}
    assert plan(demand, items=items, setup_cost=1, holding_cost=1).cost.tolist() == [1, 2, 3]


def test_a_skipped_period_keeps_the_cost_of_the_one_before():
    demand = {"period": [1, 3], "demand": [0, 1], "setup_cost": [50, 50]}
    assert plan(demand, setup_cost=1, holding_cost=1).cost == 50


def test_a_yearly_rate_follows_the_calendar():
    weekly = plan(
        {"date": WEEKS, "demand": [0, 0]}, setup_cost=1, holding_rate=0.1, unit_cost=20, on_hand=1000
    )
    assert weekly.holding_cost == pytest.approx([2 * 1000 * 20 * 0.1 * 7 / 365])
    monthly = plan([0], setup_cost=1, holding_rate=0.24, unit_cost=50, on_hand=1, periods_per_year=12)
    assert monthly.holding_cost == pytest.approx(1)


def test_a_lead_time_in_days_is_rounded_up_to_periods():
    items = {"item": ["a"], "Lead time (days)": [3]}
    with pytest.warns(LotframeWarning, match="rounded up"):
        orders = plan({"date": WEEKS, "demand": [0, 5]}, items=items, setup_cost=1, holding_cost=1).orders()
    assert str(orders["release_date"][0]) == WEEKS[0]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"holding_rate": 0.2, "unit_cost": 1}, "periods_per_year"),
        ({"holding_rate": 20, "unit_cost": 1, "periods_per_year": 12}, "write 20% as 0.2"),
        ({"holding_rate": 0.2, "periods_per_year": 12}, "no unit_cost"),
        ({"holding_rate": 0.2, "holding_cost": 1, "unit_cost": 1, "periods_per_year": 12}, "both"),
        ({"holding_cost": 1, "min_order": 100, "order_multiple": 30, "max_order": 110}, "no order can obey"),
        ({"holding_cost": 1, "lead_time": 1.5}, "whole periods"),
        ({"holding_cost": 1, "lead_time": 10**9}, "limit"),
    ],
)
def test_terms_that_make_no_sense(terms, message):
    with pytest.raises(InputError, match=message):
        plan([1, 2], setup_cost=1, **terms)


def test_stock_that_changes_by_row_is_refused():
    with pytest.raises(InputError, match="on_hand changes by period for item 'a'"):
        plan({"item": ["a", "a"], "demand": [1, 1], "on_hand": [5, 4]}, setup_cost=1, holding_cost=1)
