"""Keeps each period's decisions on the way back, and follows them forward to get the orders."""

from typing import NamedTuple

from lotframe.model.arrays import MutableVector, Vector
from lotframe.solver.compiling import subkernel
from lotframe.solver.ruled.item import Sizes
from lotframe.solver.ruled.sweep import LARGEST, NOTHING, Decisions
from lotframe.solver.stock import NOISE


class Policy(NamedTuple):
    """Entries that each give the action from some total on. The last period's entries come first."""

    start: MutableVector
    action: MutableVector
    used: MutableVector
    """For each period, the number of entries of that period and all later ones."""
    idle_from: MutableVector
    """For each period, the total from which nothing is ordered."""


@subkernel
def remember(policy: Policy, period: int, found: Decisions, count: int, enough: float) -> bool:
    """Keep the actions of a sweep. Returns whether the period's share of the room held them all."""
    used = int(policy.used[period + 1])
    share = (len(policy.start) - used) // (period + 1)
    idle_from = enough
    while count > 0 and found.action[count - 1] == NOTHING:
        count -= 1
        idle_from = found.start[count]
    policy.idle_from[period] = idle_from

    changes = 0
    for piece in range(count):
        changes += piece == 0 or found.action[piece] != found.action[piece - 1]
    stride = (changes + share - 1) // share
    change = 0
    for piece in range(count):
        if piece > 0 and found.action[piece] == found.action[piece - 1]:
            continue
        if change % stride == 0:
            policy.start[used] = found.start[piece]
            policy.action[used] = found.action[piece]
            used += 1
        change += 1
    policy.used[period] = used
    return stride <= 1


@subkernel
def follow(policy: Policy, floor: Vector, sizes: Sizes, orders: MutableVector) -> None:
    """Fill `orders`. They obey the rules even if the policy lost some entries."""
    total = 0.0
    for t in range(len(orders)):
        action = _action(policy, t, total + sizes.blur)
        short = floor[t + 1] - total
        order = 0.0
        if action != NOTHING or short > 2 * sizes.blur:
            wish = sizes.largest if action == LARGEST else action - total
            order = _allowed(sizes, max(short, wish))
        orders[t] = order
        total += order
        # Rounding must not pile up over a long series.
        if abs(total - action) <= 2 * sizes.blur and action >= 0:
            total = action


@subkernel
def _action(policy: Policy, period: int, total: float) -> float:
    action = NOTHING
    if total < policy.idle_from[period]:
        for entry in range(int(policy.used[period + 1]), int(policy.used[period])):
            if policy.start[entry] > total:
                break
            action = policy.action[entry]
    return action


@subkernel
def _allowed(sizes: Sizes, quantity: float) -> float:
    if quantity <= sizes.smallest + 2 * sizes.blur:
        return sizes.smallest
    if quantity >= sizes.largest - 2 * sizes.blur:
        return sizes.largest
    return quantity


@subkernel
def polish(orders: MutableVector, needs: Vector, sizes: Sizes) -> None:
    """Make stock that should run out exactly do so. Differences of large totals are not exact enough."""
    stock = 0.0
    latest = -1
    adjustable = -1
    for t in range(len(orders)):
        if orders[t] > 0:
            latest = t
        if sizes.smallest < orders[t] < sizes.largest:
            adjustable = t
        stock += orders[t] - needs[t]
        if latest < 0 or stock > 4 * sizes.blur:
            continue
        if adjustable >= 0:
            orders[adjustable] -= stock
        elif stock < -NOISE / 2 * orders[latest]:
            orders[latest] -= stock
        else:
            continue
        stock = 0.0
        adjustable = -1
