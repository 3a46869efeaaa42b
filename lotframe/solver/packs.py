"""Counts needs in packs. With a multiple, only the number of packs that is needed by each period matters."""

import numpy as np

from lotframe.model.arrays import Matrix, MutableVector, Vector
from lotframe.solver.compiling import kernel, subkernel
from lotframe.solver.stock import NOISE

_ROUNDING = 1e-15


@subkernel
def add_up(needs: Vector, multiple: float, totals: MutableVector) -> None:
    """Fill `totals` with the need up to each period, in whole packs if there is a multiple."""
    total = 0.0
    lost = 0.0
    for t in range(len(needs)):
        # Kahan's summation keeps ten thousand needs of 0.1 from adding up to one pack too many.
        if needs[t] > 0:
            addend = needs[t] - lost
            raised = total + addend
            lost = (raised - total) - addend
            total = raised
        totals[t] = total
        if multiple > 0 and total > 0:
            packs = np.ceil(total / multiple * (1 - _ROUNDING) - NOISE / 2)
            totals[t] = packs if packs > 1 else 1.0


@subkernel
def in_units(packs: float, multiple: float) -> float:
    """The quantity in so many packs. Three packs of 0.1 are 0.3, as in `OrderRules.round`."""
    millionths = np.rint(multiple * 1e6)
    quantity: float = packs * millionths / 1e6 if millionths / 1e6 == multiple else packs * multiple
    return quantity


@kernel
def needs_in_packs(needs: Matrix, multiples: Vector) -> Matrix:
    """The further packs that each period needs. An item without a multiple keeps its needs."""
    items, periods = needs.shape
    packs = np.empty((items, periods))
    for row in range(items):
        add_up(needs[row], multiples[row], packs[row])
        for t in range(periods - 1, -1, -1):
            if multiples[row] == 0:
                packs[row, t] = needs[row, t]
            elif t > 0:
                packs[row, t] -= packs[row, t - 1]
    return packs
