"""`minmax`, `cover`, and any other planner as an ERP system runs it."""

import numpy as np
import pytest

from lotframe import InputError, Levels, LotframeWarning, PluginError, generate, plan, simulate

POISSON = generate("poisson:mean=100", periods=1, instances=1)
TERMS = {"as_of": "next", "setup_cost": 800, "shortage_cost": 39, "lead_time": 3}


def released(planner, **terms):
    return plan(POISSON, planner, **TERMS | terms).table()["release_now"][0]


def test_minmax_by_the_textbook():
    """The reorder point is 4 x 100 + 1.96 x 20 = 439.2, and the economic lot is 400."""
    assert released("minmax", on_hand=440) == 0
    assert released("minmax", on_hand=439) == 840 - 439


def test_minmax_takes_its_levels_from_the_items_file():
    items = {"item": ["1"], "reorder_point": [50], "order_up_to": [80]}
    assert [released("minmax", on_hand=stock, items=items) for stock in (51, 50)] == [0, 30]


def test_cover_orders_up_to_some_periods_of_forecast():
    assert released("cover:periods=6", on_hand=250, safety_stock=20) == 370


def test_a_strangers_planner_gets_the_forecast_above_a_safety_stock():
    """Stock of 400 lasts through the arrival, so the first need is the safety stock of 39.2."""

    class TwoPeriods:
        def plan(self, window):
            return window.needs[:2].sum()

    assert released(TwoPeriods(), on_hand=400) == 140


def test_known_demand_comes_before_the_forecast():
    class Spy:
        def plan(self, window):
            seen.append(window.demand[:4].tolist())
            return window.needs[0]

    seen = []
    simulate([4, 4, 7, 9, 1, 1, 1, 1], Spy(), 2, warmup=2, forecaster="mean", **plain(lead_time=1))
    assert seen[0] == [9, 6, 6, 6]


def plain(**terms):
    return {"setup_cost": 1, "holding_cost": 1, "shortage_cost": 9, **terms}


class BaseStock:
    def plan_levels(self, positions):
        return Levels(np.full(len(positions.stock), 9.0), np.full(len(positions.stock), 10.0))


@pytest.mark.parametrize(
    ("unmet", "stock", "cost"),
    [("backorder", [-4, -6, -4], 3 + 9 * 14 + 8), ("lost", [0, 0, 0], 2 + 9 * 8 + 10)],
)
def test_levels_by_hand(unmet, stock, cost):
    """With backorders it releases 10, 4 and 12; a lost sale takes nothing from the position."""
    run = simulate([4, 12, 2, 0], BaseStock(), 0, **plain(lead_time=1, unmet=unmet))
    assert run.stock[:3].tolist() == stock
    assert run.cost == cost


def test_a_planner_with_levels_alone_says_that_it_needs_shortages():
    with pytest.raises(InputError, match="needs a service_level or a shortage_cost"):
        simulate([1, 2], BaseStock(), 2, setup_cost=1, holding_cost=1)


def test_swapped_levels_are_refused():
    class Swapped:
        def plan_levels(self, positions):
            return Levels(np.full(1, 50.0), np.full(1, 10.0))

    with pytest.raises(PluginError, match="below its reorder point"):
        released(Swapped())


def test_minmax_says_that_it_ignores_a_level_below_the_reorder_point():
    items = {"item": ["1"], "reorder_point": [50], "order_up_to": [0]}
    with pytest.warns(LotframeWarning, match="ignores an order_up_to"):
        assert released("minmax", items=items) == 50 + 400
