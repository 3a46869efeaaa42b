"""Puts a plan into plain words."""

from collections import Counter

import numpy as np

from lotframe.engine.planning import Quality
from lotframe.errors import counted, listing
from lotframe.model.advice import Advice
from lotframe.model.arrays import Matrix
from lotframe.model.ledger import Ledger
from lotframe.model.problem import Problem
from lotframe.results.late_orders import late_items, needed_in


def summarise(
    problem: Problem, quantities: Matrix, ledger: Ledger, quality: Quality, advice: Advice | None
) -> str:
    rows, due = np.nonzero(quantities)
    now = due == problem.lead_time[rows]
    items = counted(problem.size, "item")
    if advice is not None and problem.ongoing:
        first = problem.demand.calendar.label(problem.history)
        units = f"{quantities[rows[now], due[now]].sum():,.2f}".removesuffix(".00")
        urgent = f"{counted(int(now.sum()), 'order')} in period {first}, for {units} units in all"
        sentences = [f"For {items}, release {urgent if now.any() else f'nothing in period {first}'}."]
        if not now.all():
            later = counted(int((~now).sum()), "later order")
            sentences.append(f"The forecast projects {later}, which will change as sales come in.")
    else:
        late = int((needed_in(problem, quantities, advice) >= 0).sum())
        urgent = f"{int(now.sum()):,} to release now" + (f", {late:,} late" if late else "")
        sentences = [
            f"{counted(len(rows), 'order')} for {items}: {urgent}.",
            _saving(float(ledger.cost.sum()), float(quality.lot_for_lot_cost.sum())),
            _verdict(problem, float(ledger.cost.sum()), quality),
        ]
    short = np.flatnonzero(late_items(problem, quantities, advice))
    if len(short):
        names = listing([problem.demand.name(row) for row in short.tolist()], most=3)
        if advice is None:
            sentences.append(f"Stock of {names} falls short until a late delivery.")
        else:
            sentences.append(f"Stock of {names} is expected to run out before a new order can arrive.")
    return " ".join(sentences)


def _saving(cost: float, lot_for_lot: float) -> str:
    change = abs(lot_for_lot - cost)
    if change <= 1e-9 * lot_for_lot:
        return f"The plan costs {cost:,.2f}, the same as lot-for-lot."
    share = f" ({100 * change / lot_for_lot:.1f}%)" if lot_for_lot else ""
    direction = "more" if cost > lot_for_lot else "less"
    return f"The plan costs {cost:,.2f}, {change:,.2f}{share} {direction} than lot-for-lot."


def _verdict(problem: Problem, cost: float, quality: Quality) -> str:
    counts = Counter(quality.status.tolist())
    if problem.ongoing:
        return "Business goes on after the last period, so a lot may include stock for later."
    if counts["optimal"] == problem.size:
        return "It is optimal."
    least = quality.lower_bound.sum()
    bound = f"a lower bound on the cost is {least:,.2f}"
    if least > 0:
        bound += f", a gap of {100 * max(cost / least - 1, 0):.2f}%"
    if counts["rounded"]:
        return f"Orders of {counted(counts['rounded'], 'item')} are rounded to the order rules; {bound}."
    if counts["time limit"]:
        return f"The time limit stopped the search for {counted(counts['time limit'], 'item')}; {bound}."
    if counts["state limit"]:
        return (
            f"The search for {counted(counts['state limit'], 'item')} reached its limit of states; {bound}."
        )
    return f"A rule chose the lots; {bound}."
