import numpy as np
import pytest

from lotframe import InputError, optimal
from tests.support import TEXTBOOK


def test_the_short_cut_for_plain_calls_agrees_with_the_general_path():
    plain, general = optimal(TEXTBOOK, 54, 0.4, 2), optimal(tuple(TEXTBOOK), [54] * 12, 0.4, 2)
    assert plain.quantities.tolist() == general.quantities.tolist()
    assert (plain.cost, plain.purchase_cost) == (general.cost, 2 * sum(TEXTBOOK))


def test_items_have_their_own_costs_and_lengths():
    best = optimal([[10, 10, 10], [10, 10]], setup_cost=[100, 5], holding_cost=1)
    assert best.quantities.tolist() == [[30, 0, 0], [10, 10, 0]]
    assert best.cost.tolist() == [130, 10]


def test_the_callers_array_stays_writable():
    demand = np.ones((2, 3))
    optimal(demand, 1, 1)
    assert demand.flags.writeable


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -2], 1, 1), "period 2 is negative"),
        (([1, np.nan], 1, 1), "period 2 is NaN"),
        (([[1, 1], [np.inf, 1]], 1, 1), "item '2' in period 1 is infinite"),
        (([], 1, 1), "empty"),
        ((["a"], 1, 1), "must be numbers"),
        ((5, 1, 1), "one series or items x periods"),
        (([1, 2], -1, 1), "setup_cost is negative"),
        (([1, 2], 1, [1, np.nan]), "holding_cost in period 2 is NaN"),
        (([1, 2], 1, 1, np.inf), "unit_cost is infinite"),
        (([1, 2], [1, 2, 3], 1), "does not fit"),
        ((np.ones((2, 2)), [1, 2], 1), "each of 2 items or for each of 2 periods"),
        ((np.ma.array([1, 2], mask=[0, 1]), 1, 1), "masked"),
    ],
)
def test_bad_input_is_a_value_error_that_names_the_cause(arguments, message):
    with pytest.raises(InputError, match=message) as caught:
        optimal(*arguments)
    assert isinstance(caught.value, ValueError)
