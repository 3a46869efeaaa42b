import numpy as np
from attrs import field, frozen, validators

from lotframe import Vector
from lotframe_plugins.patterns.noisy import NoisyCurve


@frozen
class Decreasing(NoisyCurve):
    """Noise around a line that falls to mu in the last period."""

    trend: float = field(default=1.0, validator=validators.ge(0), metadata={"help": "fall per period"})

    def expected(self, periods: int) -> Vector:
        return self.mu + self.trend * np.arange(periods, dtype=np.float64)[::-1]
