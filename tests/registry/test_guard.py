import numpy as np
import pytest

from lotframe import PluginError, simulate
from tests.support import PAPER_COSTS

DEMAND = {"item": ["a"] * 4 + ["b"] * 4, "demand": [1, 1, 1, 1, 1, 1, 7, 1]}


class Wrong:
    """Gives `answer` when it meets the need of 7."""

    def __init__(self, answer):
        self.answer = answer

    def plan(self, window):
        return self.answer(window) if window.needs[0] == 7 else window.needs


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda window: 1 / 0, "raised ZeroDivisionError"),
        (lambda window: None, "returned None, not numbers"),
        (lambda window: "7", "not numbers"),
        (lambda window: [7, 0, 0], r"returned shape \(3,\)"),
        (lambda window: [7, np.nan], "NaN"),
        (lambda window: np.inf, "infinite"),
        (lambda window: [8, -1], "negative"),
        (lambda window: 6, "ordered 6, short of the need of 7"),
        *(
            (lambda window, name=name: getattr(window, name).fill(0), "read-only")
            for name in ("demand", "needs", "setup_cost")
        ),
        (lambda window: window.forecast(1).fill(0), "read-only"),
    ],
)
def test_a_wrong_answer_is_named_with_its_item_and_period(answer, message):
    with pytest.raises(PluginError, match=f"item 'b' in period 3: planner 'Wrong' .*{message}"):
        simulate(DEMAND, Wrong(answer), 2, **PAPER_COSTS)


def test_a_batch_planner_that_raises_is_traced_to_the_item():
    class Allergic:
        def plan_batch(self, windows):
            assert not (windows.needs[:, 0] == 7).any()
            return windows.needs

    with pytest.raises(PluginError, match="item 'b' in period 3: planner 'Allergic' raised AssertionError"):
        simulate(DEMAND, Allergic(), 2, **PAPER_COSTS)


def test_a_forecaster_is_blamed_rather_than_the_planner_that_asked():
    class Gloomy:
        def forecast(self, history, periods):
            return -1 if history[-1] == 7 else 0

    with pytest.raises(PluginError, match=r"item 'b' in period 3: forecaster 'Gloomy' .* negative"):
        simulate(DEMAND, "eww", 1, forecaster=Gloomy(), **PAPER_COSTS)


def test_so_is_a_valuation():
    class Priceless:
        def value(self, stock, ending):
            return stock * np.nan

    with pytest.raises(PluginError, match=r"item 'a' in period 1: valuation 'Priceless' .* not finite"):
        simulate(DEMAND, "eiv", 1, valuation=Priceless(), **PAPER_COSTS)
