"""The levels of stock at which an item's future is priced."""

from typing import NamedTuple

import numpy as np

from lotframe import Integers, Vector, Windows

MOST_LEVELS = 64
# The last lot of an item's life may take the place of two.
_LOTS_SPANNED = 2.0
_NO_LIMIT = 2.0**52


class Grid(NamedTuple):
    """Each item's levels are 0, 1, 2, ... steps."""

    step: Vector
    levels: Integers
    smallest: Integers
    """The smallest order, in steps."""
    largest: Integers


def grid_of(windows: Windows, rows: Integers, lot: Vector) -> Grid:
    """A grid for items that would order about `lot` at a time, if they had no maximum.

    A step is a whole number of packs, or else of units where demand and the rules are whole.
    """
    rules = windows.rules.take(rows)
    whole = windows.outlook.whole_units[rows]
    top = _LOTS_SPANNED * lot
    step = top / (MOST_LEVELS - 2)
    has_whole_rules = (rules.min_order % 1 == 0) & (np.floor(rules.max_order) == rules.max_order)
    pack = np.where(rules.order_multiple > 0, rules.order_multiple, whole & has_whole_rules)
    packed = pack > 0
    step[packed] = np.ceil(step[packed] / pack[packed]) * pack[packed]
    smallest = np.rint(rules.min_order / step).clip(1)
    largest = np.rint(rules.max_order / step).clip(smallest, _NO_LIMIT)
    levels = np.minimum(np.ceil(top / step) + 2, MOST_LEVELS)
    return Grid(step, levels.astype(np.int64), smallest.astype(np.int64), largest.astype(np.int64))
