import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotframe import reproduce, simulate
from tests.support import PAPER_COSTS, TEXTBOOK


def orders(demand, planner, setup_cost, holding_cost=1):
    return simulate(
        demand, planner, len(demand), setup_cost=setup_cost, holding_cost=holding_cost
    ).quantities.tolist()


@pytest.mark.parametrize(
    ("planner", "cost"),
    [
        *((name, 501.2) for name in ("ww", "sm", "groff", "ipp")),
        ("poq:periods=2", 553.6),
        ("poq", 553.6),
        ("luc", 558.8),
        ("ppb", 600),
        ("l4l", 648),
    ],
)
def test_textbook_series(planner, cost):
    assert simulate(TEXTBOOK, planner, 12, setup_cost=54, holding_cost=0.4).cost == pytest.approx(cost)


@pytest.mark.parametrize(
    ("planner", "lot"), [("luc", 2000), ("ipp", 3000), ("ppb", 3000), ("ppb:within=true", 2000)]
)
def test_four_equal_weeks(planner, lot):
    assert orders([1000] * 4, planner, 100, 20 * 0.1 * 7 / 365)[0] == lot


@pytest.mark.parametrize(
    "planner", ["sm", "luc", "ppb", "ppb:within=yes", "ipp", "groff", "poq:periods=3", "stadtler"]
)
def test_periods_without_demand_start_no_lot_and_stop_none_but_add_to_holding(planner):
    assert orders([0, 10, 0, 1, 0, 0, 0, 0, 0, 0, 90], planner, 60) == [0, 11, *[0] * 8, 90]


def test_fixed_orders_multiples_and_by_default_the_eoq():
    assert orders([0, 70, 20, 20], "fixed:quantity=50", 1) == [0, 100, 0, 50]
    assert orders([100] * 5, "fixed", 800) == [400, 0, 0, 0, 400]


def test_eww_without_extension_is_ww():
    limited, plain = (simulate([100] * 30, name, 2, **PAPER_COSTS).cost for name in ("eww:extension=0", "ww"))
    assert limited == plain == 15 * 900


def stadtler_by_hand(window, setup):
    """The first lot, straight from the definition, with holding cost 1."""
    n, extended = len(window), [*window, *[np.mean(window)] * 1000]
    cost, lot = [0.0] * (n + 1), 0

    def lot_cost(start, length):
        return setup + sum(j * extended[start + j] for j in range(length))

    for start in reversed(range(n)):
        cycle = next(
            j for j in range(1, 999) if extended[start + j] / 2 > setup / (j * (j + 1)) * (1 + 1e-10)
        )
        options = [(lot_cost(start, end - start) + cost[end], end) for end in range(start + 1, n + 1)]
        if start + cycle > n:
            options.append((lot_cost(start, cycle) * (n - start) / cycle, n))
        cost[start], lot = min((round(value, 8), end) for value, end in options)
    return sum(window[:lot])


@given(st.lists(st.integers(1, 200), min_size=1, max_size=9), st.integers(1, 2000))
def test_stadtler_follows_its_definition(window, setup):
    run = simulate([*window, 1], "stadtler", len(window), setup_cost=setup, holding_cost=1)
    assert run.quantities[0] == stadtler_by_hand(window, setup)


def test_stadtler_on_the_papers_settings():
    assert reproduce("stadtler", range(5, 21)).table()["gap_percent"].mean() <= 0.40
