"""Optimal lots for a batch: of all periods, or of the current one in each window."""

import numpy as np

from lotframe.model.arrays import Integers, Matrix, Vector
from lotframe.model.window import Windows
from lotframe.solver.compiling import kernel
from lotframe.solver.recursion import solve

_NOTHING = np.zeros((0, 0))
_NO_ROWS = np.zeros(0, np.int64)


def all_lots(needs: Matrix, lengths: Integers, setup: Matrix, holding: Matrix, unit: Matrix) -> Matrix:
    """The cheapest orders that meet `needs`, items x periods."""
    rows = np.arange(len(needs))
    return _lots(rows, needs, lengths, setup, holding, unit, _NO_ROWS, _NOTHING, _NOTHING, needs.shape[1])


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
    needs, lengths = windows.needs, windows.known
    for name, values in (("extension", extension), ("bonus", bonus), ("ending_stock", ending_stock)):
        if values.size and (
            len(values) != len(rows) or (values is not extension and values.shape[1] != needs.shape[1])
        ):
            raise ValueError(
                f"{name} has shape {values.shape}, for {len(rows)} windows of {needs.shape[1]} periods"
            )
    if extension.size:
        needs, lengths = _extended(
            windows.due, rows, needs, lengths, windows.surplus, windows.remaining, extension
        )
    costs = windows.costs(needs.shape[1])
    return _lots(
        windows.due, needs, lengths, costs.setup, costs.holding, costs.unit, rows, bonus, ending_stock, 1
    )[:, 0]


@kernel
def _lots(
    due: Integers,
    needs: Matrix,
    lengths: Integers,
    setup: Matrix,
    holding: Matrix,
    unit: Matrix,
    rows: Integers,
    bonus: Matrix,
    ending_stock: Matrix,
    periods: int,
) -> Matrix:
    """The optimal orders of the first `periods`, for the items that are `due`."""
    items, width = needs.shape
    lots, slots = np.zeros((items, periods)), np.zeros(items, np.int64)
    next_setup, room = np.empty(width, np.int64), np.empty((4, width + 1))
    for slot in range(len(rows) if bonus.size else 0):
        slots[rows[slot]] = slot + 1
    for i in due:
        n, slot, t = lengths[i], slots[i] - 1, 0
        solve(
            needs[i, :n],
            setup[i],
            holding[i],
            unit[i],
            bonus[slot] if slot >= 0 else needs[i, :0],
            next_setup,
            room,
        )
        while t < n and t < periods:
            end, lot = next_setup[t], 0.0
            for covered in range(t, end if end < n else n):
                lot += needs[i, covered]
            lots[i, t] = lot + ending_stock[slot, t] if end > n and ending_stock.size else lot
            t = end if end > t else t + 1
    return lots


@kernel
def _extended(
    due: Integers,
    rows: Integers,
    needs: Matrix,
    known: Integers,
    surplus: Vector,
    remaining: Integers,
    more: Matrix,
) -> tuple[Matrix, Integers]:
    """The needs of the due items, followed for `rows` by what `more` demand needs beyond the surplus."""
    extended, lengths = np.empty((len(needs), needs.shape[1] + more.shape[1])), np.empty(len(needs), np.int64)
    for i in due:
        lengths[i] = known[i]
        for t in range(known[i]):
            extended[i, t] = needs[i, t]
    for slot in range(len(rows)):
        i = rows[slot]
        lengths[i], spare = min(known[i] + more.shape[1], remaining[i]), surplus[i]
        for t in range(lengths[i] - known[i]):
            used = spare if spare < more[slot, t] else more[slot, t]
            extended[i, known[i] + t], spare = more[slot, t] - used, spare - used
    return extended, lengths
