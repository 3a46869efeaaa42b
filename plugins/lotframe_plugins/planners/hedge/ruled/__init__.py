"""How `hedge` orders under a minimum, a multiple or a maximum, when the window's demand must be met.

The rules leave stock over, so what counts is the cost of the future for each amount of it. `pace` finds the
items whose rules matter, `grid` picks the amounts, `future` prices them on sampled paths, and `orders` has
the window solved exactly with that ending.
"""

from lotframe_plugins.planners.hedge.ruled.orders import ruled_orders
from lotframe_plugins.planners.hedge.ruled.pace import are_bound

__all__ = ["are_bound", "ruled_orders"]
