"""Optimal lots for a batch: of all periods, or of the current one in each window."""

import numpy as np

from lotframe.arrays import Integers, Matrix, Vector
from lotframe.model.window import Windows
from lotframe.solver.compiling import kernel
from lotframe.solver.recursion import NO_ORDER, solve, workspace

_NOTHING = np.zeros((0, 0))
_NO_ROWS = np.zeros(0, np.int64)


def first_lots(
    windows: Windows,
    rows: Integers = _NO_ROWS,
    *,
    extension: Matrix = _NOTHING,
    bonus: Matrix = _NOTHING,
    ending_stock: Matrix = _NOTHING,
) -> Vector:
    """For each item, the current period's order in the cheapest plan for its window.

    The keywords change how the window ends for the items in `rows`, which must be due. Each has a row for
    each of them. `extension` is further demand to plan for. `bonus` is what the last lot earns if it starts
    in each period of the window, and `ending_stock` is what that lot then buys beyond the window.
    """
    costs = windows.costs(windows.needs.shape[1] + extension.shape[1])
    items = windows.needs, windows.surplus, windows.known, windows.remaining, windows.due
    return _first_lots(*items, costs.setup, costs.holding, costs.unit, rows, extension, bonus, ending_stock)


@kernel
def all_lots(needs: Matrix, lengths: Integers, setup: Matrix, holding: Matrix, unit: Matrix) -> Matrix:
    """The cheapest orders that meet `needs`, items x periods."""
    quantities = np.zeros(needs.shape)
    room = workspace(needs.shape[1])
    for i in range(len(needs)):
        n = lengths[i]
        solve(needs[i, :n], setup[i], holding[i], unit[i], needs[i, :0], room)
        t = 0
        while t < n:
            end = room.next_setup[t]
            lot = 0.0
            for covered in range(t, end):
                lot += needs[i, covered]
            quantities[i, t] = lot
            t = max(end, t + 1)
    return quantities


@kernel
def _first_lots(
    needs: Matrix,
    surplus: Vector,
    known: Integers,
    remaining: Integers,
    due: Integers,
    setup: Matrix,
    holding: Matrix,
    unit: Matrix,
    rows: Integers,
    extension: Matrix,
    bonus: Matrix,
    ending_stock: Matrix,
) -> Vector:
    lots, slots = np.zeros(len(needs)), np.zeros(len(needs), np.int64)
    for slot, i in enumerate(rows):
        slots[i] = slot + 1
    room = workspace(setup.shape[1])
    planned = np.empty(setup.shape[1])
    for i in due:
        n, slot = known[i], slots[i] - 1
        for t in range(n):
            planned[t] = needs[i, t]
        if slot >= 0 and len(extension):
            n, spare = min(n + extension.shape[1], remaining[i]), surplus[i]
            for t in range(known[i], n):
                expected = extension[slot, t - known[i]]
                planned[t], spare = max(expected - spare, 0.0), max(spare - expected, 0.0)
        earns = bonus[slot] if slot >= 0 and len(bonus) else needs[i, :0]
        solve(planned[:n], setup[i], holding[i], unit[i], earns, room)
        end = room.next_setup[0]
        if end != NO_ORDER:
            for t in range(min(end, n)):
                lots[i] += planned[t]
            if end > n and len(ending_stock):
                lots[i] += ending_stock[slot, 0]
    return lots
