"""What the forecasters with one rate for all periods share."""

from abc import ABC, abstractmethod

import numpy as np

from lotframe import Integers, Matrix, Vector


class FlatTracker(ABC):
    @abstractmethod
    def observe(self, demand: Vector) -> None: ...

    @abstractmethod
    def rate(self, rows: Integers) -> Vector:
        """Expected demand per period."""

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        return np.broadcast_to(self.rate(rows)[:, None], (len(rows), periods))
