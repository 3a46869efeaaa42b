"""Orders that were placed earlier and are still to arrive."""

from collections.abc import Sequence

from attrs import frozen

from lotframe.model.arrays import Integers, Vector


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
