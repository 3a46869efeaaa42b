import numpy as np
from attrs import frozen

from lotframe import Vector
from lotframe_plugins.patterns.noisy import NoisyCurve


@frozen
class Stationary(NoisyCurve):
    """Noise around a constant."""

    def expected(self, periods: int) -> Vector:
        return np.full(periods, float(self.mu))
