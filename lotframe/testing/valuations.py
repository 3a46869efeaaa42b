import contextlib

import numpy as np
from hypothesis import strategies as st

from lotframe import defaults
from lotframe.api.strategies import named
from lotframe.arrays import Matrix, locked
from lotframe.errors import InputError
from lotframe.model.context import Context
from lotframe.model.window import Ending
from lotframe.protocols import SolvedValuation, Valuation
from lotframe.registry import Registry
from lotframe.rolling.outlook import Forecasts
from lotframe.rolling.valuing import best_ending, values_of
from lotframe.testing.search import alike, amounts, require, search

_CASES = st.fixed_dictionaries(
    {
        **dict.fromkeys(("demand_rate", "setup_cost", "holding_cost", "unit_cost"), amounts),
        "periods_held": st.integers(1, 5),
        "stock": st.lists(amounts, min_size=1, max_size=4),
    }
)


def check_valuation(valuation: str | Valuation, examples: int = 100) -> None:
    """Values are finite, even with no demand or no costs, and each depends on its own stock alone.

    If there is a `best_stock`, no other stock does better. It may refuse a case with an `InputError`.
    """
    registry = Registry()
    subject, forecaster = (
        named(registry, "valuation", valuation),
        named(registry, "forecaster", defaults.FORECASTER),
    )

    def check(
        demand_rate: float,
        setup_cost: float,
        holding_cost: float,
        unit_cost: float,
        periods_held: int,
        stock: list[float],
    ) -> None:
        one = locked(np.ones((1, 1), np.int64))
        outlook = Forecasts(forecaster, Context(1, 1, one[0]))
        outlook.reveal(np.array([demand_rate], dtype=np.float64))
        setup, holding, unit = (
            locked(np.full((1, 1), float(c))) for c in (setup_cost, holding_cost, unit_cost)
        )
        ending = Ending(setup, holding, unit, 20 * one, one, np.zeros(1, np.int64), outlook)

        def worth(amounts: list[float]) -> Matrix:
            return values_of(subject, np.array([amounts], dtype=np.float64), ending)

        with contextlib.suppress(InputError):
            values = worth(stock)[0]
            require(
                alike([worth([amount])[0, 0] for amount in stock], values),
                "a value depends on more than its stock",
            )
            cost = unit + holding * periods_held
            best, gain = best_ending(subject.strategy, cost, ending, np.zeros((1, 1)))
            rivals = [*stock, *(best[0, 0] * np.array([0, 0.5, 0.99, 1.01, 2])).tolist()]
            gains = worth(rivals)[0] - worth([0.0])[0] - cost[0] * np.array(rivals)
            if isinstance(subject.strategy, SolvedValuation):
                fault = f"best_stock is {best[0, 0]:g}, but {rivals[gains.argmax()]:g} is better"
                require(
                    gains.max() <= gain[0, 0] + 1e-7 * (1 + np.abs(values).max() + abs(gain[0, 0])), fault
                )

    search(subject, _CASES, check, examples)
