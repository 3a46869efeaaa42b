import numpy as np
from attrs import field, frozen, validators

from lotframe import Context, Integers, Tracker, Vector
from lotframe_plugins.forecasters.flat import FlatTracker


@frozen
class MovingAverage:
    """The mean of the latest periods, or of all while there are fewer."""

    periods: int = field(default=8, validator=validators.ge(1), metadata={"help": "how many"})

    def start(self, context: Context) -> Tracker:
        return _Tracker(context.items, min(self.periods, context.periods))


class _Tracker(FlatTracker):
    def __init__(self, items: int, periods: int) -> None:
        self._latest = np.zeros((items, periods))
        self._seen = 0

    def observe(self, demand: Vector) -> None:
        self._latest[:, self._seen % self._latest.shape[1]] = demand
        self._seen += 1

    def rate(self, rows: Integers) -> Vector:
        mean: Vector = self._latest[rows, : self._seen].mean(axis=1)
        return mean
