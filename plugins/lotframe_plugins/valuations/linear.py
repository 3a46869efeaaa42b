import numpy as np
from attrs import field, frozen, validators

from lotframe import Ending, InputError, Matrix
from lotframe.solver import TIE


@frozen
class Linear:
    """Each unit of ending stock fetches a salvage price."""

    price: float = field(default=0.0, validator=validators.ge(0), metadata={"help": "for each unit"})
    limit: float | None = field(
        default=None,
        validator=validators.optional(validators.ge(0)),
        metadata={"help": "the most units that fetch the price"},
    )

    def value(self, stock: Matrix, ending: Ending) -> Matrix:
        return self.price * (stock if self.limit is None else np.minimum(stock, self.limit))

    def best_stock(self, cost: Matrix, ending: Ending) -> Matrix:
        pays = self.price > cost * (1 + TIE)
        if self.limit is None and pays.any():
            raise InputError(
                f"a salvage price of {self.price:g} makes the problem unbounded, as a unit can be bought "
                f"and held for {cost.min():g}; lower the price, or set linear:limit=..."
            )
        return np.where(pays, self.limit or 0.0, 0.0)
