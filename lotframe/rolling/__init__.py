"""The one rolling-horizon orchestrator."""

from lotframe.rolling.contract import Named
from lotframe.rolling.orchestrator import Policy, Run, roll

__all__ = ["Named", "Policy", "Run", "roll"]
