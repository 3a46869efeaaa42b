"""hedge where shortages are allowed: a stochastic dynamic program over the stock position (Scarf 1960).

`levels` gathers the inputs, `grid` lays out the positions, `tables` puts the demand's distribution on them,
and `program` runs the recursion. `service` then moves the levels to a fill rate, and `bounds` keeps
them sensible. `ruled` and `lost_sales`
make the current decision where the levels alone do not.
"""

from lotframe_plugins.planners.hedge.stochastic.levels import hedged_levels

__all__ = ["hedged_levels"]
