"""From the positions to the levels and the current order."""

import numpy as np

from lotframe import Flags, Integers, Levels, Positions, Vector
from lotframe.solver import compile_ahead
from lotframe_plugins.planners.hedge import lattice
from lotframe_plugins.planners.hedge.stochastic.bounds import dormant, least_position
from lotframe_plugins.planners.hedge.stochastic.grid import MOST_NODES
from lotframe_plugins.planners.hedge.stochastic.inputs import gather
from lotframe_plugins.planners.hedge.stochastic.lost_sales import lost_sales_orders
from lotframe_plugins.planners.hedge.stochastic.program import solve
from lotframe_plugins.planners.hedge.stochastic.records import Items, Solution
from lotframe_plugins.planners.hedge.stochastic.ruled import ruled_orders

# The program looks about three cycles ahead, in one of these numbers of steps. It gives levels for the
# fewest.
_STEPS = (12, 24, 48, 96)
_CYCLES = 2.6
# In a lot of so few units the last one matters, and the program is quick. It then looks twice as far.
_SMALL_LOT = 64
# The tails that set a reorder point need more paths than a mean cost does.
_PATHS_FACTOR = 4
_BLOCK_VALUES = 2_000_000


def hedged_levels(positions: Positions, paths: int, seed: int) -> Levels:
    if positions.lost:
        compile_ahead(lost_sales_orders)
    elif positions.rules.apply.any():
        compile_ahead(ruled_orders)
    count = len(positions.position)
    reorder_point = np.full((count, _STEPS[0]), -np.inf)
    order_up_to = np.zeros((count, _STEPS[0]))
    quantity = np.zeros(count)
    needed = _steps_needed(positions)
    for steps in np.unique(needed).tolist():
        alike = positions.due[needed == steps]
        width = steps + int(positions.lead_time[alike].max()) + 2
        levels = None
        block_size = len(alike)
        if positions.sample(alike[:0], np.zeros((1, 1))) is not None:
            levels = lattice.levels(width, _PATHS_FACTOR * paths, seed)
            block_size = max(_BLOCK_VALUES // levels.size, 1)
        for start in range(0, len(alike), block_size):
            rows = alike[start : start + block_size]
            drawn = None if levels is None else positions.sample(rows, levels)
            found = _solve_rows(positions, rows, gather(positions, rows, steps, drawn))
            reorder_point[rows] = found.reorder_point
            order_up_to[rows] = found.order_up_to
            quantity[rows] = found.quantity
    return Levels(reorder_point, order_up_to, quantity)


def _steps_needed(positions: Positions) -> Integers:
    """For each due item, the fewest steps that hold enough cycles, or else all that it has left."""
    due = positions.due
    lead_time = positions.lead_time[due]
    prospect = positions.prospect(due, _STEPS[0])
    totals = prospect.known_total + prospect.unknown_total
    rate = np.maximum(totals.mean(axis=1) / (lead_time + 1), 1e-100)
    costs = positions.costs(1)
    economic_lot = np.sqrt(2 * costs.setup[due, 0] * rate / np.maximum(costs.holding[due, 0], 1e-100))
    lot = np.maximum(np.maximum(economic_lot, positions.rules.min_order[due]), positions.whole_units[due])
    is_small = positions.whole_units[due] & (lot <= _SMALL_LOT)
    for_last_unit = is_small * np.minimum(2 * _CYCLES * lot / rate, _STEPS[1])
    wanted = np.minimum(np.maximum(_CYCLES * lot / rate, for_last_unit), positions.remaining[due] - lead_time)
    choices = np.array(_STEPS)
    steps: Integers = choices.take(np.searchsorted(choices, wanted), mode="clip")
    return steps


def _solve_rows(positions: Positions, rows: Integers, items: Items) -> Levels:
    solution = _empty_solution(len(rows))
    solve(items, solution)
    known_total = items.prospect.known_total[:, : _STEPS[0]]
    position = positions.position[rows]

    shift = solution.shift[:, None] + known_total
    reorder_point = solution.reorder_point + shift
    order_up_to = solution.order_up_to + shift
    is_dormant = dormant(items)[:, None]
    reorder_point = np.where(is_dormant, known_total - 1, reorder_point)
    order_up_to = np.where(is_dormant, known_total, order_up_to)

    # A safety stock or a service level may ask for more than the program does. The lot then keeps its size.
    floor = least_position(items, positions.safety_stock[rows], _STEPS[0])
    lift = np.maximum(floor - np.where(np.isfinite(reorder_point), reorder_point, np.inf), 0.0)
    keeps_lot = (positions.safety_stock[rows] > 0) | _is_uncertain(items)
    reorder_point = np.maximum(reorder_point, floor)
    order_up_to = order_up_to + lift * keeps_lot[:, None]
    order_up_to[:, 0] = _onto_known_demand(order_up_to[:, 0], items, solution.spacing)
    order_up_to = np.maximum(order_up_to, reorder_point)
    whole = items.whole[:, None]
    reorder_point = np.where(whole, np.floor(reorder_point + 1e-9), reorder_point)
    order_up_to = np.where(whole, np.maximum(np.rint(order_up_to), reorder_point + 1), order_up_to)

    # The levels are positions. Sales that are lost before the order arrives take nothing from its position.
    best = None
    if positions.lost:
        decision = lost_sales_orders(items, solution, positions.stock[rows])
        best = decision.quantity
        served_position = position + np.where(
            items.whole, np.rint(decision.lost_meanwhile), decision.lost_meanwhile
        )
    else:
        served_position = position
    is_time = (served_position <= reorder_point[:, 0]) | (position <= floor[:, 0])
    by_levels = np.where(is_time, np.maximum(order_up_to[:, 0] - served_position, 0.0), 0.0)

    # Where the levels were moved, they decide. Otherwise the program's own costs do, at the true position.
    unmoved = (items.service_level == 0) & (lift[:, 0] == 0) & np.isneginf(floor[:, 0])
    quantity = by_levels
    if best is not None:
        quantity = np.where(unmoved & _is_uncertain(items), best, by_levels)
    elif positions.rules.apply[rows].any():
        moved_position = position - shift[:, 0] - lift[:, 0]
        ruled = ruled_orders(items, solution, moved_position)
        forced = (ruled == 0) & (position <= floor[:, 0])
        quantity = np.where(positions.rules.apply[rows] & ~forced & ~is_dormant[:, 0], ruled, by_levels)
    return Levels(reorder_point, order_up_to, quantity)


def _is_uncertain(items: Items) -> Flags:
    uncertain: Flags = items.prospect.total_variance[:, 0] > 0
    return uncertain


def _onto_known_demand(level: Vector, items: Items, spacing: Vector) -> Vector:
    """A level that the grid has put close to covering known periods exactly covers them exactly."""
    expected = items.prospect.expected
    periods = np.arange(expected.shape[1])
    receipts = np.where(periods > items.lead_time[:, None], items.arrivals, 0.0)
    covers = np.cumsum(expected - receipts, axis=1)
    certain = np.cumsum(items.prospect.variance, axis=1) == 0
    distance = np.where(
        certain & (periods >= items.lead_time[:, None]), np.abs(covers - level[:, None]), np.inf
    )
    rows = np.arange(len(level))
    nearest = distance.argmin(axis=1)
    is_close = (distance[rows, nearest] <= 2 * spacing) & (spacing != 1)
    return np.where(is_close, covers[rows, nearest], level)


def _empty_solution(count: int) -> Solution:
    return Solution(
        reorder_point=np.full((count, _STEPS[0]), -np.inf),
        order_up_to=np.zeros((count, _STEPS[0])),
        shift=np.zeros(count),
        origin=np.zeros(count),
        spacing=np.zeros(count),
        nodes=np.zeros(count),
        cost=np.empty((count, MOST_NODES)),
        later_cost=np.empty((count, MOST_NODES)),
    )
