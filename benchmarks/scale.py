"""`simulate` on many items, many periods and more cores."""

from functools import partial
from typing import Any

import numpy as np

import lotframe
from benchmarks.measure import COSTS, demand, peak_bytes, process, seconds, show

_SIZES = {"ww": 100_000, "sm": 100_000, "eiv": 100_000, "eww": 100_000, "hedge": 10_000}


class OwnNeed:
    """Takes no time itself, so what is left is the adapter's."""

    def plan(self, window: lotframe.Window) -> lotframe.Vector:
        return window.needs


def simulate(
    values: lotframe.Matrix, planner: str | OwnNeed, horizon: int = 8, **options: Any
) -> lotframe.Simulation:
    return lotframe.simulate(values, planner, horizon, **(COSTS | options))


def run() -> None:
    for planner, items in _SIZES.items():
        values = demand(items, 104)
        simulate(values[:2], planner)
        two, one = seconds(
            partial(simulate, values, planner, jobs=2), partial(simulate, values, planner, jobs=1), rounds=5
        )
        usage = process("-c", f"from benchmarks.scale import *; simulate(demand({items}, 104), {planner!r})")
        show(
            f"{planner}, {items:,} items x 104",
            f"{two:.2f} s, {usage.gigabytes:.2f} GB; two cores {one / two:.2f} x one",
        )

    for planner in ("ww", "sm", "eiv", "eww:extension=24", "stadtler", "groff", "hedge"):
        growth(planner, 400 if planner == "hedge" else 4000)
    decisions()


def growth(planner: str, items: int) -> None:
    calls = [
        partial(simulate, demand(*shape), planner, jobs=1)
        for shape in ((items, 104), (10 * items, 104), (items, 1040))
    ]
    # The small run is timed ten times over, or it would be likelier than the others to find a quiet moment.
    times = seconds(lambda: [calls[0]().cost for _ in range(10)], *calls[1:], rounds=5)
    peaks = [peak_bytes(call) for call in calls]
    ratios = (
        f"{name} {10 * times[k] / times[0]:.1f} x time, {peaks[k] / peaks[0]:.1f} x memory"
        for k, name in ((1, "items"), (2, "periods"))
    )
    show(f"{planner}, ten times the size", "; ".join(ratios))


def decisions() -> None:
    values = demand(1000, 104)
    for cycle, horizon in ((4, 2), (4, 4), (4, 8), (4, 20), (8, 2), (8, 8), (30, 8)):
        call = partial(simulate, values, "hedge", horizon, jobs=1, setup_cost=50 * cycle**2)
        each = seconds(call, rounds=2)[0] * 1e6
        orders = np.count_nonzero(call().quantities)
        show(
            f"hedge on one core, cycle {cycle}, horizon {horizon}",
            f"{each / orders:.0f} µs an order, {each / values.size:.0f} µs a period",
        )
    (lifted,) = seconds(partial(simulate, values, OwnNeed(), jobs=1))
    show("a plain-Python planner, beyond its own time", f"{lifted / values.size * 1e6:.1f} µs a decision")
