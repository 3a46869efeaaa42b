"""Sets stock and open orders against the demand of a window, where all demand must be met on time."""

from typing import NamedTuple

import numpy as np

from lotframe.model.arrays import Integers, Matrix, MutableMatrix, MutableVector, Vector, locked
from lotframe.model.costs import Costs
from lotframe.solver.compiling import kernel
from lotframe.solver.stock import draw_down


class Timeline(NamedTuple):
    """What happens to a batch of items in each period, apart from new orders."""

    demand: Matrix
    receipts: Matrix
    opens: Integers
    """The first period in which each item can take delivery."""
    lengths: Integers
    """The period in which each item's demand ends."""
    ends: Integers
    """The period in which each item ends, which is later where business goes on."""


class Balance(NamedTuple):
    """Each item's stock at the start of a period."""

    level: MutableVector
    """The stock above the safety stock."""
    noise: MutableVector
    """The bound on the level's rounding error."""


class Netted(NamedTuple):
    """The fields of `Windows` that follow from netting."""

    demand: Matrix
    needs: Matrix
    stock: Vector
    surplus: Vector
    known: Integers
    remaining: Integers
    due: Integers


def net_window(period: int, end: int, timeline: Timeline, balance: Balance, costs: Costs) -> Netted:
    """Read-only copies of the periods from `period` up to `end`, with what each still needs."""
    netted = net(period, end, timeline, balance, costs)
    for array in netted:
        locked(array)
    return netted


@kernel
def net(t: int, end: int, timeline: Timeline, balance: Balance, costs: Costs) -> Netted:
    items = len(timeline.demand)
    demand = np.zeros((items, end - t))
    needs = np.zeros((items, end - t))
    stock = np.zeros(items)
    surplus = np.zeros(items)
    known = np.zeros(items, np.int64)
    remaining = np.zeros(items, np.int64)
    due = np.zeros(items, np.int64)
    due_count = 0
    after = min(t + 1, costs.setup.shape[1] - 1)
    for i in range(items):
        if not timeline.opens[i] <= t < timeline.lengths[i]:
            continue
        known[i] = min(end, timeline.lengths[i]) - t
        remaining[i] = timeline.ends[i] - t
        stock[i] = level = balance.level[i]
        noise = balance.noise[i]
        for j in range(known[i]):
            demand[i, j] = timeline.demand[i, t + j]
            level, noise = draw_down(level, noise, timeline.receipts[i, t + j], demand[i, j])
            if level < 0:
                needs[i, j] = -level
                level = 0.0
        surplus[i] = level
        # Without a need or one of these two motives, the same order is no dearer a period later.
        setup_rises = costs.setup[i, t] < costs.setup[i, after]
        price_rises = costs.unit[i, t] + costs.holding[i, t] < costs.unit[i, after]
        if needs[i, 0] > 0 or setup_rises or price_rises:
            due[due_count] = i
            due_count += 1
    return Netted(demand, needs, stock, surplus, known, remaining, due[:due_count])


@kernel
def deliver(
    t: int,
    orders: Vector,
    needs: Matrix,
    timeline: Timeline,
    balance: Balance,
    into: MutableMatrix,
    column: int,
) -> None:
    """Take delivery of period t's orders, write them `into` a column, and meet the period's demand."""
    for i in range(len(orders)):
        order = orders[i] if timeline.opens[i] <= t < timeline.lengths[i] else 0.0
        level = balance.level[i]
        noise = balance.noise[i]
        receipts = timeline.receipts[i, t]
        demand = timeline.demand[i, t]
        if order < needs[i, 0]:
            # The planner was forgiven a rounding error. Make it good, if it is large enough to show.
            left, _ = draw_down(level, noise, order + receipts, demand)
            if left < 0:
                order = needs[i, 0]
        into[i, column] = order
        left, balance.noise[i] = draw_down(level, noise, order + receipts, demand)
        balance.level[i] = max(left, 0.0)
