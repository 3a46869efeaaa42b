import numpy as np
from attrs import field, frozen, validators

from lotframe import Matrix, Vector


@frozen
class Poisson:
    """Whole units that come one by one, at random."""

    gives_way = True

    mean: float = field(
        default=10.0, validator=[validators.ge(0), validators.le(1e12)], metadata={"help": "of each period"}
    )

    def expected(self, periods: int) -> Vector:
        return np.full(periods, float(self.mean))

    def variance(self, periods: int) -> Vector:
        return self.expected(periods)

    def draw(self, rng: np.random.Generator, instances: int, periods: int) -> Matrix:
        return rng.poisson(self.mean, (instances, periods)).astype(np.float64)
