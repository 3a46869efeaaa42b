"""Sums up how many periods of demand must be known before an item's first order is final."""

import math
from typing import NamedTuple

import numpy as np

from lotframe.errors import counted
from lotframe.model.arrays import Vector


class ForecastHorizon(NamedTuple):
    """The periods of known demand that make the first order final, over the items that allow a proof."""

    median: int | None
    """Enough for half of those items; None if the demand has too few periods for that."""
    nine_in_ten: int | None
    """Enough for nine in ten of them, or None likewise."""
    items: int
    """The number of those items."""


def summed_up(horizons: Vector) -> ForecastHorizon | None:
    """None if no item allows a proof."""
    provable = horizons[~np.isnan(horizons)]
    if not len(provable):
        return None
    return ForecastHorizon(_enough_for(0.5, provable), _enough_for(0.9, provable), len(provable))


def _enough_for(share: float, horizons: Vector) -> int | None:
    periods = float(np.quantile(horizons, share, method="inverted_cdf"))
    return int(periods) if math.isfinite(periods) else None


def describe_horizon(horizon: ForecastHorizon, all_items: int) -> str:
    """One sentence."""
    if horizon.median is None:
        whose = "the first order" if horizon.items == 1 else "most first orders"
        finding = f"the demand has too few periods to make {whose} final"
    elif horizon.items == 1:
        finding = f"the first order is final with {counted(horizon.median, 'period')} of known demand"
    else:
        most = "more than the demand has" if horizon.nine_in_ten is None else horizon.nine_in_ten
        finding = (
            f"it takes a median of {counted(horizon.median, 'period')} of known demand to make the first "
            f"order final, and {most} for nine orders in ten"
        )
    if horizon.items < all_items:
        return f"For the {counted(horizon.items, 'item')} with a proof, {finding}."
    return f"{finding.capitalize()}."
