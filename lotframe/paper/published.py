"""The experiment of W. van den Heuvel and A.P.M. Wagelmans (2002), and its published figures.

A Note on Ending Inventory Valuation in Multiperiod Production Scheduling, Tinbergen Institute Discussion
Paper 02-067/4. `published-gaps.csv` holds its Tables 1 to 3: percent above the optimum, means of 8 instances.
"""

import csv
import math
from importlib import resources
from typing import NamedTuple

from lotframe.model.defaults import PAPER_INSTANCES


class Setting(NamedTuple):
    """One pattern with one value of its parameter. `table` is None where the paper prints none."""

    table: int | None
    pattern: str
    parameter: str
    value: int

    @property
    def spec(self) -> str:
        return f"{self.pattern}:{self.parameter}={self.value}"


TABLED = (
    *(Setting(1, "stationary", "sigma", sigma) for sigma in (0, 10, 22, 43)),
    *(Setting(2, "decreasing", "trend", trend) for trend in (1, 10)),
    *(Setting(3, "seasonal", "amplitude", amplitude) for amplitude in (20, 40, 60, 80)),
)
UNTABLED = (
    *(Setting(None, "decreasing", "trend", trend) for trend in (20, 40)),
    *(Setting(None, "increasing", "trend", trend) for trend in (1, 10, 20, 40)),
)

FITTED_EIV = "eiv:valuation=eoq:start=1"


class Cell(NamedTuple):
    """A place in the published tables."""

    spec: str
    horizon: int
    planner: str


def published_gaps() -> dict[Cell, float]:
    text = resources.files(__package__).joinpath("published-gaps.csv").read_text(encoding="utf-8")
    gaps = {}
    for row in csv.DictReader(text.splitlines()):
        setting = Setting(int(row["table"]), row["pattern"], row["parameter"], int(row["value"]))
        gaps[Cell(setting.spec, int(row["horizon"]), row["planner"])] = float(row["gap_percent"])
    return gaps


def agrees(ours: float, published: float, sd: float, instances: int) -> bool:
    """Whether two means lie within rounding and four standard errors of each other."""
    return abs(ours - published) <= 0.005 + 1e-9 + 4 * sd * math.sqrt(1 / PAPER_INSTANCES + 1 / instances)
