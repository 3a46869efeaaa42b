import pandas as pd
import pytest

from lotframe import InputError, optimal, plan

MONTHS = pd.date_range("2026-01-01", periods=3, freq="MS")
DEMAND = pd.DataFrame({"17": [10, 10, 10], "4": [5, 5, 5]}, index=MONTHS)
COSTS = {"setup_cost": 50, "holding_cost": 1}


@pytest.mark.parametrize(
    "stock", [{"4": 0, "17": 30}, pd.Series({"4": 0, "17": 30}), pd.Series({4: 0, 17: 30})]
)
def test_labels_are_matched_to_items(stock):
    assert plan(DEMAND, on_hand=stock, **COSTS).quantities.sum(axis=1).tolist() == [0, 15]
    assert optimal(DEMAND, on_hand=stock, **COSTS).quantities.sum(axis=1).tolist() == [0, 15]


def test_labels_are_matched_to_items_at_locations():
    demand = {"item": ["A", "A"], "site": ["north", "south"], "demand": [5, 5]}
    stock = {("A", "south"): 1, ("A", "north"): 2}
    assert plan(demand, on_hand=stock, **COSTS).quantities.tolist() == [[3], [4]]


def test_labels_are_matched_to_periods():
    setup = pd.Series([99, 1, 50], index=MONTHS[::-1])
    assert plan(DEMAND, setup_cost=setup, holding_cost=1).quantities[0].tolist() == [10, 20, 0]


def test_a_plain_count_goes_by_position():
    assert plan([[5], [5]], on_hand=pd.Series([1, 2]), **COSTS).quantities.tolist() == [[4], [3]]


@pytest.mark.parametrize(
    ("terms", "fault"),
    [
        ({"on_hand": {"17": 5}}, "on_hand has no label for item '4'"),
        ({"on_hand": pd.Series([1, 2, 3], index=["17", "4", "4"])}, "a label more than once"),
        ({"unit_cost": pd.Series([1, 2], index=MONTHS[:2])}, "nor one for each period"),
        ({"unit_cost": DEMAND}, "cannot be a file or frame"),
        ({"receipts": 70}, "what arrives when"),
        ({"receipts": [70, 20]}, "what arrives when"),
        ({"receipts": pd.Series([70], index=MONTHS[1:2])}, "no item"),
        ({"progress": True}, "progress must be a function"),
        ({"registry": "mine.py"}, r"must be a lotframe\.Registry"),
        ({"file_format": {"bucket": "month"}}, r"must be a lotframe\.FileFormat"),
    ],
)
def test_what_does_not_fit_is_refused(terms, fault):
    with pytest.raises(InputError, match=fault):
        plan(DEMAND, **COSTS, **terms)


def test_labels_that_fit_both_items_and_periods_need_a_name():
    demand, setup = {"item": [1, 1, 2, 2], "week": [1, 2, 1, 2], "qty": [5] * 4}, {1: 100, 2: 1}
    by_week, by_item = (pd.Series(setup).rename_axis(name) for name in ("week", "item"))
    assert optimal(demand, by_week, 1).cost.tolist() == [101, 101]
    assert optimal(demand, by_item, 1).cost.tolist() == [105, 2]
    assert optimal({"week": [1, 2], "qty": [5, 5]}, setup, 1).cost.tolist() == [101]
    with pytest.raises(InputError, match="fit both the items and the periods"):
        optimal(demand, setup, 1)
