"""Planners."""

from lotframe import hookimpl
from lotframe_plugins.planners.cover import Cover
from lotframe_plugins.planners.eiv import EndingInventoryValuation
from lotframe_plugins.planners.eww import ExtendedWagnerWhitin
from lotframe_plugins.planners.fixed import FixedQuantity
from lotframe_plugins.planners.frozen import Frozen
from lotframe_plugins.planners.groff import Groff
from lotframe_plugins.planners.hedge import Hedge
from lotframe_plugins.planners.ipp import IncrementalPartPeriod
from lotframe_plugins.planners.l4l import LotForLot
from lotframe_plugins.planners.luc import LeastUnitCost
from lotframe_plugins.planners.milp import Milp
from lotframe_plugins.planners.minmax import MinMax
from lotframe_plugins.planners.poq import PeriodOrderQuantity
from lotframe_plugins.planners.ppb import PartPeriodBalancing
from lotframe_plugins.planners.sm import SilverMeal
from lotframe_plugins.planners.stadtler import Stadtler
from lotframe_plugins.planners.ww import WagnerWhitin


@hookimpl
def lotframe_planners() -> dict[str, type]:
    return {
        "cover": Cover,
        "eiv": EndingInventoryValuation,
        "eww": ExtendedWagnerWhitin,
        "fixed": FixedQuantity,
        "frozen": Frozen,
        "groff": Groff,
        "hedge": Hedge,
        "ipp": IncrementalPartPeriod,
        "l4l": LotForLot,
        "luc": LeastUnitCost,
        "milp": Milp,
        "minmax": MinMax,
        "poq": PeriodOrderQuantity,
        "ppb": PartPeriodBalancing,
        "sm": SilverMeal,
        "stadtler": Stadtler,
        "ww": WagnerWhitin,
    }
