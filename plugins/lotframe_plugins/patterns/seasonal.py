import numpy as np
from attrs import field, frozen, validators

from lotframe import Vector
from lotframe_plugins.patterns.noisy import NoisyCurve


@frozen
class Seasonal(NoisyCurve):
    """Noise around a sine wave."""

    amplitude: float = field(default=40.0, validator=validators.ge(0), metadata={"help": "at most mu"})
    season_length: int = field(default=12, validator=validators.ge(2), metadata={"help": "periods a wave"})

    def __attrs_post_init__(self) -> None:
        if self.amplitude > self.mu:
            raise ValueError(
                f"an amplitude of {self.amplitude:g} around mu {self.mu:g} makes demand negative"
            )

    def expected(self, periods: int) -> Vector:
        t, c = np.arange(1, periods + 1), self.season_length
        return self.mu + self.amplitude * np.sin(2 * np.pi * (t + c / 4) / c)
