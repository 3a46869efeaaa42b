"""Cases to draw, and answers worked out independently of lotframe."""

import itertools
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"

TEXTBOOK = [10, 62, 12, 130, 154, 129, 88, 52, 124, 160, 238, 41]
PAPER_COSTS = {"setup_cost": 800, "holding_cost": 1}
PLANNERS = [
    "ww",
    "sm",
    "eiv",
    "eww",
    "hedge",
    "l4l",
    "fixed",
    "poq",
    "luc",
    "ppb",
    "ipp",
    "groff",
    "stadtler",
]

amounts = st.one_of(st.just(0.0), st.integers(0, 60).map(float), st.floats(0.01, 200))


def series(length, elements=amounts):
    return st.lists(elements, min_size=length, max_size=length)


@st.composite
def cases(draw, longest=14):
    """The keywords of `optimal` and `simulate` for one item, with constant or varying costs."""
    periods = draw(st.integers(1, longest))

    def cost(scale):
        scaled = amounts.map(lambda amount: amount * scale)
        return draw(st.one_of(scaled, series(periods, scaled)))

    return {
        "demand": draw(series(periods)),
        "setup_cost": cost(4),
        "holding_cost": cost(1 / 32),
        "unit_cost": cost(1 / 8),
        "on_hand": draw(amounts),
    }


def cost_of(quantities, demand, setup_cost, holding_cost, unit_cost=0, on_hand=0):
    quantities = np.asarray(quantities)
    stock = on_hand + np.cumsum(quantities - np.asarray(demand))
    assert stock.min() >= -1e-7, "the orders run short"
    return float(np.sum((quantities > 0) * setup_cost + quantities * unit_cost + stock * holding_cost))


def brute_force(demand, setup_cost, holding_cost, unit_cost=0, on_hand=0):
    """The least cost over every set of order periods, each order covering the needs until the next."""
    required = np.maximum(np.round(np.cumsum(demand) - on_hand, 10), 0)
    needs, best = np.diff(required, prepend=0), np.inf
    for chosen in itertools.product([False, True], repeat=len(needs)):
        starts = np.flatnonzero(chosen)
        if needs[: starts[0] if len(starts) else None].any():
            continue
        quantities = np.zeros(len(needs))
        quantities[starts] = np.add.reduceat(needs, starts)
        best = min(best, cost_of(quantities, demand, setup_cost, holding_cost, unit_cost, on_hand))
    return best
