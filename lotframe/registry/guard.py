"""Holds strategies to their contracts, and names the one that breaks them."""

import sys
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from lotframe.errors import LotframeError, PluginError
from lotframe.model.arrays import Integers
from lotframe.model.checks import fault_of
from lotframe.solver.ranges import within


class BreachOfContract(PluginError):
    """A broken contract that is already traced to one row of the batch."""

    def __init__(self, message: str, row: int) -> None:
        super().__init__(message)
        self.row = row


@frozen
class GuardedStrategy:
    """A strategy with its name. Calls go through it, so that whatever fails is put down to the strategy."""

    kind: str
    name: str
    strategy: object

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r}"

    def guarding(self, part: object) -> "GuardedStrategy":
        """The guard of something that this strategy made, such as its tracker."""
        return GuardedStrategy(self.kind, self.name, part)

    def call(self, method: str, *arguments: object, row: int | None = None) -> object:
        """Call one of the strategy's methods. `row` is the item, if the call is about one."""
        try:
            return getattr(self.strategy, method)(*arguments)
        except LotframeError:
            raise
        except Exception as error:
            raise self.fault(f"raised {type(error).__name__}: {error}", row) from error

    def fault(self, what: str, row: int | None = None) -> PluginError:
        """The error to raise for something that the strategy did."""
        if row is None:
            return PluginError(f"{self} {what}")
        return BreachOfContract(f"{self} {what}", row)

    def numbers(
        self, answer: object, *shapes: tuple[int, ...], row: int | None = None
    ) -> NDArray[np.float64]:
        """An answer as an array of floats with one of these shapes."""
        array: NDArray[Any]
        try:
            array = np.asarray(answer)
        except ValueError:
            array = np.asarray(None)
        if array.dtype.kind not in "fiu":
            raise self.fault(f"returned {answer!r:.60}, not numbers", row)
        if array.shape not in shapes:
            wanted = " or ".join(str(shape) if shape else "one number" for shape in shapes)
            raise self.fault(f"returned shape {array.shape}, not {wanted}", row)
        return array.astype(np.float64, copy=False)

    def amounts(
        self, answer: object, shape: tuple[int, ...], rows: Integers | None = None
    ) -> NDArray[np.float64]:
        """An answer as finite numbers, none negative. `rows` says which item each of its rows is for."""
        array = self.numbers(answer, shape)
        if not within(array.reshape(-1), sys.float_info.max):
            index = tuple(np.argwhere(~((array >= 0) & (array < np.inf)))[0])
            row = None if rows is None else int(rows[index[0]])
            raise self.fault(f"returned a value that is {fault_of(float(array[index]))}", row)
        return array
