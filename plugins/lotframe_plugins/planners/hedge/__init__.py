"""`hedge`, the planner that weighs the forecast's error.

`sampled` decides on sampled paths, which `lattice` spreads evenly.
"""

from lotframe_plugins.planners.hedge.planner import Hedge

__all__ = ["Hedge"]
