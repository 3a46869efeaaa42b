"""The check of a forecaster."""

from typing import Any

import numpy as np
from hypothesis import strategies as st

from lotframe.api.arguments.strategies import configure
from lotframe.engine.forecasts import Forecasts
from lotframe.model import defaults
from lotframe.model.arrays import locked
from lotframe.model.context import Context
from lotframe.protocols import AnyForecaster
from lotframe.registry.catalogue import Registry
from lotframe.testing.search import Case, alike, require, search, tables


@st.composite
def _cases(draw: st.DrawFn) -> Case:
    history = draw(tables(draw(st.integers(1, 3)), draw(st.integers(1, 14))))
    return {"history": history, "periods": draw(st.integers(1, 6)), "season_length": draw(st.integers(1, 4))}


def check_forecaster(forecaster: str | AnyForecaster, examples: int = 100) -> None:
    """Check a forecaster against its contract.

    Its forecasts and paths must have the right shape, and be finite and not negative after any history. They
    must be the same on a second run, must not depend on the other items, and must not change by being asked.

    Parameters
    ----------
    forecaster
        A name or an object.
    examples
        The number of cases to try.

    Raises
    ------
    AssertionError
        With the smallest failing case.

    Examples
    --------
    >>> import lotframe.testing
    >>> class Latest:
    ...     def forecast(self, history, periods):
    ...         return history[-1]
    >>> lotframe.testing.check_forecaster(Latest(), examples=5)
    """
    registry = Registry()
    subject = configure(registry, "forecaster", forecaster)
    pattern = registry.create("pattern", defaults.PATTERN)

    def outlook(history: Any, periods: int, season_length: int, curious: bool = False) -> Any:
        items, length = len(history), len(history[0]) + periods
        seasons, given = locked(np.full(items, season_length)), locked(np.ones((items, length)))
        forecasts = Forecasts(subject, Context(items, length, seasons, [pattern] * items, given))
        rows, levels = np.arange(items), np.random.default_rng(0).random((periods, 4))
        for demand in np.array(history, dtype=np.float64).T:
            forecasts.reveal(demand)
            if curious:
                forecasts.forecast(rows, periods)
        expected = forecasts.forecast(rows, periods).copy()
        return np.concatenate([expected[..., None], forecasts.sample(rows, levels)], axis=2)

    def check(history: Any, **rest: Any) -> None:
        together = outlook(history, **rest)
        require(alike(outlook(history, **rest), together), "a second run gave another forecast")
        require(
            alike(outlook(history, **rest, curious=True), together),
            "asking for a forecast changes later ones",
        )
        for row, own in enumerate(history):
            require(
                alike(outlook([own], **rest)[0], together[row]), f"item {row + 1} gets another forecast alone"
            )

    search(subject, _cases(), check, examples)
