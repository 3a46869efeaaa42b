"""Wagner and Whitin's recursion forward in time, as the lower envelope of a line for each last order.

A line is the least cost of the periods so far if the last order is placed in a certain period, as a function
of a further quantity x that this order brings for later. Each line also counts how many orders its plan
shares with a target plan, from the first on.

The envelope is the first `count` lines of an array of `LINE`, from the highest price to the lowest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotframe.solver.compiling import subkernel

LINE = np.dtype([("cost", float), ("price", float), ("shared", np.int64), ("is_next", np.int64)])
"""A line costs `cost + price * x`. `is_next` is 1 if its order is placed when the target's next one is."""

Lines = NDArray[np.void]

_ROUNDING = 1e-13


class Best(NamedTuple):
    """The cheapest plans for the periods so far."""

    cost: float
    shared: int
    """The most orders that one of them shares with the target."""


@subkernel
def add_line(lines: Lines, count: int, best: Best, setup: float, unit: float, is_next: bool) -> int:
    """Allow an order in the coming period, and drop the lines that are lowest nowhere. Returns the count."""
    place = count
    while place > 0 and lines[place - 1]["price"] < unit:
        lines[place] = lines[place - 1]
        place -= 1
    lines[place]["cost"] = best.cost + setup
    lines[place]["price"] = unit
    lines[place]["shared"] = best.shared
    lines[place]["is_next"] = is_next

    kept = 0
    for place in range(count + 1):
        line = lines[place]
        while kept > 0 and _hides(lines, kept - 1, place):
            kept -= 1
        if kept == 0 or _is_below(line["price"], lines[kept - 1]["price"]):
            lines[kept] = line
            kept += 1
    return kept


@subkernel
def _hides(lines: Lines, last: int, new: int) -> bool:
    """Whether a line of no higher price makes the last one needless. One that only ties is kept."""
    old = lines[last]
    line = lines[new]
    if _is_below(line["cost"], old["cost"]):
        return True
    if not _is_below(line["price"], old["price"]):
        is_closer = 2 * line["shared"] + line["is_next"] > 2 * old["shared"] + old["is_next"]
        return bool(is_closer) & (not _is_below(old["cost"], line["cost"]))
    if last == 0:
        return False
    before = lines[last - 1]
    crossing = (line["cost"] - before["cost"]) / (before["price"] - line["price"])
    return _is_below(line["cost"] + line["price"] * crossing, old["cost"] + old["price"] * crossing)


@subkernel
def meet_need(lines: Lines, count: int, need: float, completes: int) -> Best:
    """Let every line serve a need. `completes` numbers the target's order whose last need it is, or is -1."""
    least = np.inf
    for line in lines[:count]:
        line["cost"] += line["price"] * need
        least = min(least, line["cost"])
    shared = 0
    for line in lines[:count]:
        if not _is_below(least, line["cost"]):
            shared = max(shared, line["shared"] + (line["is_next"] & (line["shared"] == completes)))
    return Best(least, shared)


@subkernel
def hold(lines: Lines, count: int, holding: float) -> None:
    """Carry the further quantity into the next period."""
    for line in lines[:count]:
        line["price"] += holding


@subkernel
def always_shared(lines: Lines, count: int, best: Best, whole: bool) -> int:
    """The orders of the target that some cheapest plan shares for every x, or for every `whole` x."""
    fewest = best.shared
    for line in lines[:count]:
        if line["shared"] >= fewest:
            continue
        # Between these two values of x, the line is cheaper than all that share more.
        low = 0.0
        high = np.inf
        for other in lines[:count]:
            if other["shared"] <= line["shared"]:
                continue
            excess = line["cost"] - other["cost"] + _ROUNDING * line["cost"]
            crossing = excess / (other["price"] - line["price"])
            if other["price"] > line["price"]:
                low = max(low, crossing)
            else:
                high = min(high, crossing)
        if (np.floor(low) + 1 if whole else low) < high:
            fewest = line["shared"]
        if fewest == 0:
            break
    return fewest


@subkernel
def any_shares(lines: Lines, count: int) -> bool:
    """Whether the target's first order is in any plan that can still become the cheapest."""
    shared = 0
    for line in lines[:count]:
        shared += line["shared"]
    return shared > 0


@subkernel
def _is_below(value: float, other: float) -> bool:
    return value < other * (1 - _ROUNDING)
