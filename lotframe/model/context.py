"""What a forecaster is told before it sees any demand."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from attrs import frozen

from lotframe.model.arrays import Integers, Matrix

if TYPE_CHECKING:
    from lotframe.protocols import DemandPattern


@frozen(eq=False)
class Context:
    """A batch of items, without its demand."""

    items: int
    periods: int
    season_length: Integers
    """For each item; 1 means no season."""
    patterns: Sequence[DemandPattern] | None = None
    """The pattern that drew each item, where demand is generated."""
    forecast: Matrix | None = None
    """The user's own forecast, items x periods or longer; NaN for an item that has none."""
