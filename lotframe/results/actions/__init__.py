"""What a planner should do about a plan, ranked by the money at stake.

`orders` finds what to release and which open orders to move, `stock` the items that have too little or too
much, and `listing` ranks them all.
"""

from lotframe.results.actions.listing import list_actions
from lotframe.results.actions.situation import Situation

__all__ = ["Situation", "list_actions"]
