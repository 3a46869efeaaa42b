"""Bounds the totals from which and to which an order in a period can pay.

Both bounds come from moving all or part of the order to a later period k, in which the plan has no order.
They use only what is known of the later periods, and so hold for any costs.
"""

from typing import NamedTuple

import numpy as np

from lotframe.model.arrays import Vector
from lotframe.solver.compiling import subkernel
from lotframe.solver.ruled.item import Periods, Sizes

# Looking no further only loosens the bounds.
_FURTHEST = 2048


class Reach(NamedTuple):
    enough: float
    """From this total on, no order is needed in the period."""
    highest: float
    """No order needs to raise the total above this."""


@subkernel
def reach_of(periods: Periods, period: int, length: int, sizes: Sizes, idle_from: Vector) -> Reach:
    """`idle_from` has, for each later period, the total from which it is best to order nothing then.

    After the last period, it has the total from which more stock saves nothing.
    """
    enough = idle_from[length]
    highest = np.inf
    carrying = 0.0
    idle = 0.0
    for k in range(period + 1, min(length, period + _FURTHEST)):
        needed_before = periods.needed[k - 1]
        if needed_before >= highest:
            break
        carrying += periods.holding[k - 1]
        idle = max(idle, idle_from[k])
        saving = carrying + (periods.unit[period] - periods.unit[k])
        if saving < 0:
            continue
        if periods.setup[k] <= periods.setup[period] + saving * sizes.smallest:
            enough = min(enough, max(needed_before, idle - sizes.smallest))
            enough = max(enough, periods.floor[period + 1])
        if saving > 0:
            # A part of this size earns its own setup in k, and leaves an order that is large enough.
            part = max(sizes.smallest, periods.setup[k] / saving)
            part = np.ceil(part) if sizes.whole else part
            highest = min(highest, max(idle, max(needed_before, enough + sizes.smallest) + part))
    return Reach(enough, highest)
