"""hedge where shortages are allowed, against the known answers of inventory theory."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.exact_costs import (
    finite_cost,
    levels_of_hedge,
    lost_sales_cost,
    rounded_normal,
    stationary_cost,
)
from lotframe import generate, plan, simulate

MEANS = (20, 40, 60, 40)
POISSON = [stats.poisson.pmf(np.arange(160), mean) for mean in MEANS]
NORMAL = [rounded_normal(mean, mean / 4) for mean in MEANS]
UNIFORM = [(abs(np.arange(80) - mean) <= 10) / 21 for mean in (60, 15, 30, 40)]


def stationary_levels(mean, **terms):
    levels = plan(generate(f"poisson:mean={mean}", periods=1, instances=1), as_of="next", **terms).table()
    return int(levels["reorder_point"][0]), int(levels["order_up_to"][0])


@pytest.mark.parametrize(
    ("chances", "pairs", "cost"),
    [
        (POISSON, [(15, 67), (28, 49), (55, 109), (28, 49)], 332.1767),
        (NORMAL, [(14, 70), (29, 141), (58, 114), (28, 53)], 362.5839),
        (UNIFORM, [(55, 84), (6, 91), (25, 78), (29, 49)], 304.972),
    ],
    ids=["poisson", "normal", "uniform"],
)
def test_the_levels_of_four_periods_are_those_of_the_exact_program(chances, pairs, cost):
    levels = levels_of_hedge(chances, K=100, p=10)
    assert levels == pairs
    assert finite_cost(chances, levels, K=100, p=10) == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize(
    ("mean", "pair", "cost"),
    [(10, (6, 40), 35.022), (20, (14, 62), 49.173), (40, (33, 87), 64.512), (64, (55, 74), 78.402)],
)
def test_the_stationary_levels_are_those_of_zheng_and_federgruen(mean, pair, cost):
    levels = stationary_levels(mean, setup_cost=64, shortage_cost=9)
    assert levels == pair
    assert stationary_cost(mean, *levels, K=64, p=9) == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize(
    ("lead_time", "setup_cost", "shortage_cost", "least"),
    [(1, 0, 4, 4.041), (1, 0, 39, 7.836), (2, 0, 9, 6.094), (2, 0, 19, 7.664), (2, 5, 14, 11.46)],
)
def test_lost_sales_cost_little_more_than_the_optimum(lead_time, setup_cost, shortage_cost, least):
    assert least - 0.01 < lost_sales_cost(5, lead_time, setup_cost, shortage_cost) < 1.015 * least


@pytest.mark.parametrize("unmet", ["backorder", "lost"])
@pytest.mark.parametrize(("mean", "setup_cost", "lead_time"), [(10, 64, 0), (40, 64, 0), (5, 0, 2)])
def test_a_dearer_shortage_never_lowers_the_reorder_point(mean, setup_cost, lead_time, unmet):
    costs = np.arange(5, 45)
    demand = generate(f"poisson:mean={mean}", periods=1, instances=len(costs))
    terms = {"setup_cost": setup_cost, "lead_time": lead_time, "shortage_cost": costs, "unmet": unmet}
    points = plan(demand, as_of="next", **terms).table()["reorder_point"].to_numpy()
    assert (np.diff(points) >= 0).all()
    assert points[-1] > points[0]


@pytest.mark.parametrize("unmet", ["backorder", "lost"])
@pytest.mark.parametrize("level", [0.9, 0.98])
def test_a_service_level_is_the_fill_rate_that_is_reached(level, unmet):
    demand = generate("poisson:mean=50", periods=150, instances=12)
    run = simulate(
        demand, horizon=0, service_level=level, unmet=unmet, lead_time=2, setup_cost=400, on_hand=200
    )
    assert np.mean(run.fill_rate) == pytest.approx(level, abs=0.012)


def test_without_a_setup_cost_it_is_the_newsvendor_over_the_lead_time():
    _, level = stationary_levels(12, setup_cost=0, shortage_cost=19, lead_time=3)
    assert level == stats.poisson.ppf(19 / 20, 4 * 12)


def test_the_spread_over_a_lead_time_comes_from_errors_over_that_many_periods():
    """Both items miss by 20 in every period, but the first one's errors cancel and the second's add up."""

    class Hundred:
        def forecast(self, history, periods):
            return 100

    demand = [[80, 120] * 32, ([80] * 8 + [120] * 8) * 4]
    terms = {"setup_cost": 0, "holding_cost": 1, "shortage_cost": 19, "lead_time": 3}
    cancelling, lasting = plan(demand, as_of="next", forecaster=Hundred(), **terms).table()["order_up_to"]
    assert cancelling == 400
    assert lasting > 400 + 1.645 * 20 * 4**0.5


def test_it_weighs_a_minimum_instead_of_being_rounded_to_it():
    """Demand is 10 for one last period. Buying 100 holds 90, and buying nothing owes 10 at 5 each."""
    terms = {"setup_cost": 0, "holding_cost": 1, "shortage_cost": 5}
    assert simulate([10], horizon=1, min_order=100, **terms).cost == 50
    assert simulate([10], horizon=1, min_order=50, **terms).cost == 40


@pytest.mark.parametrize("unmet", ["backorder", "lost"])
@pytest.mark.parametrize("terms", [{"holding_cost": 0}, {"holding_cost": 0.0005}, {"min_order": 20_000}])
def test_a_lot_that_lasts_for_years_is_no_reason_to_stay_out_of_stock(terms, unmet):
    demand = generate("poisson:mean=50", periods=30, instances=2)
    terms = {"setup_cost": 50, "service_level": 0.95, "lead_time": 1, "unmet": unmet, **terms}
    assert plan(demand, as_of="next", **terms).table()["release_now"].min() > 0
    assert simulate(demand, horizon=0, on_hand=100, **terms).fill_rate.min() > 0.93


def test_an_item_that_has_stopped_selling_orders_only_what_it_owes():
    demand = [[1, 0, 3, 0, 0, 2, 1, 0, 4, 1] * 2 + [0] * 60] * 3
    result = plan(demand, as_of="next", on_hand=[1, 0, -2], lead_time=1, setup_cost=20, holding_cost=1)
    assert result.quantities.sum(axis=1).tolist() == [0, 0, 2]
