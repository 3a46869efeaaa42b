"""The records that the kernels take. Periods count from the current one."""

from typing import NamedTuple

from lotframe import Cube, Flags, Integers, Matrix, Vector


class Items(NamedTuple):
    """The windows of a batch, with costs that go on after them."""

    needs: Matrix
    surplus: Vector
    remaining: Integers
    whole: Flags
    setup: Matrix
    holding: Matrix
    unit: Matrix


class Sample(NamedTuple):
    """Demand after the windows of some of those items."""

    rows: Integers
    far: Cube
    """The paths that price the future."""
    near: Cube
    """More and shorter paths, which size the current lot's extra stock."""
    expected: Matrix
    """The mean forecast, which goes on beyond both."""


class Future(NamedTuple):
    """The arrays of one decision."""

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
