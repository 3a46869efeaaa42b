"""The hooks through which a plugin offers strategies. Each returns classes by the name that users type."""

from collections.abc import Callable, Mapping

import pluggy

from lotframe.protocols import AnyForecaster, AnyPlanner, DemandPattern, Valuation

PROJECT = "lotframe"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def lotframe_planners() -> Mapping[str, Callable[..., AnyPlanner]] | None:
    """Planners, for `--planner`."""


@hookspec
def lotframe_forecasters() -> Mapping[str, Callable[..., AnyForecaster]] | None:
    """Forecasters, for `--forecaster`."""


@hookspec
def lotframe_valuations() -> Mapping[str, Callable[..., Valuation]] | None:
    """Valuations, for `--valuation`."""


@hookspec
def lotframe_patterns() -> Mapping[str, Callable[..., DemandPattern]] | None:
    """Demand patterns, for `--pattern`."""
