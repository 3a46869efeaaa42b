"""Orders that were placed earlier and are still to arrive."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from lotframe.model.arrays import Integers, Matrix, Vector
from lotframe.model.records import Rows, pick


@frozen(eq=False)
class OpenOrders:
    """A list of orders. Each field has a value for each order."""

    rows: Integers
    """The order's item, as its row in the demand."""
    due: Integers
    """The period in which it is due. That may lie before the demand's first period or after its last."""
    quantities: Vector
    """What is still to come."""
    references: Sequence[str | None] | None = None
    """The order's number, if the table has such a column."""

    def of_items(self, rows: Rows, items: int) -> "OpenOrders":
        """The orders of some of so many items, which are numbered anew."""
        places = np.full(items, -1)
        places[rows] = np.arange(len(places[rows]))
        kept = np.flatnonzero(places[self.rows] >= 0)
        references = None if self.references is None else pick(self.references, kept)
        return OpenOrders(places[self.rows[kept]], self.due[kept], self.quantities[kept], references)


class Arrivals(NamedTuple):
    """Open orders as items x periods."""

    within: Matrix
    """What arrives in each period of the demand."""
    later: Matrix
    """What arrives in each period after those, up to the last that has an order."""
