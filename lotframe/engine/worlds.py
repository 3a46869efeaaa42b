"""What the orchestrator needs from a model of the world: a stock, and a planner that reads its situation.

Where all demand must be met, those are `FirmStock` and `RunningPlanner`, and the situation is `Windows`.
Where shortages are allowed, they are `ShortableStock` and one of `releasing_planner.py`, and it is
`Positions`.
"""

from typing import Protocol, Self, TypeVar

from lotframe.model.arrays import Matrix, Vector

_Situation = TypeVar("_Situation")
_Seen_contra = TypeVar("_Seen_contra", contravariant=True)


class Stock(Protocol[_Situation]):
    def show(self, period: int, known_until: int, /) -> _Situation:
        """What the planner may see."""

    def carry_out(self, situation: _Situation, orders: Vector, into: Matrix, column: int, /) -> None:
        """Place the orders and write them `into` a column, take in what arrives, and meet the demand."""

    def for_projection(self) -> Self:
        """A copy that can go on without this one, and that uses no demand that is not known."""


class Planner(Protocol[_Seen_contra]):
    def orders(self, situation: _Seen_contra, /) -> Vector:
        """Each item's order, checked and within its order rules."""

    def _copy(self) -> "Planner[_Seen_contra]":
        """One that can be asked about later periods, without this one remembering it."""

    def _first_failing_item(self, situation: _Seen_contra, /) -> int | None:
        """After `orders` has failed: the item at fault, if that can be told."""
