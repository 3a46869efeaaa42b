import numpy as np
import pytest

from lotframe import InputError, generate, simulate
from tests.support import PAPER_COSTS


class PapersFormula:
    def value(self, stock, ending):
        rate, setup, holding = ending.forecast(1), ending.setup_cost, ending.holding_cost
        return setup - holding / (2 * rate) * (np.sqrt(2 * setup * rate / holding) - stock) ** 2


@pytest.mark.parametrize("sigma", [0, 22])
def test_a_valuation_with_only_values_orders_like_the_closed_form(sigma):
    demand = generate(f"stationary:sigma={sigma}", 40, 3)
    searched, solved = (simulate(demand, "eiv", 2, valuation=v).quantities for v in (PapersFormula(), "eoq"))
    assert searched == pytest.approx(solved, abs=1e-4)


def test_a_valuation_with_a_step():
    class Pallet:
        def value(self, stock, ending):
            return 500.0 * (stock >= 137)

    assert simulate([100] * 9, "eiv", 2, valuation=Pallet(), **PAPER_COSTS).quantities[0] == 337


def test_unbounded_valuations_are_refused():
    class Greedy:
        def value(self, stock, ending):
            return 5 * stock

    for valuation in (Greedy(), "linear:price=5"):
        with pytest.raises(InputError, match="unbounded"):
            simulate([100] * 9, "eiv", 2, valuation=valuation, **PAPER_COSTS)


@pytest.mark.parametrize(
    ("valuation", "first"), [("linear:price=0.5", 200), ("linear:price=5,limit=30", 230)]
)
def test_a_salvage_price_buys_only_what_pays(valuation, first):
    assert simulate([100] * 9, "eiv", 2, valuation=valuation, **PAPER_COSTS).quantities[0] == first


def test_a_constant_unit_cost_changes_no_order_of_eiv():
    demand = generate(periods=30, instances=2)
    assert simulate(demand, "eiv", 2, unit_cost=9).quantities == pytest.approx(
        simulate(demand, "eiv", 2).quantities
    )
