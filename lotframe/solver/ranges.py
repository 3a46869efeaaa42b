"""A check of many numbers that is quick enough for every period of a run."""

from lotframe.model.arrays import Vector
from lotframe.solver.compiling import kernel


@kernel
def within(values: Vector, largest: float) -> bool:
    """Whether all values lie between 0 and `largest`."""
    good = 0
    for k in range(len(values)):
        good += (values[k] >= 0) & (values[k] <= largest)
    return good == len(values)
