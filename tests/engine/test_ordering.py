import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lotframe import InputError, plan
from tests.support import PAPER_COSTS, PLANNERS, TEXTBOOK, amounts, series

COSTS = {"setup_cost": 1, "holding_cost": 1}


def test_by_default_the_plan_is_the_optimum():
    result = plan(TEXTBOOK, setup_cost=54, holding_cost=0.4)
    assert (result.cost, result.lot_for_lot_cost, result.status) == (pytest.approx(501.2), 648, "optimal")
    assert "146.80 (22.7%) less than lot-for-lot" in result.summary()
    assert plan(TEXTBOOK, "luc", setup_cost=54, holding_cost=0.4).status == "heuristic"


@pytest.mark.parametrize("planner", [None, "l4l", "milp"])
@pytest.mark.parametrize(
    ("demand", "terms", "quantities"),
    [
        pytest.param(
            [6], {"on_hand": 14, "safety_stock": 10, "receipts": [2]}, [0], id="an open order counts"
        ),
        pytest.param(
            [0, 0], {"on_hand": 4, "safety_stock": 10}, [6, 0], id="safety stock is rebuilt at once"
        ),
        pytest.param([5], {"min_order": 100, "order_multiple": 30}, [120], id="a minimum meets a multiple"),
        pytest.param([30, 30, 30, 110], {"min_order": 100}, [100, 0, 0, 100], id="a surplus is used first"),
        pytest.param([0, 0, 25], {"max_order": 10}, [5, 10, 10], id="a peak is built ahead"),
    ],
)
def test_what_mrp_systems_get_wrong(planner, demand, terms, quantities):
    assert plan(demand, planner, **COSTS, **terms).quantities.tolist() == quantities


@pytest.mark.parametrize("planner", [None, "ww", "milp"])
def test_tenths_add_up(planner):
    assert plan([0.1, 0.2], planner, order_multiple=0.1, **COSTS).quantities.round(15).tolist() == [0.3, 0]


def test_a_need_that_no_plan_can_meet_is_refused():
    with pytest.raises(InputError, match=r"item 'b' in period 2 \(25 needed by then, 20 possible\)"):
        plan({"item": ["a", "b", "b"], "demand": [1, 0, 25]}, max_order=10, **COSTS)


def test_a_need_inside_the_lead_time_is_late_and_not_dropped():
    result = plan([5, 7, 0, 9], lead_time=2, on_hand=5, **COSTS)
    assert result.orders().drop("item", "final").rows() == [(1, 3, 7, True, 2), (2, 4, 9, False, None)]
    assert result.grid()["projected_stock"].to_list() == [0, -7, 0, 0]
    assert result.grid()["planned_releases"].to_list() == [7, 9, 0, 0]


def test_not_even_when_the_lead_time_outlasts_the_file():
    result = plan([5, 7], lead_time=4, max_order=10, **COSTS)
    assert result.orders().select("release_date", "due_date", "quantity", "late").rows() == [
        (1, 5, 10, True),
        (2, 6, 2, True),
    ]


def test_an_open_order_that_ends_the_shortage_is_not_ordered_again():
    result = plan([5, 0, 0, 0], lead_time=3, receipts=[0, 9, 0, 0], **COSTS)
    assert (result.orders().height, result.table()["late"][0]) == (0, True)
    assert "falls short until a late delivery" in result.summary()


def test_no_cheap_period_lures_an_order_into_the_lead_time():
    assert plan([0, 0, 9], lead_time=2, setup_cost=[1, 1, 99], holding_cost=1).quantities.tolist() == [
        0,
        0,
        9,
    ]


def test_as_of_splits_history_from_the_window_and_business_goes_on():
    result = plan([100] * 12, as_of=11, **PAPER_COSTS)
    assert (result.periods, result.quantities.tolist(), result.settings["planner"]) == (
        ["11", "12"],
        [400, 0],
        "hedge",
    )
    assert plan([100] * 12, "ww", as_of=11, **PAPER_COSTS).quantities.tolist() == [200, 0]
    with pytest.raises(InputError, match="run from 1 to 12"):
        plan([100] * 12, as_of=13, **PAPER_COSTS)


def test_a_forecast_column_may_go_on_past_the_demand():
    demand = {"period": [1, 2, 3, 4], "demand": [5, 10, None, None], "forecast": [None, None, 7, 0]}
    assert plan(demand, "eww", as_of=2, forecaster="given", **PAPER_COSTS).quantities.tolist() == [[17]]


def test_frames_of_both_kinds():
    columns = {"unique_id": ["007", "007"], "ds": ["2026-03-02", "2026-03-09"], "y": [4, 5]}
    dated = pd.DataFrame(columns).astype({"ds": "datetime64[ns]"})
    frames = (
        pl.DataFrame(columns),
        dated,
        dated.set_index("ds"),
        dated.pivot(index="ds", columns="unique_id", values="y"),
    )
    for frame in frames:
        (order,) = plan(frame, **PAPER_COSTS).orders().to_dicts()
        assert (order["item"], str(order["due_date"]), order["quantity"]) == ("007", "2026-03-02", 9)


RULES = {
    "on_hand": amounts,
    "safety_stock": amounts,
    "lead_time": st.integers(0, 9),
    "min_order": amounts,
    "order_multiple": st.sampled_from([0.1, 1, 7.5, 30]),
    "max_order": st.integers(40, 400),
    "receipts": series(7),
    "as_of": st.just(1),
}


@pytest.mark.parametrize("planner", [None, "milp", *PLANNERS])
@settings(max_examples=50)
@given(demand=series(7), setup=st.one_of(amounts, series(7)), terms=st.fixed_dictionaries({}, optional=RULES))
def test_every_plan_obeys_every_rule(planner, demand, setup, terms):
    try:
        result = plan(demand, planner, setup_cost=setup, holding_cost=0.5, **terms)
    except InputError as error:
        assume(not ("no plan within max_order" in str(error) or "no order can obey" in str(error)))
        raise
    orders, quantities = result.orders(), result.quantities
    sizes = quantities[quantities > 0]
    assert (
        (sizes >= terms.get("min_order", 0) - 1e-9) & (sizes <= terms.get("max_order", np.inf) + 1e-9)
    ).all()
    if "order_multiple" in terms:
        assert sizes / terms["order_multiple"] == pytest.approx(np.round(sizes / terms["order_multiple"]))
    assert not quantities[: terms.get("lead_time", 0)].any()
    assert (orders["due_date"] - orders["release_date"] == terms.get("lead_time", 0)).all()

    forecast = result.demand[7:] if "as_of" in terms else np.zeros(len(quantities) - 7)
    flows = np.append(np.subtract(terms.get("receipts", 0), demand), -forecast)
    short = terms.get("on_hand", 0) + np.cumsum(quantities + flows) < terms.get("safety_stock", 0) - 1e-7
    flagged = {
        t for late in orders.filter("late").to_dicts() for t in range(late["needed_date"], late["due_date"])
    }
    assert result.table()["late"][0] == short.any()
    if "receipts" not in terms:
        assert set(np.flatnonzero(short) + 1) == flagged
    assert result.lower_bound <= result.cost


def test_a_plan_may_start_before_the_first_order_line():
    lines = {"date": ["2027-01-18", "2027-01-25"], "qty": [10, 20], "receipts": [3, 0], "unit_cost": [1, 2]}
    result = plan(lines, "l4l", as_of="2027-01-04", lead_time=1, **COSTS)
    assert result.quantities.tolist() == [[0, 0, 7, 20]]
    assert (result.periods[0], result.purchase_cost.tolist()) == ("2027-01-04", [7 + 2 * 20])
    assert not result.orders()["late"].any()
    with pytest.raises(InputError, match="must be a period with known demand"):
        plan(lines, as_of="2017-01-04", **COSTS)
