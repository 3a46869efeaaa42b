"""`hedge`, the planner that weighs the forecast's error.

Where all demand must be met, `sampled` decides on paths that `lattice` spreads evenly, and `ruled` does
so for the items that order rules bind. Where shortages are allowed, `stochastic` solves a dynamic program.
"""

from lotframe_plugins.planners.hedge.planner import Hedge

__all__ = ["Hedge"]
