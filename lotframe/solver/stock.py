"""Follows stock through time, so that rounding neither leaves a crumb nor sets off an order."""

import numpy as np

from lotframe.model.arrays import Integers, Matrix, Vector
from lotframe.solver.compiling import kernel, subkernel

NOISE = 1e-12
"""Stock within this share of the last delivery counts as none."""

_DRIFT = 1e-15


@subkernel
def draw_down(level: float, noise: float, arriving: float, demand: float) -> tuple[float, float]:
    """One period. Returns the new level, negative for a shortage, and the bound on its rounding error."""
    if arriving != 0:
        noise = max(NOISE * (abs(level) + abs(arriving)), noise if level != 0 else 0.0)
    noise += _DRIFT * abs(level)
    level = level + arriving - demand
    return (0.0 if abs(level) <= noise else level), noise


@kernel
def net_needs(demand: Matrix, receipts: Matrix, lengths: Integers, on_hand: Vector, safety: Vector) -> Matrix:
    """What must be ordered for each period to keep stock at the safety stock."""
    needs = np.zeros(demand.shape)
    for i in range(len(demand)):
        level, noise = on_hand[i] - safety[i], NOISE * (on_hand[i] + safety[i])
        for t in range(lengths[i]):
            level, noise = draw_down(level, noise, receipts[i, t], demand[i, t])
            if level < 0:
                needs[i, t], level = -level, 0.0
    return needs


@kernel
def account(
    quantities: Matrix,
    demand: Matrix,
    receipts: Matrix,
    lengths: Integers,
    on_hand: Vector,
    setup: Matrix,
    holding: Matrix,
    unit: Matrix,
) -> Matrix:
    """Five rows with a value for each item: setup, holding and purchase cost, orders, and mean stock."""
    totals = np.zeros((5, len(demand)))
    for i in range(len(demand)):
        level, noise = on_hand[i], NOISE * on_hand[i]
        setups = held = bought = orders = stock = 0.0
        for t in range(lengths[i]):
            if quantities[i, t] > 0:
                setups += setup[i, t]
                bought += unit[i, t] * quantities[i, t]
                orders += 1
            level, noise = draw_down(level, noise, quantities[i, t] + receipts[i, t], demand[i, t])
            if level > 0:
                held += holding[i, t] * level
                stock += level
        totals[0, i], totals[1, i], totals[2, i], totals[3, i] = setups, held, bought, orders
        totals[4, i] = stock / max(lengths[i], 1)
    return totals
