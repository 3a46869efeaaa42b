import contextlib

import numpy as np
from hypothesis import strategies as st

from lotframe.api.strategies import named
from lotframe.engine.forecasts import Forecasts
from lotframe.engine.valuing import best_ending, values_of
from lotframe.errors import InputError
from lotframe.model import defaults
from lotframe.model.arrays import Matrix, locked
from lotframe.model.context import Context
from lotframe.model.window import Ending
from lotframe.protocols import SolvedValuation, Valuation
from lotframe.registry.catalogue import Registry
from lotframe.registry.guard import GuardedStrategy
from lotframe.testing.search import Case, alike, amounts, require, search

_TERMS = ("demand_rate", "setup_cost", "holding_cost", "unit_cost")
_CASES = st.fixed_dictionaries(
    {
        "items": st.lists(st.fixed_dictionaries(dict.fromkeys(_TERMS, amounts)), min_size=1, max_size=3),
        "periods_held": st.integers(1, 5),
        "stock": st.lists(amounts, min_size=1, max_size=4),
    }
)


def check_valuation(valuation: str | Valuation, examples: int = 100) -> None:
    """Values are finite, even with no demand or no costs, and each depends on its own item and stock alone.

    If there is a `best_stock`, no other stock does better. It may refuse a case with an `InputError`.
    """
    registry = Registry()
    subject = named(registry, "valuation", valuation)
    forecaster = named(registry, "forecaster", defaults.FORECASTER)

    def worth(items: list[Case], stock: list[float]) -> Matrix:
        return values_of(
            subject, np.array([stock] * len(items), dtype=np.float64), _ending(items, forecaster)
        )

    def check(items: list[Case], periods_held: int, stock: list[float]) -> None:
        with contextlib.suppress(InputError):
            values, ending = worth(items, stock), _ending(items, forecaster)
            singly = [[worth([item], [amount])[0, 0] for amount in stock] for item in items]
            require(alike(singly, values), "a value depends on more than its own item and stock")
            cost = ending.unit_cost + ending.holding_cost * periods_held
            best, gain = best_ending(subject.strategy, cost, ending, np.zeros(cost.shape))
            for row, item in enumerate(items if isinstance(subject.strategy, SolvedValuation) else ()):
                rivals = [0.0, *stock, *(best[row, 0] * np.array([0.5, 0.99, 1.01, 2])).tolist()]
                gains = worth([item], rivals)[0] - cost[row] * np.array(rivals)
                slack = 1e-7 * (1 + np.abs(values[row]).max() + abs(gain[row, 0]))
                fault = f"best_stock is {best[row, 0]:g}, but {rivals[gains.argmax()]:g} is better"
                require(gains.max() - gains[0] <= gain[row, 0] + slack, fault)

    search(subject, _CASES, check, examples)


def _ending(items: list[Case], forecaster: GuardedStrategy) -> Ending:
    rate, setup, holding, unit = (
        locked(np.array([[item[term]] for item in items], float)) for term in _TERMS
    )
    ones = locked(np.ones((len(items), 1), np.int64))
    outlook = Forecasts(forecaster, Context(len(items), 1, ones[:, 0]))
    outlook.reveal(rate[:, 0])
    return Ending(setup, holding, unit, 20 * ones, ones, np.arange(len(items)), outlook)
