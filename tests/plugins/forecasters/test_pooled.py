import numpy as np
import pytest
from scipy import stats

from lotframe import forecast, generate, plan, simulate

SEASON = np.array([1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 1]) / (16 / 12)


def counts(means, seed=0):
    return np.random.default_rng(seed).poisson(means).astype(float)


def seasonal(items, periods, season=SEASON, level=30):
    return counts(level * np.tile(np.resize(season, periods), (items, 1)))


def table(demand, **keys):
    columns = {"item": [f"i{row}" for row in range(len(demand))], **keys}
    return columns | {str(period + 1): values for period, values in enumerate(np.transpose(demand))}


def test_one_year_of_many_items_shows_their_season():
    """A fifth of it is doubted until it has come back."""
    found = forecast(seasonal(60, 12), 12, season_length=12).expected.mean(axis=0)
    assert found == pytest.approx(30 * SEASON, rel=0.2)


def test_each_group_has_its_own_season():
    demand = np.concatenate([seasonal(20, 24), seasonal(20, 24, SEASON[::-1])])
    demand[0, :18] = 0
    groups = {"item": [f"i{row}" for row in range(40)], "group": ["winter"] * 20 + ["spring"] * 20}
    late_launched = forecast(table(demand), 12, items=groups, season_length=12).expected[0]
    assert late_launched == pytest.approx(30 * SEASON, rel=0.25)


def test_an_item_takes_its_season_from_its_other_locations():
    seasons = np.random.default_rng(1).uniform(0.3, 1.7, (8, 12))
    demand = counts(40 * np.tile(np.repeat(seasons, 5, axis=0), 2))
    demand[0, :20] = 0
    keys = {"item": np.repeat(list("abcdefgh"), 5), "location": list("NSEWC") * 8}
    found = forecast(table(demand, **keys), 12, season_length=12).expected[0]
    assert np.corrcoef(found, seasons[0])[0, 1] > 0.9


@pytest.mark.parametrize("items", [1, 30])
def test_with_nothing_to_share_it_is_no_worse_than_auto(items):
    rng = np.random.default_rng(2)
    time = np.arange(48)
    errors = []
    for _ in range(6 if items == 1 else 1):
        waves = rng.uniform(0, 0.4, (items, 1)) * np.sin(rng.uniform(0, 7, (items, 1)) + time * np.pi / 6)
        demand = counts(100 * (1 + waves + rng.uniform(-0.3, 0.6, (items, 1)) * time / 48))
        replay = forecast(demand, 3, forecaster=["pooled", "auto"], season_length=12, warmup=36)
        errors.append(replay.scores()["error"].to_numpy())
    pooled, auto = np.sum(errors, axis=0)
    assert pooled <= auto


def test_periods_without_stock_are_no_evidence_of_low_demand():
    demand = counts(np.full((5, 40), 50))
    in_stock = np.ones(demand.shape, bool)
    in_stock[0, 30:] = False
    assert forecast(demand * in_stock, 1, in_stock=in_stock).expected[0] == pytest.approx(50, rel=0.1)
    assert forecast(demand * in_stock, 1, in_stock=in_stock, forecaster="auto").expected[0] == pytest.approx(
        50, rel=0.1
    )


def test_selling_out_is_evidence_of_high_demand():
    assert forecast([10] * 20 + [25] * 6, 1, in_stock=[1] * 20 + [0] * 6).expected > 20


def test_periods_before_a_launch_are_none_either():
    assert forecast([0] * 40 + [48, 52, 50, 49, 51], 1).expected == pytest.approx(50, rel=0.05)


def test_an_item_that_stopped_selling_fades_out():
    demand = counts(np.full((20, 60), 20))
    demand[0, 48:] = 0
    result = forecast(demand, 1)
    assert result.expected[0] < 0.5
    assert result.high[0] < 2


@pytest.mark.parametrize("period", [20, 38, 39])
def test_one_wild_order_does_not_set_the_level(period):
    demand = counts(np.full(40, 20))
    demand[period] = 2000
    result = forecast(demand, 1)
    assert result.expected == pytest.approx(20, rel=0.3)
    assert result.high < 45


def test_a_lasting_jump_does():
    assert forecast([20] * 30 + [200] * 5, 1).expected == pytest.approx(200, rel=0.2)


def test_a_new_item_borrows_from_its_group():
    demand = counts(np.repeat([[10], [100]], 10, axis=0) * np.ones(30))
    demand[[0, 10]] = 0
    demand[0, -1] = 16
    in_stock = np.ones(demand.shape, bool)
    in_stock[10] = False
    groups = {"item": [f"i{row}" for row in range(20)], "group": ["small"] * 10 + ["large"] * 10}
    found = forecast(table(demand), 1, items=groups, in_stock=in_stock).expected[:, 0]
    assert 10 < found[0] < 14
    assert found[10] == pytest.approx(100, rel=0.05)


def test_small_counts_get_the_interval_of_a_count():
    result = forecast(counts(np.full((200, 60), 4)), 1)
    low, high = np.median(result.low), np.median(result.high)
    assert (result.low % 1 == 0).all()
    assert stats.poisson.cdf(high, 4) - stats.poisson.cdf(low - 1, 4) == pytest.approx(0.9, abs=0.04)


def test_the_instances_of_a_pattern_are_not_pooled():
    demand = generate("seasonal", periods=16, instances=3)
    together = forecast(demand, 2, forecaster="pooled").expected
    assert np.array_equal(together[:1], forecast(demand.take(slice(1)), 2, forecaster="pooled").expected)


def test_it_serves_firm_demand_too():
    run = simulate(
        [[10] * 30] * 2,
        "hedge",
        2,
        warmup=14,
        forecaster="pooled",
        season_length=12,
        setup_cost=80,
        holding_cost=1,
    )
    assert run.quantities.tolist() == [[40, 0, 0, 0] * 4] * 2


def test_a_lumpy_item_does_not_make_the_calm_ones_erratic():
    lumpy = 300 * counts(np.full(80, 0.1), seed=3)
    demand = [counts(np.full(80, 0.2)), np.full(80, 10), lumpy]
    terms = {"setup_cost": 30, "holding_cost": 0.05, "lead_time": 2, "service_level": 0.95}
    slow, constant, _ = plan(demand, as_of="next", **terms).table()["reorder_point"]
    assert slow <= 3
    assert constant <= 30
