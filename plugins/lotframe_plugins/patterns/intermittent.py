import numpy as np
from attrs import field, frozen, validators

from lotframe import Matrix, Vector


@frozen
class Intermittent:
    """Mostly no demand, and now and then a whole number of units, geometrically distributed."""

    probability: float = field(
        default=0.25, validator=[validators.ge(0), validators.le(1)], metadata={"help": "of any demand"}
    )
    size: float = field(default=100.0, validator=validators.ge(1), metadata={"help": "mean of a demand"})

    def expected(self, periods: int) -> Vector:
        return np.full(periods, float(self.probability * self.size))

    def draw(self, rng: np.random.Generator, instances: int, periods: int) -> Matrix:
        occurs = rng.random((instances, periods)) < self.probability
        return np.where(occurs, rng.geometric(1 / self.size, occurs.shape), 0.0)
