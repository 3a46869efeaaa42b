"""`hedge`, the planner that weighs the forecast's error.

`planner` samples paths, `future` prices them, `overbuy` sizes the stock for unseen demand, `tail` values what
lies beyond the paths, and `lattice` spreads the paths evenly.
"""

from lotframe_plugins.planners.hedge.planner import Hedge

__all__ = ["Hedge"]
