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
