from attrs import field, frozen

from lotframe import Valuation, Vector, Windows, best_ending
from lotframe.solver import first_lots
from lotframe_plugins.valuations.eoq import Eoq


@frozen
class EndingInventoryValuation:
    """The optimum of the window when ending stock has a value (Fisher, Ramdas and Zheng 2001).

    Only the last lot can leave stock behind, so the valuation comes down to a bonus for each period in which
    that lot may start. A window that reaches the item's end is solved without it.
    """

    valuation: Valuation = field(factory=Eoq, metadata={"help": "what ending stock is worth"})

    def plan_batch(self, windows: Windows) -> Vector:
        rows = windows.due_and_open
        if not len(rows):
            return first_lots(windows)
        cost = windows.costs().take(rows).to_end()
        stock, gain = best_ending(self.valuation, cost, windows.ending(rows), windows.surplus[rows, None])
        return first_lots(windows, rows, bonus=gain, ending_stock=stock)
