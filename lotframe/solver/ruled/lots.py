"""Optimal lots under order rules for a batch: of all periods, or of the current one in each window."""

from typing import NamedTuple

import numpy as np

from lotframe.model.arrays import Integers, Matrix, MutableMatrix, MutableVector, Vector
from lotframe.model.costs import Costs
from lotframe.model.rules import OrderRules
from lotframe.model.window import Windows
from lotframe.solver.compiling import kernel, subkernel
from lotframe.solver.lots import NO_ROWS, NOTHING, all_lots, first_lots, needs_with_extension
from lotframe.solver.packs import in_units
from lotframe.solver.ruled.curve import Curve, charge_holding, cost_at, put, thin
from lotframe.solver.ruled.item import ITEM_ROWS, Batch, Item, restate
from lotframe.solver.ruled.policy import Policy, follow, polish, remember
from lotframe.solver.ruled.reach import reach_of
from lotframe.solver.ruled.sweep import GROWTH, Decisions, sweep

MOST_STATES = 20_000_000
"""The pieces of cost curve that the periods of one item may weigh between them."""

_FEWEST_A_PERIOD = 64
_MOST_A_PERIOD = 20_000
_FORBIDDEN = 1e100
# A plan this close to its lower bound is optimal.
_PROVEN = 1e-9


class RuledLots(NamedTuple):
    """The orders of a batch, and how good they are known to be."""

    quantities: MutableMatrix
    """Items x periods."""
    slack: MutableVector
    """The most by which each item's cost may exceed the optimum: 0 if it is proven optimal, and infinite if
    no plan can meet its needs."""


class Workspace(NamedTuple):
    """The arrays that serve one item after another."""

    item: MutableMatrix
    curve: Curve
    found: Decisions
    policy: Policy
    most_states: int


def ruled_lots(
    needs: Matrix,
    lengths: Integers,
    costs: Costs,
    rules: OrderRules,
    opens: Integers,
    most_states: int = MOST_STATES,
) -> RuledLots:
    """The cheapest orders that meet `needs` and obey the rules. None arrives before its item `opens`.

    Of equally cheap plans, the one with the shortest first lot is taken. What is left over is held to the
    item's end. An item whose needs no plan can meet gets its largest order in every period.
    """
    periods = needs.shape[1]
    costs = costs.span(0, periods)
    ruled = rules.apply
    if ruled.all():
        quantities = np.zeros(needs.shape)
    else:
        setup = costs.setup
        if opens.any():
            setup = np.where(np.arange(periods) < opens[:, None], _FORBIDDEN, setup)
        quantities = all_lots(needs, np.where(ruled, 0, lengths), setup, costs.holding, costs.unit)
    lots = RuledLots(quantities, np.zeros(len(needs)))
    _solve_rows(np.flatnonzero(ruled), _batch(needs, lengths, opens, costs, rules), most_states, lots)
    return lots


def first_ruled_lots(windows: Windows, rows: Integers = NO_ROWS, *, extension: Matrix = NOTHING) -> Vector:
    """For each item, the current period's order in the cheapest plan for its window under its order rules.

    Parameters
    ----------
    windows
        The windows that `plan_batch` was given.
    rows
        The items that have an `extension`.
    extension
        Further demand to plan for after the window, with a row for each of `rows`.

    Returns
    -------
    Vector
        The quantity that each item orders now. An item without rules gets that of `first_lots`.

    Examples
    --------
    >>> import lotframe
    >>> class Exact:
    ...     def plan_batch(self, windows):
    ...         return first_ruled_lots(windows)
    >>> terms = {"setup_cost": 18, "holding_cost": 2, "min_order": 27}
    >>> lotframe.simulate([13, 16], Exact(), 2, **terms).quantities.tolist()
    [29.0, 0.0]
    """
    orders = first_lots(windows, rows, extension=extension)
    rules = windows.rules
    # A maximum can call for an order before any need is due.
    deciding = np.isfinite(rules.max_order) & (windows.known > 0)
    deciding[windows.due] = True
    ruled = np.flatnonzero(deciding & rules.apply)
    if not len(ruled):
        return orders
    needs, lengths = needs_with_extension(windows, ruled, rows, extension)
    batch = _batch(needs, lengths, np.zeros(len(needs), np.int64), windows.costs(needs.shape[1]), rules)
    lots = RuledLots(np.zeros(needs.shape), np.zeros(len(needs)))
    _solve_rows(ruled, batch, MOST_STATES, lots)
    orders[ruled] = lots.quantities[ruled, 0]
    return orders


def _batch(needs: Matrix, lengths: Integers, opens: Integers, costs: Costs, rules: OrderRules) -> Batch:
    return Batch(
        needs=needs,
        lengths=lengths,
        opens=opens,
        setup=costs.setup,
        holding=costs.holding,
        unit=costs.unit,
        min_order=rules.min_order,
        order_multiple=rules.order_multiple,
        max_order=rules.max_order,
    )


def _solve_rows(rows: Integers, batch: Batch, most_states: int, lots: RuledLots) -> None:
    if len(rows):
        _fill_lots(rows, batch, _workspace(batch.needs.shape[1], most_states), lots)


def _workspace(periods: int, most_states: int) -> Workspace:
    """Only the memory that gets used is ever taken from the system."""
    kept = most_states // 8 + _FEWEST_A_PERIOD * GROWTH * 4 + 8 * periods
    return Workspace(
        item=np.empty((ITEM_ROWS, periods + 1)),
        curve=Curve(*np.empty((len(Curve._fields), kept + 1))),
        found=Decisions(*np.empty((len(Decisions._fields), GROWTH * (_MOST_A_PERIOD + 1)))),
        policy=Policy(np.empty(kept), np.empty(kept), np.empty(periods + 1), np.empty(periods + 1)),
        most_states=most_states,
    )


@kernel
def _fill_lots(rows: Integers, batch: Batch, work: Workspace, lots: RuledLots) -> None:
    for row in rows:
        if batch.opens[row] < batch.lengths[row]:
            lots.slack[row] = _fill_row(batch, row, work, lots.quantities[row])


@subkernel
def _fill_row(batch: Batch, row: int, work: Workspace, quantities: MutableVector) -> float:
    """Fill one item's quantities, and return its slack."""
    opens = batch.opens[row]
    length = batch.lengths[row]
    item = restate(batch, row, work.item)
    orders = quantities[opens:length]
    if item.floor[0] > 0 or item.smallest > item.largest:
        for t in range(len(orders)):
            orders[t] = batch.max_order[row]
        return np.inf

    slack = _solve(item, work, orders)
    if item.whole:
        for t in range(len(orders)):
            orders[t] = in_units(orders[t], batch.order_multiple[row])
    else:
        polish(orders, batch.needs[row, opens:length], item)
    return slack


@subkernel
def _solve(item: Item, work: Workspace, orders: MutableVector) -> float:
    """Fill `orders`, and return the most by which their cost may exceed the optimum."""
    curve = work.curve
    policy = work.policy
    periods = len(item.needed)
    most_pieces = min(max(work.most_states // periods, _FEWEST_A_PERIOD), _MOST_A_PERIOD)

    first = len(curve.start) - 2
    put(curve, first, item.floor[periods], 0.0, 0.0, float(periods))
    curve.start[first + 1] = np.inf
    policy.used[periods] = 0
    exact = True
    period = periods - 1
    while period >= 0:
        reach = reach_of(item, period, policy.idle_from)
        is_full = first <= GROWTH * (most_pieces + 1)
        end = charge_holding(curve, first, item, period, np.inf if is_full else reach.highest)
        if end - first > most_pieces:
            first = thin(curve, first, end, most_pieces // 2)
            # The lowered pieces may attract orders, so the period's reach is found again.
            policy.idle_from[period + 1] = max(policy.idle_from[period + 1], curve.start[end - 1])
            exact = False
            continue
        count = sweep(curve, first, end, item, period, reach.enough, work.found)
        exact &= remember(policy, period, work.found, count, reach.enough)
        first = _replace_lowest(curve, first, reach.enough, item.blur, work.found, count)
        period -= 1

    cost = follow(policy, item, orders)
    slack: float = cost - max(curve.cost[first], 0.0)
    return 0.0 if exact or slack <= _PROVEN * cost else slack


@subkernel
def _replace_lowest(
    curve: Curve, first: int, enough: float, blur: float, found: Decisions, count: int
) -> int:
    """Put the pieces that were found in the place of those below `enough`. Returns the new first place."""
    if count == 0:
        return first
    while curve.start[first + 1] <= enough + blur:
        first += 1
    period = curve.since[first]
    if curve.start[first] < enough:
        put(curve, first, enough, cost_at(curve, first, enough), curve.slope[first], period)
    first -= count
    for piece in range(count):
        put(curve, first + piece, found.start[piece], found.cost[piece], found.slope[piece], period)
    return first
