"""Samples the futures of the items that their rules bind, and plans their windows with the cost of those."""

from typing import Any, TypeVar

import numpy as np

from lotframe import Cube, Integers, Matrix, Vector, Windows
from lotframe.solver import first_ruled_lots
from lotframe_plugins.planners.hedge.lattice import levels
from lotframe_plugins.planners.hedge.ruled.future import Future, ending_costs
from lotframe_plugins.planners.hedge.ruled.grid import MOST_LEVELS, Grid, grid_of
from lotframe_plugins.planners.hedge.ruled.pace import LONGEST_CYCLE, Pace, pace_of

_LOTS_AHEAD = 5
_SHORTEST_PATH = 8
# Each path is priced at every level of stock, so it takes the time of many paths without rules.
_PATHS_IN_ONE = 16
_BLOCK_VALUES = 500_000

_Record = TypeVar("_Record", Pace, Grid)


def ruled_orders(windows: Windows, rows: Integers, paths: int, seed: int) -> Vector:
    """Each item's order in the cheapest plan for its window. That of `rows` also pays for its future."""
    if not len(rows):
        return first_ruled_lots(windows)
    pace = pace_of(windows, rows)
    grid = grid_of(windows, rows, pace.lot)
    lengths = _path_lengths(pace)
    left = (windows.remaining - windows.known)[rows]
    costs = np.empty((len(rows), MOST_LEVELS))
    for length in np.unique(lengths).tolist():
        alike = np.flatnonzero(lengths == length)
        points = levels(length, paths // _PATHS_IN_ONE, seed)[: left[alike].max()]
        size = max(1, _BLOCK_VALUES // points.size)
        for start in range(0, len(alike), size):
            slots = alike[start : start + size]
            sampled = windows.outlook.sample(rows[slots], points)
            future = _future(windows, rows[slots], sampled, _take(pace, slots), grid.step[slots])
            costs[slots] = ending_costs(future, _take(grid, slots), windows.horizon)
    return first_ruled_lots(windows, rows, ending_cost=costs, ending_step=grid.step)


def _take(record: _Record, slots: Integers) -> _Record:
    fields: list[Any] = [values[slots] for values in record]
    return type(record)(*fields)


def _path_lengths(pace: Pace) -> Integers:
    """A few lots, rounded up to a power of the root of 2, so that a batch falls into few groups."""
    periods = (_LOTS_AHEAD * pace.lot / pace.rate).clip(_SHORTEST_PATH, LONGEST_CYCLE)
    lengths: Integers = np.rint(2 ** (np.ceil(2 * np.log2(periods)) / 2)).astype(np.int64)
    return lengths


def _future(windows: Windows, rows: Integers, paths: Cube, pace: Pace, step: Vector) -> Future:
    known = windows.needs.shape[1]
    periods = paths.shape[1]
    left = windows.remaining[rows] - known
    costs = windows.costs(known + periods + 1)

    stock = np.arange(MOST_LEVELS) * step[:, None]
    lot = np.minimum(pace.lot, windows.rules.max_order[rows])
    # Stock that never sells is held until the item ends, and no longer.
    rate = np.maximum(paths.mean(axis=(1, 2)), lot / (2 * left))
    last_cost = _steady_cost(stock, pace._replace(rate=rate, lot=lot), costs.unit[rows, -1])
    last_cost[left <= periods] = 0.0
    return Future(
        paths=paths,
        lengths=np.minimum(left, periods),
        spare=windows.surplus[rows] + _rest_of_pack(windows, rows),
        setup=costs.setup[rows, known:],
        holding=costs.holding[rows, known:],
        unit=costs.unit[rows, known:],
        last_cost=last_cost,
    )


def _steady_cost(stock: Matrix, pace: Pace, unit_cost: Vector) -> Matrix:
    """What it costs to use up the stock at a steady rate, less what ordering as much in lots would cost."""
    carrying = pace.holding / (2 * pace.rate)
    cost_of_a_unit = unit_cost + pace.setup / pace.lot + carrying * pace.lot
    return (carrying[:, None] * stock - cost_of_a_unit[:, None]) * stock


def _rest_of_pack(windows: Windows, rows: Integers) -> Vector:
    """What the window's needs leave of their last pack."""
    needed = windows.needs[rows].sum(axis=1)
    multiple = windows.rules.order_multiple[rows]
    packs = np.divide(needed, multiple, out=np.zeros(len(rows)), where=multiple > 0)
    rest: Vector = np.ceil(packs * (1 - 1e-12)) * multiple - needed
    return rest.clip(0)
