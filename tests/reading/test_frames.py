import numpy as np
import pandas as pd
import pytest

from lotframe import InputError, LotframeWarning, optimal, plan, read_demand

MONTHS = pd.date_range("2026-01-01", periods=4, freq="MS")
WIDE = pd.DataFrame({"A": [10, 60, 20, 40], "B": [1, 2, 3, 4]}, index=MONTHS)
COSTS = {"setup_cost": 50, "holding_cost": 1}
# A orders three times and holds 20 once; B orders once and holds 9, 7 and 4.
LEAST = [3 * 50 + 20, 50 + 20]


@pytest.mark.parametrize("demand", [WIDE, WIDE.T, WIDE.stack(), WIDE.unstack(), pd.DataFrame(WIDE.values.T)])
def test_every_call_reads_a_frame_the_same_way(demand):
    assert plan(demand, **COSTS).cost.tolist() == optimal(demand, **COSTS).cost.tolist() == LEAST


def test_a_series_goes_by_its_dates():
    backwards = WIDE["A"].iloc[::-1]
    assert plan(backwards, **COSTS).quantities.tolist() == [10, 80, 0, 40]
    assert plan(backwards, "l4l", as_of="2026-03", **COSTS).quantities.tolist() == [20, 40]


def test_a_series_without_labels_is_an_array():
    with pytest.raises(InputError, match="period 2 is NaN"):
        optimal(pd.Series([1, np.nan]), **COSTS)


@pytest.mark.parametrize("frequency", ["D", "W", "W-WED", "M", "Q", "Y"])
def test_periods_keep_their_gaps(frequency):
    periods = pd.period_range("2026-01-05", periods=4, freq=frequency)[[0, 1, 3]]
    down = pd.DataFrame({"A": [1, 2, 3], "B": [4, 5, 6]}, index=periods)
    for frame in (down, down.T, down["A"]):
        assert read_demand(frame).values[0].tolist() == [1, 2, 0, 3]


def test_an_index_of_whole_numbers_is_used_if_nothing_else_names_the_rows():
    coded = WIDE.T.set_axis([1002, 1001])
    assert read_demand(coded).items == ["1002", "1001"]
    items = pd.DataFrame({"on_hand": [10, 0]}, index=[1001, 1002])
    assert plan(coded, items=items, **COSTS).quantities.sum(axis=1).tolist() == [130, 0]
    with pytest.warns(LotframeWarning, match="give the index a name"):
        assert optimal(pd.Series([1, 2], index=[7, 3]), 0, 1).quantities.tolist() == [1, 2]


def test_an_index_may_repeat_a_column():
    frame = pd.DataFrame({"item": ["A", "B"], "demand": [1, 2]}).set_index("item", drop=False)
    assert read_demand(frame).values.tolist() == [[1], [2]]
