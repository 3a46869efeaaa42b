import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotframe import optimal
from tests.support import TEXTBOOK, brute_force, cases, cost_of, series


def test_wagner_and_whitin_1958():
    demand = [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]
    setup = [85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114]
    assert optimal(demand, setup_cost=setup, holding_cost=1).cost == 864


def test_textbook_series():
    assert optimal(TEXTBOOK, setup_cost=54, holding_cost=0.4).cost == pytest.approx(501.2)


def test_an_order_may_come_before_the_need():
    best = optimal([0, 0, 0, 9], setup_cost=[60, 20, 70, 80], holding_cost=1)
    assert (best.cost, best.quantities.tolist()) == (38, [0, 9, 0, 0])


def test_one_dear_period_splits_the_lot():
    best = optimal([10, 0, 10], setup_cost=50, holding_cost=[1, 100, 1])
    assert (best.cost, best.quantities.tolist()) == (100, [10, 0, 10])


@settings(max_examples=300)
@given(cases(longest=7))
def test_equals_brute_force(case):
    best = optimal(**case)
    assert best.cost == pytest.approx(brute_force(**case), abs=1e-6)
    assert best.cost == pytest.approx(cost_of(best.quantities, **case), abs=1e-6)


def plain_recursion(demand, setup, holding, unit):
    """Quadratic and in exact integers. Of equal plans it keeps the shortest first lot."""
    n = len(demand)
    cost, end = [0] * (n + 1), [0] * n
    for t in reversed(range(n)):
        options, total, price = [(cost[t + 1], t)] if demand[t] == 0 else [], setup[t], unit[t]
        for k in range(t, n):
            total, price = total + price * demand[k], price + holding[k]
            options.append((total + cost[k + 1], k + 1))
        cost[t], end[t] = min(options)
    quantities, t = [0] * n, 0
    while t < n:
        quantities[t], t = sum(demand[t : end[t]]), max(end[t], t + 1)
    return quantities


@settings(max_examples=200)
@given(
    st.integers(1, 40).flatmap(
        lambda n: st.tuples(*(series(n, st.integers(0, top)) for top in (3, 12, 2, 3)))
    )
)
def test_ties_go_to_the_shortest_first_lot_despite_rounding(whole):
    demand, *costs = whole
    in_tenths = [np.array(cost) * 0.1 for cost in costs]
    assert optimal(demand, *in_tenths).quantities.tolist() == plain_recursion(*whole)


@pytest.mark.parametrize("seed", range(3))
def test_long_series_with_a_motive_to_buy_ahead(seed):
    rng = np.random.default_rng(seed)
    whole = [rng.integers(0, top, 500).tolist() for top in (50, 5000, 3, 60)]
    assert optimal(*whole).quantities.tolist() == plain_recursion(*whole)


def test_stays_exact_at_a_million_periods():
    # Nothing is carried across a dear period, so every block of 10 has the same optimum.
    block, holding = [1234.1, 0.3, 977.7, 0, 5.1, 2000.9, 0.7, 311.3, 0.1, 9.9], [0.1] * 9 + [1e9]
    alone = optimal(block, 97.7001, holding)
    assert alone.cost == pytest.approx(brute_force(block, 97.7001, np.array(holding)), abs=1e-3)
    whole = optimal(np.tile(block, 100_000), 97.7001, np.tile(holding, 100_000))
    assert np.array_equal(whole.quantities, np.tile(alone.quantities, 100_000))
    assert whole.cost == pytest.approx(100_000 * alone.cost, rel=1e-10)


def test_tells_a_millionth_apart_at_a_million_periods():
    # Lots of 4 and 5 tie at a setup cost of 10 d h, so a millionth less makes 4 the only optimum.
    best = optimal(np.full(1_000_000, 100.1), 1001 * (1 - 1e-6), 1)
    assert np.array_equal(np.flatnonzero(best.quantities), np.arange(0, 1_000_000, 4))


def test_rounding_in_opening_stock_sets_off_no_order():
    assert optimal([0.1, 0.2], 50, 1, on_hand=0.3).setup_cost == 0
