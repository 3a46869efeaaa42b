"""Which items belong together: all of them, those of a group, and one item at its several locations."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotframe import History, Integers, Vector


class Families(NamedTuple):
    """One way to divide the items. An item that would be alone is in no family."""

    rows: Integers
    """The items that are in a family, family by family."""
    starts: Integers
    """The place in `rows` at which each family starts."""
    numbers: Integers
    """The family of each of `rows`."""

    def thinned(self, most: int) -> "Families":
        """The same families, each with at most so many of its items, spread evenly."""
        sizes = np.diff(self.starts, append=len(self.rows))
        strides = -(-sizes // most)
        places = np.arange(len(self.rows)) - self.starts[self.numbers]
        kept = places % strides[self.numbers] == 0
        numbers = self.numbers[kept]
        return Families(self.rows[kept], np.searchsorted(numbers, np.arange(len(sizes))), numbers)

    def total(self, values: NDArray[Any]) -> NDArray[np.float64]:
        """Each family's sum of `values`, which has a row for each of `rows`."""
        return np.add.reduceat(values, self.starts, axis=0, dtype=np.float64)

    def total_of_others(self, values: Vector) -> Vector:
        """For each of `rows`, the sum over the rest of its family. `values` has one for every item."""
        own = values[self.rows]
        return np.maximum(self.total(own)[self.numbers] - own, 0.0)


def hierarchy_of(history: History) -> list[Families]:
    """The divisions, from the widest to the narrowest, without any that says nothing new."""
    divisions = [[0] * len(history.items), history.groups or [], history.items]
    hierarchy: list[Families] = []
    for keys in divisions:
        families = _families(keys)
        is_new = not hierarchy or not all(map(np.array_equal, families, hierarchy[-1]))
        if len(families.rows) and is_new:
            hierarchy.append(families)
    return hierarchy


def _families(keys: Sequence[Hashable]) -> Families:
    members: dict[Hashable, list[int]] = {}
    for row, key in enumerate(keys):
        if key is not None:
            members.setdefault(key, []).append(row)
    several = [rows for rows in members.values() if len(rows) > 1]
    sizes = np.array([len(rows) for rows in several], dtype=np.int64)
    return Families(
        rows=np.array([row for rows in several for row in rows], dtype=np.int64),
        starts=np.cumsum(sizes) - sizes,
        numbers=np.repeat(np.arange(len(sizes)), sizes),
    )
