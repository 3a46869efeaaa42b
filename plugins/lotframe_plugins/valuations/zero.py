import numpy as np
from attrs import frozen

from lotframe import Ending, Matrix


@frozen
class Zero:
    """Ending stock is worth nothing, which turns eiv into ww."""

    def value(self, stock: Matrix, ending: Ending) -> Matrix:
        return np.zeros(stock.shape)

    def best_stock(self, cost: Matrix, ending: Ending) -> Matrix:
        return np.zeros(cost.shape)
