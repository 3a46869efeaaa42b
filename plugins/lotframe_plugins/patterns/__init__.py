"""Demand patterns."""

from lotframe import hookimpl
from lotframe_plugins.patterns.decreasing import Decreasing
from lotframe_plugins.patterns.increasing import Increasing
from lotframe_plugins.patterns.intermittent import Intermittent
from lotframe_plugins.patterns.poisson import Poisson
from lotframe_plugins.patterns.seasonal import Seasonal
from lotframe_plugins.patterns.stationary import Stationary


@hookimpl
def lotframe_patterns() -> dict[str, type]:
    return {
        "decreasing": Decreasing,
        "increasing": Increasing,
        "intermittent": Intermittent,
        "poisson": Poisson,
        "seasonal": Seasonal,
        "stationary": Stationary,
    }
