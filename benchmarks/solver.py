"""The exact solver beside stockpyl, HiGHS and a bare compiled recursion."""

import importlib.util
import math
from collections.abc import Callable
from functools import partial

import numpy as np

import lotframe
from benchmarks.measure import COSTS, demand, seconds, show
from lotframe import Vector
from lotframe.solver import kernel


@kernel
def bare_recursion(d: Vector, K: float, h: float) -> float:
    """Wagner-Whitin, pruned by its planning horizon theorem: the cost alone, with no checks and no orders."""
    n = len(d)
    F, limit = np.zeros(n + 1), n
    for t in range(n - 1, -1, -1):
        best, cost, end = np.inf, K, limit
        for k in range(t, end):
            cost += h * (k - t) * d[k]
            if cost + F[k + 1] < best:
                best, limit = cost + F[k + 1], k + 1
        F[t] = best
    return float(F[0])


def run() -> None:
    short = demand(1, 300)[0]
    cost = lotframe.optimal(short, **COSTS).cost
    rivals: dict[str, Callable[[], float]] = {
        "HiGHS": lambda: float(lotframe.plan(short, "milp:time_limit=600", **COSTS).cost)
    }
    if importlib.util.find_spec("stockpyl"):
        from stockpyl.wagner_whitin import wagner_whitin

        rivals["stockpyl"] = lambda: wagner_whitin(300, 1, 800, short.tolist())[1]
    else:
        print("for stockpyl too: pip install --no-deps stockpyl")
    for name, rival in rivals.items():
        assert math.isclose(rival(), cost)
        thousand, theirs = seconds(lambda: [lotframe.optimal(short, **COSTS) for _ in range(1000)], rival)
        show(
            f"optimal, 300 periods, beside {name}",
            f"{thousand * 1e3:.0f} µs, {theirs:.2f} s: {theirs / thousand * 1e3:,.0f} x",
        )

    long = demand(1, 1_000_000)[0]
    for cycle in (4, 1000):
        setup_cost = 50.0 * cycle**2
        ours, bare = (
            partial(lotframe.optimal, long, setup_cost, 1),
            partial(bare_recursion, long, setup_cost, 1.0),
        )
        assert math.isclose(ours().cost, bare())
        mine, theirs = seconds(ours, bare, rounds=7 if cycle == 4 else 2)
        show(
            f"optimal, 1,000,000 periods, cycle {cycle}, beside a bare recursion",
            f"{mine * 1e3:.0f} ms, {theirs * 1e3:,.0f} ms: {mine / theirs:.3g} x its time",
        )
