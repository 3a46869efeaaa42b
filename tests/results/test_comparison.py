import numpy as np
import pytest
from scipy import stats

from lotframe import compare, generate, simulate
from lotframe.results.statistics import student_t
from tests.support import PAPER_COSTS

DEMAND = generate("stationary:sigma=22", 60, 12)


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 7, 30, 1000])
def test_student_t(freedom):
    assert student_t(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=0.002)


def test_rows_equal_separate_runs_although_they_share_the_forecaster():
    for row in compare(DEMAND, ["eiv", "hedge", "eww"], [2, 5, 99], forecaster="auto").table().to_dicts():
        alone = simulate(DEMAND, row["planner"], row["horizon"], forecaster="auto")
        assert row["cost"] == alone.cost.sum()
        assert row["order_count"] == np.count_nonzero(alone.quantities)
        assert row["mean_stock"] == pytest.approx(alone.stock.mean(axis=1).sum())


def test_each_forecast_is_computed_once():
    asked = []

    class Counting:
        def forecast(self, history, periods):
            asked.append((len(history), periods))
            return 100

    compare([100] * 20, ["eww", "eww:extension=99", "eiv"], [2, 3, 4], forecaster=Counting(), **PAPER_COSTS)
    assert len(asked) == len(set(asked)) > 0


def test_intervals_against_scipy():
    row = compare(DEMAND, "eww", 4, baseline="sm").table().row(0, named=True)
    ours, theirs = simulate(DEMAND, "eww", 4), simulate(DEMAND, "sm", 4)
    gap = stats.ttest_1samp(ours.gap_percent, 0).confidence_interval()
    paired = stats.ttest_rel(ours.cost, theirs.cost).confidence_interval()
    assert (row["gap_low"], row["gap_high"]) == pytest.approx(gap, rel=1e-3)
    assert (row["difference_low"], row["difference_high"]) == pytest.approx(np.multiply(paired, 12), rel=1e-3)
    assert row["difference_percent"] == pytest.approx(100 * (ours.cost.sum() / theirs.cost.sum() - 1))


def test_an_item_without_cost_stays_out_of_the_mean_gap():
    assert (
        compare([[10, 10], [0, 0]], "l4l", 2, setup_cost=30, holding_cost=1).table()["gap_percent"][0] == 50
    )


def test_nervousness_by_hand():
    # The order planned for period 3 grows from 10 to 20 when period 4 comes into sight; 40 units are ordered.
    table = compare([10] * 4, ["poq:periods=2", "l4l"], 3, nervousness=True, **PAPER_COSTS).table()
    assert table["nervousness_percent"].to_list() == [25, 0]


def test_each_items_best_rule():
    result = compare(
        [[10, 10], [10, 10]], ["l4l", "poq:periods=2"], 2, setup_cost=[[1], [99]], holding_cost=1
    )
    assert result.best_table().select("item", "planner").rows() == [("1", "l4l"), ("2", "poq:periods=2")]
    assert result.item_table().height == 4


def test_the_recommendation():
    assert compare(DEMAND, "sm", 8, baseline="l4l").summary().startswith("Use sm.")
    assert compare(DEMAND, "l4l", 8, baseline="sm").summary().startswith("Keep sm.")
    assert "the same as sm" in compare(DEMAND, ["ww", "sm"], 2).summary()
    # poq saves 89 on one item and loses 9 on the other.
    mixed = compare(
        [[10, 10]] * 2, "poq:periods=2", 2, baseline="l4l", setup_cost=[[1], [99]], holding_cost=1
    )
    assert mixed.summary().startswith("Keep l4l.")
    assert "80.00 (40.00%) below l4l, which is within noise" in mixed.summary()


def test_a_dictionary_names_the_planners():
    named = compare(DEMAND, {"sm": "l4l", "theirs": "ww"}, 3, baseline="theirs").table()
    assert named["planner"].to_list() == ["sm", "theirs"]
    assert named["cost"][0] == 12 * 60 * 800
    assert named["difference"][1] == 0


def test_several_forecasters():
    result = compare(
        DEMAND, ["eww", "sm"], 2, forecaster={"truth": "oracle", "last": "ses:alpha=1"}, baseline="sm"
    )
    rows = result.table().select("planner", "forecaster", "cost").rows()
    assert rows == [
        (planner, name, simulate(DEMAND, planner, 2, forecaster=spec).cost.sum())
        for planner in ("eww", "sm")
        for name, spec in (("truth", "oracle"), ("last", "ses:alpha=1"))
    ]
    assert (result.best_planner, result.best_forecaster) == min(rows, key=lambda row: row[2])[:2]
    assert f"Use eww with {result.best_forecaster}." in result.summary()


def test_a_planners_own_valuation_wins():
    costs = compare(DEMAND, ["eiv", "eiv:valuation=zero", "ww"], 2, valuation="eoq").table()["cost"]
    assert costs[0] != costs[1] == costs[2]


def test_settings_steer_nothing():
    result = compare(DEMAND, "sm", 8, baseline="l4l", nervousness=True)
    table, summary = result.table(), result.summary()
    result.settings.clear()
    assert result.table().equals(table)
    assert result.summary() == summary
