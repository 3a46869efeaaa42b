from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from lotframe import InputError, compare, generate, simulate
from tests.support import PAPER_COSTS, PLANNERS, TEXTBOOK


def test_one_series_gives_numbers_and_several_give_arrays():
    one, two = (
        simulate(pd.Series(TEXTBOOK), "ww", **PAPER_COSTS),
        simulate([TEXTBOOK] * 2, "ww", **PAPER_COSTS),
    )
    assert (type(one.cost), type(one.gap_percent), one.quantities.shape) == (float, float, (12,))
    assert (two.cost.shape, two.optimal_cost.shape, two.quantities.shape) == ((2,), (2,), (2, 12))


def test_costs_count_from_the_end_of_the_warmup():
    run = simulate([500, 500, 10, 10], "l4l", setup_cost=50, holding_cost=1, warmup=2)
    assert (run.quantities.tolist(), run.periods, run.cost, run.optimal_cost) == (
        [10, 10],
        ["3", "4"],
        100,
        60,
    )


def test_a_seed_gives_the_same_result_again():
    first, again, other = (simulate(generate("seasonal", 40, 3, seed), horizon=2) for seed in (1, 1, 2))
    assert np.array_equal(first.quantities, again.quantities)
    assert not np.array_equal(first.demand, other.demand)


@pytest.mark.parametrize("planner", PLANNERS)
def test_free_setups_free_holding_and_no_demand(planner):
    demand = [0, 0, 5, 7, 0, 3, 4, 0]
    free_setups = simulate(demand, planner, 2, setup_cost=0, holding_cost=1)
    assert free_setups.cost == free_setups.gap_percent == 0
    free_holding = simulate(demand, planner, 2, setup_cost=10, holding_cost=0)
    assert free_holding.optimal_cost == 10 <= free_holding.cost <= 40
    assert simulate([0] * 6, planner, 2, **PAPER_COSTS).cost == 0


@pytest.mark.parametrize("planner", ["eiv", "eww", "hedge"])
def test_a_forecast_of_zero_buys_nothing_unseen(planner):
    options = {"setup_cost": 54, "holding_cost": 0.4, "forecaster": "given", "forecast": 0}
    assert simulate(TEXTBOOK, planner, 3, **options).cost == simulate(TEXTBOOK, "ww", 3, **options).cost


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"horizon": -1}, "horizon must be at least 0"),
        ({"horizon": 2.5}, "whole number"),
        ({"planner": "eivv"}, "did you mean 'eiv'"),
        ({"planner": "eww:extention=3"}, "did you mean 'extension'"),
        ({"planner": object()}, "is not a planner"),
        ({"forecaster": "oracle"}, "needs demand from a pattern"),
        ({"forecaster": "given"}, "needs a forecast column"),
        ({"planner": "sm", "valuation": "zero"}, "no effect on sm"),
        ({"warmup": 12}, "leaves none"),
        ({"safety_stok": 1}, "did you mean 'safety_stock'"),
        ({"setup_cost": None}, "no setup_cost"),
        ({"jobs": 0}, "jobs must be at least 1"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        simulate(TEXTBOOK, **(PAPER_COSTS | options))


def test_generated_demand_has_a_limit():
    with pytest.raises(InputError, match="limit"):
        generate(periods=10**6, instances=10**6)


def test_calls_from_several_threads_do_not_interfere():
    def costs(seed):
        return (
            compare(generate("seasonal", 40, 4, seed), ["hedge", "eiv"], [2, 5], forecaster="auto")
            .table()["cost"]
            .to_list()
        )

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(costs, range(8))) == [costs(seed) for seed in range(8)]


def test_an_error_names_the_keyword_and_not_the_flag():
    with pytest.raises(InputError, match=r"give setup_cost=\.\.\., or") as caught:
        simulate(TEXTBOOK, holding_cost=1)
    assert "--" not in str(caught.value)


def test_take_accepts_names():
    demand = {"item": ["a", "b", "b"], "site": ["N", "N", "S"], "demand": [1, 2, 3]}
    run = simulate(demand, "ww", **PAPER_COSTS)
    assert run.take(["b @ S", "a"]).quantities.tolist() == [[3], [1]]
    assert run.take("b").items == ["b @ N", "b @ S"]
    with pytest.raises(InputError, match="did you mean 'b @ S'"):
        run.take("b @ SS")
