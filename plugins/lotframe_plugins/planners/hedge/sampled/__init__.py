"""How `hedge` orders when the window's demand is known and must be met.

`orders` samples paths, `future` prices them, `overbuy` sizes the stock for unseen demand, and `tail` values
what lies beyond the paths.
"""

from lotframe_plugins.planners.hedge.sampled.future import hedged_lots
from lotframe_plugins.planners.hedge.sampled.orders import sampled_orders

__all__ = ["hedged_lots", "sampled_orders"]
