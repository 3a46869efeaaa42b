"""The model with shortages: its books, its optimum, and what a planner may know."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotframe import FileFormat, InputError, LotframeWarning, compare, forecast, generate, plan, simulate
from tests.support import series

PLANNERS = ["hedge", "minmax", "cover", "ww", "sm", "eiv", "frozen:planner=sm"]
COSTS = {"setup_cost": 40, "holding_cost": 1}


def by_hand(
    arrivals, demand, setup_cost, holding_cost, shortage_cost, unmet, on_hand=0, unit_cost=0, receipts=0, **_
):
    """The cost and the fill rate, a period at a time."""
    stock, cost, served = on_hand, 0, 0
    for order, supply, wanted in zip(arrivals, np.add(arrivals, receipts), demand, strict=True):
        served += min(max(stock + supply, 0), wanted)
        stock += supply - wanted
        cost += setup_cost * (order > 0) + unit_cost * order
        cost += holding_cost * max(stock, 0) + shortage_cost * max(-stock, 0)
        stock = max(stock, 0) if unmet == "lost" else stock
    return cost, served / sum(demand) if sum(demand) else 1


@st.composite
def cases(draw, longest=10, largest=40, rules=True):
    periods = draw(st.integers(1, longest))
    units = st.integers(0, largest)
    required = {
        "demand": series(periods, units),
        "setup_cost": st.integers(0, 4 * largest),
        "holding_cost": st.integers(0, 3),
        "shortage_cost": st.integers(0, 20),
        "unmet": st.sampled_from(["backorder", "lost"]),
        "lead_time": st.integers(0, 3),
    }
    optional = {"on_hand": units, "unit_cost": st.integers(0, 3), "receipts": series(periods, units)}
    if rules:
        optional |= {
            "min_order": units,
            "order_multiple": st.integers(1, 7),
            "max_order": st.integers(50, 70),
            "safety_stock": units,
        }
    return draw(st.fixed_dictionaries(required, optional=optional))


@given(cases(longest=4, largest=2, rules=False))
def test_the_optimum_with_hindsight_is_that_of_brute_force(case):
    periods = len(case["demand"])
    closed = min(case["lead_time"], periods)
    plans = itertools.product(range(sum(case["demand"]) + 1), repeat=periods - closed)
    least = min(by_hand([0] * closed + list(orders), **case)[0] for orders in plans)
    assert simulate(planner="l4l", horizon=1, forecaster="mean", **case).optimal_cost == pytest.approx(least)
    assert plan(**case).cost == pytest.approx(least)


@pytest.mark.parametrize("planner", PLANNERS)
@settings(max_examples=15)
@given(case=cases(), horizon=st.integers(0, 4))
def test_the_books_balance_and_orders_obey_lead_time_and_rules(planner, case, horizon):
    run = simulate(planner=planner, horizon=horizon, **case)
    assert (run.cost, run.fill_rate) == pytest.approx(by_hand(run.quantities, **case))
    assert run.cost >= run.optimal_cost - 1e-6
    assert not run.quantities[: case["lead_time"]].any()
    orders = run.quantities[run.quantities > 0]
    assert (orders % case.get("order_multiple", 1) == 0).all()
    assert ((case.get("min_order", 0) <= orders) & (orders <= case.get("max_order", np.inf))).all()


@pytest.mark.parametrize("planner", ["hedge", "minmax", "eww"])
@settings(max_examples=12)
@given(
    case=cases(), horizon=st.integers(0, 3), period=st.integers(0, 6), other=series(10, st.integers(0, 99))
)
def test_later_demand_of_any_item_changes_no_decision(planner, case, horizon, period, other):
    demand = case.pop("demand")
    case.pop("receipts", None)
    changed = demand[: period + horizon] + other[period + horizon : len(demand)]
    decided = period + case["lead_time"] + 1
    one, two = (simulate([d, demand], planner, horizon, season_length=2, **case) for d in (demand, changed))
    assert np.array_equal(one.quantities[:, :decided], two.quantities[:, :decided])


@pytest.mark.parametrize("planner", ["hedge", "minmax", "sm"])
@pytest.mark.parametrize("target", [{"shortage_cost": 9}, {"service_level": 0.95, "unmet": "lost"}])
def test_plan_releases_what_run_released_from_the_same_state(planner, target):
    demand = np.random.default_rng(4).poisson([[3], [20], [200]], (3, 70)).astype(float)
    terms = {**COSTS, **target, "lead_time": 2, "season_length": 4}
    run = simulate(demand, planner, 0, warmup=12, on_hand=[9, 60, 600], **terms)
    for step in range(1, 7):
        waiting = run.quantities[:, step : step + 2]
        receipts = {
            "item": np.repeat(["1", "2", "3"], 2),
            "period": [13 + step, 14 + step] * 3,
            "quantity": waiting.ravel(),
        }
        today = plan(
            demand[:, : 12 + step],
            planner,
            as_of="next",
            on_hand=run.stock[:, step - 1],
            receipts=receipts,
            **terms,
        )
        assert today.table()["release_now"].to_list() == run.quantities[:, step + 2].tolist()


@pytest.mark.parametrize("planner", ["frozen", "milp", "sm"])
def test_a_need_beyond_the_largest_order_is_a_shortage(planner):
    run = simulate([30, 0, 0], planner, 3, max_order=10, shortage_cost=9, forecaster="mean", **COSTS)
    assert run.quantities.tolist() == [10, 10, 10]


def test_no_result_depends_on_the_chunks():
    rng = np.random.default_rng(0)
    demand = rng.gamma(2, rng.uniform(1, 50, (9, 1)), (9, 30)) * (1 + np.arange(30) % 4)
    terms = {**COSTS, "warmup": 24, "season_length": 4, "lead_time": np.arange(9) % 3, "service_level": 0.9}
    whole, split = (simulate(demand, horizon=0, chunk_size=size, jobs=2, **terms) for size in (9, 2))
    assert np.array_equal(whole.quantities, split.quantities)


def test_columns_alone_allow_no_shortages():
    demand = {"item": ["a"], "demand": [10], "shortage_cost": [0], "service_level": ["soon"], "in_stock": [0]}
    assert simulate(demand, **COSTS).quantities.tolist() == [[10]]


def test_without_a_target_95_percent_applies_with_a_note():
    with pytest.warns(LotframeWarning, match="took a service level of 95%"):
        usual = plan([8, 12, 9, 14] * 5, as_of="next", **COSTS)
    assert usual.orders().equals(plan([8, 12, 9, 14] * 5, as_of="next", service_level=0.95, **COSTS).orders())


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"service_level": 0}, "service_level is 0%"),
        ({"service_level": 1}, "service_level is 100%"),
        ({"service_level": 95}, "write 95% as 0.95"),
        ({"service_level": 0.9, "shortage_cost": 3}, "both shortage_cost and service_level"),
        (
            {"items": {"item": ["1"], "service_level": [0.9], "shortage_cost": [3]}},
            "both shortage_cost and service_level",
        ),
        ({"unmet": "late"}, "unknown unmet"),
    ],
)
def test_a_target_that_cannot_be_meant_is_refused(terms, message):
    with pytest.raises(InputError, match=message):
        plan([[5, 6]], as_of="next", **COSTS, **terms)


def test_little_history_gives_sensible_orders():
    assert plan([0] * 30, as_of="next", **COSTS).orders().is_empty()
    assert 10 <= plan([10], as_of="next", **COSTS).quantities[0] <= 60
    with pytest.warns(LotframeWarning, match="without any history"):
        assert simulate([10, 10], horizon=0, service_level=0.9, **COSTS).quantities[0] == 0


def test_a_plan_marks_what_is_projected_and_gives_the_chance_of_running_out():
    """Poisson demand of 2 a period exceeds 1 within two periods with the chance 1 - 5 / e^4."""
    terms = {"setup_cost": 8, "shortage_cost": 19, "lead_time": 2, "on_hand": 1}
    orders = plan(generate("poisson:mean=2", periods=3, instances=1), as_of="next", **terms).orders()
    assert orders["projected"].to_list() == [False] + [True] * (orders.height - 1)
    first = orders.row(0, named=True)
    assert (first["release_date"], first["due_date"], first["forecast"], first["lead_time_demand"]) == (
        4,
        6,
        2,
        6,
    )
    assert first["quantity"] == first["order_up_to"] - 1
    assert first["stockout_chance"] == pytest.approx(1 - 5 / np.exp(4))


def test_with_a_service_level_the_cheapest_rule_that_reaches_it_wins():
    demand = generate("poisson:mean=20", periods=60, instances=4)
    planners = [f"cover:periods={periods}" for periods in (1, 3, 5)]
    result = compare(demand, planners, 0, service_level=0.97, lead_time=1, on_hand=40, setup_cost=0)
    assert result.table()["cost"].is_sorted()
    assert result.best_planner == "cover:periods=3"
    assert "missed by cover:periods=1" in result.summary()


def test_an_incomplete_last_week_is_no_fall_in_demand(cli, file):
    days = np.datetime64("2026-01-05") + np.arange(7 * 12 + 2)
    file("item,date,demand\n" + "".join(f"a,{day},10\n" for day in days))
    said = cli("forecast demand.csv --bucket week --periods 1 --format csv")
    assert float(said.stdout.splitlines()[1].split(",")[2]) == pytest.approx(70)
    assert "covers only 29% of its last period" in said.stderr


def test_a_file_in_the_past_points_to_as_of_next(cli, file):
    file("item,2020-01-06,2020-01-13\na,1,2\n")
    assert "--as-of next" in cli("plan demand.csv --setup-cost 1 --holding-cost 1").stderr


def test_an_incomplete_first_month_is_no_rise_either():
    days = np.arange("2026-08-25", "2026-12-01", dtype="datetime64[D]")
    sales = {"date": days, "demand": np.full(len(days), 10)}
    with pytest.warns(LotframeWarning, match="covers only 23% of its first period"):
        result = forecast(sales, 3, file_format=FileFormat(bucket="month"))
    assert result.expected[0] == pytest.approx(303, rel=0.03)
