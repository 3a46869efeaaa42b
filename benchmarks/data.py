"""The public sales data sets, as the trials use them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

import lotframe
from lotframe import Vector

WARMUPS = {"jewelry": 60, "hospital": 36, "carparts": 24}
VN2_WARMUP = 131


class Sales(NamedTuple):
    name: str
    demand: lotframe.Demand
    warmup: int

    @property
    def mean(self) -> Vector:
        """Each item's mean in the warm-up."""
        return np.asarray(self.demand.values[:, : self.warmup].mean(axis=1))


def trial_sales(folder: Path, name: str) -> Sales:
    """The items that have no blank, and some demand in the warm-up."""
    demand = lotframe.read_demand(folder / f"{name}.csv")
    warmup = WARMUPS[name]
    kept = (demand.lengths == demand.periods) & demand.values[:, :warmup].any(axis=1)
    return Sales(name, demand.take(np.flatnonzero(kept)), warmup)
