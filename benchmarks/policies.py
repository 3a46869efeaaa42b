"""`hedge` where shortages are allowed: against known optima, beside stockpyl, and on many items."""

import tempfile
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import lotframe
from benchmarks.commands import write_demand
from benchmarks.exact_costs import finite_cost, lost_sales_cost, rounded_normal
from benchmarks.measure import COSTS, demand, process, seconds, show

# The least cost a period for Poisson 10, 20, 40 and 64 (Zheng and Federgruen 1991).
_BACKORDER_OPTIMA = {10: 35.022, 20: 49.173, 40: 64.512, 64: 78.402}
# The same on the test bed of Zipkin (2008), by shortage cost, for lead times of 1 to 4.
_LOST_SALES_OPTIMA = {
    4: (4.041, 4.395, 4.599, 4.729),
    9: (5.438, 6.094, 6.531, 6.836),
    19: (6.676, 7.664, 8.363, 8.887),
    39: (7.836, 9.106, 10.038, 10.794),
}
_PLAN: dict[str, Any] = {
    "as_of": "next",
    "lead_time": 2,
    "on_hand": 300,
    "service_level": 0.95,
    "season_length": 52,
}


def run() -> None:
    _backorders()
    _lost_sales()
    _beside_stockpyl()
    _many_items()


def _backorders() -> None:
    for mean, least in _BACKORDER_OPTIMA.items():
        drawn = lotframe.generate(f"poisson:mean={mean}", periods=1000, instances=60)
        cost = np.mean(lotframe.simulate(drawn, horizon=0, setup_cost=64, shortage_cost=9).cost) / 1000
        show(f"backorders, Poisson {mean}, simulated: above the optimum", f"{cost / least - 1:+.2%}")


def _lost_sales() -> None:
    for shortage_cost, optima in _LOST_SALES_OPTIMA.items():
        gaps = [
            lost_sales_cost(5, lead_time, 0, shortage_cost) / least - 1
            for lead_time, least in enumerate(optima, 1)
        ]
        show(
            f"lost sales, p = {shortage_cost}, L = 1 to 4, exact: above the optimum",
            ", ".join(f"{gap:.2%}" for gap in gaps),
        )
    show("lost sales, K = 5, p = 14, L = 2", f"{lost_sales_cost(5, 2, 5, 14) / 11.46 - 1:.2%}")


class _KnownNormal:
    """Demand of 100 with a standard deviation of 22, in whole units."""

    needs_history = False

    def start(self, context: lotframe.Context) -> "_KnownNormal":
        return self

    def observe(self, demand: lotframe.Vector) -> None:
        pass

    def forecast(self, rows: lotframe.Integers, periods: int) -> lotframe.Matrix:
        return np.full((len(rows), periods), 100.0)

    def total_variance(
        self, rows: lotframe.Integers, periods: int, spans: lotframe.Integers
    ) -> lotframe.Matrix:
        return np.repeat(22.0**2 * spans[:, None], periods, axis=1)


class _Timed:
    """Times one call of `hedge`, which gives all 12 periods' levels for each item of a batch."""

    def __init__(self) -> None:
        self._hedge = lotframe.Registry().create("planner", "hedge")
        self.seconds = np.inf
        self.levels: list[tuple[float, float]] = []

    def plan_levels(self, positions: lotframe.Positions) -> lotframe.Levels:
        levels: lotframe.Levels = self._hedge.plan_levels(positions)
        if positions.period == 0:
            (self.seconds,) = seconds(partial(self._hedge.plan_levels, positions), rounds=20)
            self.levels = list(
                zip(levels.reorder_point[0].tolist(), levels.order_up_to[0].tolist(), strict=True)
            )
        return levels


def _beside_stockpyl() -> None:
    from stockpyl.finite_horizon import finite_horizon_dp

    answers = []

    def theirs() -> None:
        with warnings.catch_warnings(action="ignore"):
            answers.append(finite_horizon_dp(12, 1, 19, 0, 0, 0, 800, demand_mean=100, demand_sd=22))

    (slow,) = seconds(theirs, rounds=1)
    reorder_points, order_up_to, *_ = answers[0]
    chances = [rounded_normal(100, 22)] * 12
    their_cost = finite_cost(chances, list(zip(reorder_points[1:], order_up_to[1:], strict=True)), 800, 19)
    for items in (1, 1000):
        planner = _Timed()
        lotframe.simulate(
            np.zeros((items, 12)), planner, 0, forecaster=_KnownNormal(), shortage_cost=19, jobs=1, **COSTS
        )
        each = planner.seconds / items
        dearer = finite_cost(chances, planner.levels, 800, 19) / their_cost - 1
        figure = f"{slow / each:,.0f} x as fast ({each * 1e6:.0f} µs, {slow:.1f} s), {dearer:+.3%} dearer"
        show(f"12 periods beside stockpyl's program, in a batch of {items:,}", figure)


def _many_items() -> None:
    small, large = (partial(lotframe.plan, demand(items, 104), **COSTS | _PLAN) for items in (4000, 40_000))
    times = seconds(lambda: [small().cost for _ in range(10)], large, rounds=2)
    show("plan from a history, ten times the items", f"{10 * times[1] / times[0]:.1f} x time")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_demand(folder)
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in (COSTS | _PLAN).items()]
        for layout in ("long", "wide"):
            usage = process(
                "-m",
                "lotframe",
                "plan",
                str(folder / f"{layout}.csv"),
                *flags,
                f"--output={folder / 'orders.csv'}",
            )
            show(
                f"plan --as-of next, {layout} CSV of 100,000 items x 104 weeks",
                f"{usage.seconds:.1f} s, {usage.gigabytes:.2f} GB",
            )
