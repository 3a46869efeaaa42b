import numpy as np
import pytest

from lotframe import compare, generate, simulate

DEMAND = generate("stationary:sigma=43", 60, 6)


@pytest.mark.parametrize("planner", ["ww", "sm", "hedge"])
def test_with_nothing_frozen_it_is_the_inner_planner(planner):
    wrapped = simulate(DEMAND, f"frozen:planner={planner},periods=0", 5)
    assert wrapped.quantities == pytest.approx(simulate(DEMAND, planner, 5).quantities)


def test_a_frozen_order_does_not_grow_when_more_comes_into_sight():
    # In period 1 the lot of period 3 can hold only that period's demand. Unfrozen, it would become 20.
    run = simulate([10] * 4, "frozen:periods=2,planner=poq:periods=2", 3, setup_cost=9, holding_cost=1)
    assert run.quantities.tolist() == [20, 0, 10, 10]


def test_stability_has_a_price():
    planners = ["ww", "frozen:planner=ww,periods=3", "frozen:planner=ww,periods=7"]
    table = compare(DEMAND, planners, 8, nervousness=True).table()
    assert (np.diff(table["nervousness_percent"]) < 0).all()
    assert table["nervousness_percent"][-1] == 0
    assert (np.diff(table["cost"]) > 0).all()
