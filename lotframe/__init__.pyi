# The public names. `__init__.py` reads this file, and imports each name when it is first used.

from .api.inputs import Terms
from .api.optimal import Optimum, optimal
from .api.plan import plan
from .api.studies import compare, generate, reproduce, simulate
from .api.write import write, write_report
from .engine.valuing import best_ending
from .errors import InputError, LotframeError, LotframeWarning, PluginError, import_extra, note
from .model.arrays import (
    Cube,
    FlagMatrix,
    Flags,
    Integers,
    Matrix,
    MutableCube,
    MutableMatrix,
    MutableVector,
    Vector,
)
from .model.context import Context
from .model.demand import Demand
from .model.window import Ending, Outlook, Window, Windows
from .protocols import (
    BatchForecaster,
    BatchPlanner,
    DemandPattern,
    ExactPlanner,
    Forecaster,
    Planner,
    SamplingTracker,
    SolvedValuation,
    Tracker,
    Valuation,
)
from .reading.demand import read_demand
from .reading.file_format import FileFormat
from .registry.catalogue import Registry, Strategy
from .registry.hookspecs import hookimpl
from .results.comparison import Comparison
from .results.plan import Plan
from .results.reproduction import Reproduction
from .results.simulation import Simulation

__version__: str

__all__ = [
    "BatchForecaster",
    "BatchPlanner",
    "Comparison",
    "Context",
    "Cube",
    "Demand",
    "DemandPattern",
    "Ending",
    "ExactPlanner",
    "FileFormat",
    "FlagMatrix",
    "Flags",
    "Forecaster",
    "InputError",
    "Integers",
    "LotframeError",
    "LotframeWarning",
    "Matrix",
    "MutableCube",
    "MutableMatrix",
    "MutableVector",
    "Optimum",
    "Outlook",
    "Plan",
    "Planner",
    "PluginError",
    "Registry",
    "Reproduction",
    "SamplingTracker",
    "Simulation",
    "SolvedValuation",
    "Strategy",
    "Terms",
    "Tracker",
    "Valuation",
    "Vector",
    "Window",
    "Windows",
    "best_ending",
    "compare",
    "generate",
    "hookimpl",
    "import_extra",
    "note",
    "optimal",
    "plan",
    "read_demand",
    "reproduce",
    "simulate",
    "write",
    "write_report",
]
