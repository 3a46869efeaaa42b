"""A third-party plugin with a strategy of each kind. Install it with pip, from its folder."""

import numpy as np
from attrs import field, frozen, validators

import lotframe
from lotframe import Ending, Matrix, Vector, Window


@frozen
class StopAtPeak:
    """Let the next lot start at the largest demand within reach, which then needs no holding."""

    reach: int = field(default=6, validator=validators.ge(1), metadata={"help": "longest lot, in periods"})

    def plan(self, window: Window) -> float:
        needs = window.needs[: self.reach + 1]
        if needs[0] == 0 or len(needs) <= 2:
            return float(needs.sum() if needs[0] else 0)
        return float(needs[: 2 + needs[2:].argmax()].sum())


@frozen
class Median:
    """The median of the latest periods, which ignores a one-off spike."""

    periods: int = field(default=13, validator=validators.ge(1))

    def forecast(self, history: Vector, periods: int) -> float:
        return float(np.median(history[-self.periods :]))


@frozen
class Saturating:
    """Ending stock saves up to one setup, with each further period of cover worth less than the last."""

    cover: float = field(default=2.0, validator=validators.gt(0), metadata={"help": "periods that save 63%"})

    def value(self, stock: Matrix, ending: Ending) -> Matrix:
        scale = self.cover * ending.forecast(1)
        saved = 1 - np.exp(-stock / np.maximum(scale, 1e-9))
        return np.where(scale > 0, ending.setup_cost * saved, 0.0)


@frozen
class Promotions:
    """Poisson demand that is higher in every so many periods."""

    base: float = field(default=80.0, validator=validators.ge(0))
    lift: float = field(default=3.0, validator=validators.ge(0))
    every: int = field(default=6, validator=validators.ge(1))

    def expected(self, periods: int) -> Vector:
        return self.base * np.where(np.arange(1, periods + 1) % self.every, 1.0, self.lift)

    def draw(self, rng: np.random.Generator, instances: int, periods: int) -> Matrix:
        return rng.poisson(self.expected(periods), (instances, periods)).astype(float)


@lotframe.hookimpl
def lotframe_planners() -> dict[str, type]:
    return {"stop-at-peak": StopAtPeak}


@lotframe.hookimpl
def lotframe_forecasters() -> dict[str, type]:
    return {"median": Median}


@lotframe.hookimpl
def lotframe_valuations() -> dict[str, type]:
    return {"saturating": Saturating}


@lotframe.hookimpl
def lotframe_patterns() -> dict[str, type]:
    return {"promotions": Promotions}
