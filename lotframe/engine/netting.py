"""The orchestrator's work in one period, compiled."""

import numpy as np

from lotframe.model.arrays import Integers, Matrix, MutableMatrix, MutableVector, Vector
from lotframe.solver.compiling import kernel
from lotframe.solver.stock import draw_down

# A planner that adds up its lot in another order may fall short of the need by rounding.
_FORGIVEN = 1e-9


@kernel
def open_windows(
    t: int,
    end: int,
    demand: Matrix,
    receipts: Matrix,
    lengths: Integers,
    opens: Integers,
    ends: Integers,
    level: Vector,
    noise: Vector,
    setup: Matrix,
    holding: Matrix,
    unit: Matrix,
) -> tuple[Matrix, Matrix, Vector, Vector, Integers, Integers, Integers]:
    """Fresh copies of periods t to end: demand, needs, stock, surplus, known, remaining and due."""
    items = len(demand)
    seen, needs = np.zeros((items, end - t)), np.zeros((items, end - t))
    stock, surplus = np.zeros(items), np.zeros(items)
    known, remaining, due = np.zeros(items, np.int64), np.zeros(items, np.int64), np.zeros(items, np.int64)
    deciding, after = 0, min(t + 1, setup.shape[1] - 1)
    for i in range(items):
        if not opens[i] <= t < lengths[i]:
            continue
        known[i], remaining[i], stock[i] = min(end, lengths[i]) - t, ends[i] - t, level[i]
        left, error = level[i], noise[i]
        for j in range(known[i]):
            seen[i, j] = demand[i, t + j]
            left, error = draw_down(left, error, receipts[i, t + j], demand[i, t + j])
            if left < 0:
                needs[i, j], left = -left, 0.0
        surplus[i] = left
        # Without a need or one of these two motives, the same order is no dearer a period later.
        if needs[i, 0] > 0 or setup[i, t] < setup[i, after] or unit[i, t] + holding[i, t] < unit[i, after]:
            due[deciding] = i
            deciding += 1
    return seen, needs, stock, surplus, known, remaining, due[:deciding]


@kernel
def first_wrong_row(answer: Matrix, needs: Matrix, known: Integers) -> int:
    """The first item whose answer is not finite, is negative or runs short; -1 if there is none."""
    for i in range(len(answer)):
        for j in range(min(answer.shape[1], known[i])):
            if not 0 <= answer[i, j] < np.inf:
                return i
        if known[i] and answer[i, 0] < needs[i, 0] * (1 - _FORGIVEN):
            return i
    return -1


@kernel
def carry_out(
    t: int,
    orders: Vector,
    needs: Matrix,
    known: Integers,
    demand: Matrix,
    receipts: Matrix,
    level: MutableVector,
    noise: MutableVector,
    column: int,
    quantities: MutableMatrix,
) -> None:
    """Take delivery of period t's orders, write them into `quantities`, and meet its demand."""
    for i in range(len(demand)):
        order = orders[i] if known[i] else 0.0
        if order < needs[i, 0] and draw_down(level[i], noise[i], order + receipts[i, t], demand[i, t])[0] < 0:
            order = needs[i, 0]
        quantities[i, column] = order
        left, noise[i] = draw_down(level[i], noise[i], order + receipts[i, t], demand[i, t])
        level[i] = max(left, 0.0)
