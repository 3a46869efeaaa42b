"""What the patterns of van den Heuvel and Wagelmans (2002) share: normal noise around a curve."""

from abc import ABC, abstractmethod

import numpy as np
from attrs import field, frozen, validators

from lotframe import Matrix, Vector


@frozen
class NoisyCurve(ABC):
    """Demand is positive: a value that is not is drawn again."""

    mu: float = field(default=100.0, validator=validators.gt(0), metadata={"help": "base demand"})
    sigma: float = field(default=10.0, validator=validators.ge(0), metadata={"help": "sd of the noise"})

    @abstractmethod
    def expected(self, periods: int) -> Vector:
        """The curve, which is never negative."""

    def draw(self, rng: np.random.Generator, instances: int, periods: int) -> Matrix:
        curve = np.broadcast_to(self.expected(periods), (instances, periods))
        demand = curve + self.sigma * rng.standard_normal(curve.shape)
        while self.sigma and (again := demand <= 0).any():
            demand[again] = curve[again] + self.sigma * rng.standard_normal(again.sum())
        return demand
