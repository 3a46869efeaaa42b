"""The arrays of one decision. Periods count from the current one."""

from typing import NamedTuple

from lotframe import Matrix, Vector


class Future(NamedTuple):
    K: Vector
    """Setup cost."""
    h: Vector
    """holding[k] + unit[k] - unit[k + 1]: unit costs folded in, which shifts all plans alike."""
    G: Matrix
    """Periods x paths: the cost from a period on, entered with no stock."""
    W: Vector
    """The mean cost from a period on, given a setup in it."""
    horizon: int
    whole: bool
    """Orders are in whole units."""
    by_path: Vector
    """Room for a number for each path."""
    by_bin: Matrix
    """Room for three numbers for each bin."""
