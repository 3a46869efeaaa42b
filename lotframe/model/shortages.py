"""What happens to demand that stock cannot serve."""

from typing import NamedTuple

from lotframe.model.arrays import Vector


class Shortages(NamedTuple):
    """Each item has either a shortage cost or a service level."""

    cost: Vector
    """The cost of a unit that is lost, or on backorder for a period; 0 for an item with a service level."""
    service_level: Vector
    """The fill rate to reach; 0 for an item with a shortage cost."""
    lost: bool
    """Unmet demand is lost. Otherwise it is backordered."""
