"""The exact solver under a minimum, a multiple and a maximum.

The state is the total ordered so far. The least cost from a period on is piecewise linear in that total, so
it needs no grid, and the work does not depend on the unit in which quantities are counted.

`item` restates a problem in totals, `curve` holds the pieces, `reach` finds those that a period can change,
`sweep` changes them, and `policy` keeps the decisions and follows them. `backward` puts these steps together,
and `lots` serves a batch.
"""

from lotframe.solver.ruled.lots import RuledLots, first_ruled_lots, ruled_lots

__all__ = ["RuledLots", "first_ruled_lots", "ruled_lots"]
