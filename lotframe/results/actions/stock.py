"""The items that will run short whatever is done, and those with far too much stock."""

from collections.abc import Iterator

import numpy as np

from lotframe.results.actions.situation import Actions, Situation

# Stock is in excess at more than so many times its need.
_FAR_BEYOND = 2


def shortages(situation: Situation) -> Actions:
    """The demand that would go unmet even if every open order came today."""
    problem = situation.problem
    orders = situation.open_orders
    supply = problem.on_hand + np.bincount(orders.rows, orders.quantities, problem.size)
    missing = situation.demand_so_far - supply[:, None] - np.cumsum(situation.quantities, axis=1)
    periods = np.arange(problem.planned_periods)
    unavoidable = periods < problem.planned_lengths[:, None]
    if situation.advice is not None:
        # Later shortages are the planner's choice.
        unavoidable &= periods < problem.lead_time[:, None]
    short = unavoidable & (missing > situation.least_shortage[:, None])

    rows = np.flatnonzero(short.any(axis=1))
    quantity = np.where(short[rows], missing[rows], 0.0).max(axis=1)
    if situation.advice is not None:
        quantity = np.where(situation.advice.whole_units[rows], np.rint(quantity), quantity)
    return Actions(
        action="short",
        reason="no order can arrive in time",
        rows=rows,
        quantity=quantity,
        value=quantity * situation.worth_if_short[rows],
        needed=short[rows].argmax(axis=1),
    )


def excesses(situation: Situation) -> Iterator[Actions]:
    """The need is the safety stock and the planned demand, and in a going business half a year's at least."""
    problem = situation.problem
    later_periods = np.maximum(situation.year / 2 - problem.planned_lengths, 0)
    need = problem.safety_stock + situation.demand_so_far[:, -1] + later_periods * situation.later_rate
    if situation.advice is not None:
        need = np.fmax(need, situation.advice.order_up_to)
        need = np.where(situation.advice.whole_units, np.ceil(need - 1e-9), need)
    # Stock that is no more than what one smallest order leaves could not have been avoided.
    too_much = problem.on_hand > _FAR_BEYOND * need + problem.rules.min_order
    has_ended = problem.planned_lengths == 0
    span = "half a year's demand" if problem.ongoing else "the known demand"
    reasons = {f"stock is more than twice {span}": ~has_ended, "its demand ends in blanks": has_ended}
    for reason, chosen in reasons.items():
        rows = np.flatnonzero(too_much & chosen)
        quantity = (problem.on_hand - need)[rows]
        yield Actions("excess", reason, rows, quantity, quantity * situation.worth[rows])
