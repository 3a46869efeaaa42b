import numpy as np
import pytest

from lotframe import compare, generate, simulate

FOUR = ["ww", "sm", "eiv", "eww"]


def gaps(demand, horizons, **options):
    """Of hedge, and of the best of the paper's four, at each horizon."""
    table = (
        compare(demand, ["hedge", *FOUR], horizons, **options)
        .table()["gap_percent"]
        .to_numpy()
        .reshape(5, -1)
    )
    return table[0], table[1:].min(axis=0)


@pytest.mark.parametrize("setup_cost", [30, 170, 450, 800, 1000, 1234, 2500, 7000, 20_000])
def test_optimal_without_noise_at_every_horizon(setup_cost):
    demand = generate("stationary:sigma=0", instances=1)
    assert compare(demand, "hedge", range(1, 21), setup_cost=setup_cost).table()["gap_percent"].max() < 1e-9


@pytest.mark.parametrize(("sigma", "limit"), [(10, 8.4), (22, 15.2), (43, 20.5)])
def test_close_to_the_best_possible_policy(sigma, limit):
    assert (
        simulate(generate(f"stationary:sigma={sigma}", instances=100), "hedge", 2).mean_gap_percent
        <= limit + 0.5
    )


@pytest.mark.parametrize(
    "pattern", ["stationary:sigma=22", "seasonal:amplitude=60", "decreasing", "intermittent"]
)
def test_keeps_up_with_the_best_of_the_four(pattern):
    ours, best = gaps(generate(pattern, instances=30), [2, 3, 4, 8])
    assert (ours <= best + 0.15).all()


def test_on_real_sales(sales):
    ours, best = gaps(sales / "hospital.csv", [2, 3, 4, 6], items=sales / "hospital-items.csv", warmup=24)
    assert (ours <= best + 0.3).all()
    assert ours.sum() <= 0.95 * best.sum()


def test_whole_units_for_whole_unit_demand():
    demand = generate("stationary:sigma=22", 60, 4).values.round()
    quantities = simulate(demand, "hedge", 2, setup_cost=800, holding_cost=1).quantities
    assert np.array_equal(quantities, quantities.round())
    assert (quantities[:, :-2] > demand[:, :-2] + demand[:, 1:-1]).any(), "it never bought for unseen demand"


@pytest.mark.parametrize(
    "costs",
    [
        {"setup_cost": [200, 900, 900, 900, 900] * 8},
        {"unit_cost": [5] * 11 + [9] * 29},
        {"holding_cost": [1, 1, 20, 1, 1] * 8},
    ],
)
def test_follows_varying_costs_beyond_the_window(costs):
    assert simulate(generate("stationary:sigma=0", 40, 1), "hedge", 2, **costs).mean_gap_percent == 0


def test_the_seed_picks_the_sample():
    demand = generate("stationary:sigma=22", 40, 2)
    one, again, other = (simulate(demand, f"hedge:seed={seed}", 2).quantities for seed in (1, 1, 2))
    assert np.array_equal(one, again)
    assert not np.array_equal(one, other)


@pytest.mark.parametrize(("probability", "size", "most"), [(0.01, 3, 1.02), (0.1, 1, 0.6)])
def test_on_rare_demand_it_is_hardly_dearer_than_ww_or_far_cheaper(probability, size, most):
    demand = generate(f"intermittent:probability={probability},size={size}", 365, 100)
    terms = {"setup_cost": 100, "forecaster": "auto", "warmup": 50}
    ours, theirs = compare(demand, ["hedge", "ww"], 2, **terms).table()["cost"]
    assert ours <= most * theirs


RULES = [
    {"min_order": 620},
    {"order_multiple": 170},
    {"max_order": 290},
    {"min_order": 600, "order_multiple": 50},
    {"min_order": 450, "order_multiple": 12.5, "max_order": 520},
]


@pytest.mark.parametrize("rules", [*RULES, {"order_multiple": 0.5}])
def test_exact_under_order_rules_once_it_sees_all(rules):
    demand = generate("stationary:sigma=43", 20, 4)
    assert simulate(demand, "hedge", 20, **rules).mean_gap_percent == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("rules", RULES)
def test_planning_for_the_rules_beats_being_rounded_to_them(rules):
    demand = generate("stationary:sigma=22", 40, 20)
    ours, *rounded = compare(demand, ["hedge", *FOUR], 10, **rules).table()["cost"]
    assert ours < min(rounded)


def test_it_spreads_a_remainder_that_lies_beyond_the_window():
    # Two minimums cover 12 of the 14 periods. A third would be left over for the most part.
    demand = generate("stationary:sigma=0", 14, 1)
    run = simulate(demand, "hedge", 2, min_order=600, order_multiple=100)
    assert run.quantities[run.quantities > 0].tolist() == [700, 700]


def test_loose_rules_only_round():
    demand = generate("stationary:sigma=22", 40, 4).values.round()
    costs = {"setup_cost": 800, "holding_cost": 1}
    free = simulate(demand, "hedge", 2, **costs).quantities
    ruled = simulate(demand, "hedge", 2, order_multiple=1, max_order=5000, **costs).quantities
    assert np.array_equal(free, ruled)


def test_an_item_that_stops_selling_gets_no_more_than_its_minimum():
    run = simulate([5, *[0] * 300], "hedge", 9, setup_cost=1, holding_cost=1, min_order=40)
    assert run.quantities.sum() == 40
