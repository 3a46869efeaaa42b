"""Valuations of ending stock."""

from lotframe import hookimpl
from lotframe_plugins.valuations.eoq import Eoq
from lotframe_plugins.valuations.linear import Linear
from lotframe_plugins.valuations.zero import Zero


@hookimpl
def lotframe_valuations() -> dict[str, type]:
    return {"eoq": Eoq, "linear": Linear, "zero": Zero}
