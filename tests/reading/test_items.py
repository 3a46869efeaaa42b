import pytest

from lotframe import InputError, LotframeWarning, plan

DEMAND = {"item": ["007", "Café crème"], "demand": [1, 1]}


def test_an_items_file_as_people_save_it(file):
    text = "Master data\nSKU;Name;Order cost (€);Holding rate;Unit cost;MOQ\n"
    text += "Cafe\u0301\u00a0crème;x;1.000,50;24%;50;3\n007;y;2;0,12;1;\n"
    result = plan(DEMAND, items=file(text, encoding="utf-16"), periods_per_year=12)
    assert result.cost == pytest.approx([2 + 1, 1000.5 + 3 * 50 + 2 * 1])


def test_a_missing_item_is_named(file):
    items = file("item,setup_cost,holding_cost\n7,1,1\nCafé crème,1,1\n")
    with pytest.raises(InputError, match="no row for item '007'"):
        plan(DEMAND, items=items)
    with pytest.warns(LotframeWarning, match="no row for item '007'"):
        assert plan(DEMAND, items=items, setup_cost=5, holding_cost=1).cost.tolist() == [5, 1]


def test_so_is_one_listed_twice(file):
    with pytest.raises(InputError, match=r"(?s)row 2.*row 3.*'007' is listed more than once"):
        plan(DEMAND, items=file("item,setup_cost\n007,1\n007,2\n"), holding_cost=1)


def test_a_misspelt_column_is_not_dropped_in_silence(file):
    items = file("item,on_hand,saftey_stock\n007,0,5\nCafé crème,0,5\n")
    with pytest.warns(LotframeWarning, match="ignored column 'saftey_stock'"):
        plan(DEMAND, items=items, setup_cost=1, holding_cost=1)


def test_a_row_holds_for_every_location_unless_it_names_one():
    demand = {"item": ["a", "a"], "site": ["N", "S"], "demand": [1, 1]}
    assert plan(demand, items={"item": ["a"], "setup_cost": [3]}, holding_cost=1).cost.tolist() == [3, 3]
    by_site = {"item": ["a", "a"], "site": ["S", "N"], "setup_cost": [3, 4]}
    assert plan(demand, items=by_site, holding_cost=1).cost.tolist() == [4, 3]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Holding cost %", (24, 0.5)), ("Holding rate (%)", (0.24, 0.005)), ("Holding %", ("24%", "0.5%"))],
)
def test_a_percent_sign_in_the_heading_makes_a_rate(heading, cells):
    items = {"item": DEMAND["item"], heading: cells}
    result = plan(DEMAND, items=items, setup_cost=0, unit_cost=100, on_hand=2, periods_per_year=1)
    assert result.holding_cost == pytest.approx([24, 0.5])


def test_money_is_not_a_quantity():
    items = {"item": DEMAND["item"], "Setup cost (EUR)": [5, 5], "On hand (EUR)": [200, 200]}
    with pytest.warns(LotframeWarning, match=r"ignored column 'On hand \(EUR\)'; the known ones are"):
        assert plan(DEMAND, items=items, holding_cost=1).cost.tolist() == [5, 5]


def test_stock_that_is_copied_to_each_location_is_told_of():
    demand = {"item": ["a", "a"], "site": ["north", "south"], "demand": [1, 1]}
    with pytest.warns(LotframeWarning, match="each of an item's locations starts with all of its stock"):
        plan(demand, items={"item": ["a"], "stock": [1]}, setup_cost=1, holding_cost=1)
