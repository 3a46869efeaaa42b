"""When to order and how much, when only the next few periods of demand are known.

A name is imported when it is first used, so that `import lotframe` and `lotframe --help` are instant.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "1.0.0"

_HOMES = {
    "api.inputs": "Terms",
    "api.optimum": "Optimum optimal",
    "api.outputs": "write write_report",
    "api.plans": "plan",
    "api.studies": "compare generate reproduce simulate",
    "arrays": "Cube FlagMatrix Flags Integers Matrix MutableCube MutableMatrix MutableVector Vector",
    "errors": "InputError LotframeError LotframeWarning PluginError import_extra note",
    "hookspecs": "hookimpl",
    "model.context": "Context",
    "model.demand": "Demand",
    "model.window": "Ending Outlook Window Windows",
    "planning.plan": "Plan",
    "protocols": "BatchForecaster BatchPlanner DemandPattern ExactPlanner Forecaster "
    "Planner SamplingTracker SolvedValuation Tracker Valuation",
    "registry": "Registry Strategy",
    "rolling.valuing": "best_ending",
    "study.comparison": "Comparison",
    "study.reproduction": "Reproduction",
    "study.simulation": "Simulation",
    "tables.format": "FileFormat",
    "tables.reading": "read_demand",
}

if TYPE_CHECKING:
    from lotframe.api.inputs import Terms
    from lotframe.api.optimum import Optimum, optimal
    from lotframe.api.outputs import write, write_report
    from lotframe.api.plans import plan
    from lotframe.api.studies import compare, generate, reproduce, simulate
    from lotframe.arrays import (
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
    from lotframe.errors import InputError, LotframeError, LotframeWarning, PluginError, import_extra, note
    from lotframe.hookspecs import hookimpl
    from lotframe.model.context import Context
    from lotframe.model.demand import Demand
    from lotframe.model.window import Ending, Outlook, Window, Windows
    from lotframe.planning.plan import Plan
    from lotframe.protocols import (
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
    from lotframe.registry import Registry, Strategy
    from lotframe.rolling.valuing import best_ending
    from lotframe.study.comparison import Comparison
    from lotframe.study.reproduction import Reproduction
    from lotframe.study.simulation import Simulation
    from lotframe.tables.format import FileFormat
    from lotframe.tables.reading import read_demand
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(importlib.import_module(f"lotframe.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'lotframe' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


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
