import numpy as np
from attrs import field, frozen, validators

from lotframe import Vector
from lotframe_plugins.patterns.noisy import NoisyCurve


@frozen
class Increasing(NoisyCurve):
    """Noise around a line that rises from mu."""

    trend: float = field(default=1.0, validator=validators.ge(0), metadata={"help": "rise per period"})

    def expected(self, periods: int) -> Vector:
        return self.mu + self.trend * np.arange(periods, dtype=np.float64)
