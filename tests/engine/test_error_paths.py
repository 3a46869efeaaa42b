import numpy as np
import pytest

from lotframe import simulate


def paths_after(history, forecaster, **options):
    class Sampler:
        def plan(self, window):
            if window.remaining == 4:
                self.paths = window.sample(3, paths=4000)
            return window.needs

    sampler = Sampler()
    simulate([*history, 0, 0, 0], sampler, 1, forecaster=forecaster, setup_cost=1, holding_cost=1, **options)
    return sampler.paths


class Hundred:
    def forecast(self, history, periods):
        return 100


def test_a_forecaster_with_only_a_mean_gets_paths_from_its_errors():
    paths = paths_after([100, *[80, 120, 120, 120] * 5], Hundred())
    assert set(paths.ravel()) == {80, 120}
    assert paths.mean() == pytest.approx(110, abs=1)


@pytest.mark.parametrize("forecaster", ["auto", "mean", "ses", "croston", "tsb", "moving-average", "holt"])
def test_lumpy_demand_stays_lumpy(forecaster):
    paths = paths_after([0, 0, 12, 0, 0, 0, 20, 0] * 8, forecaster)
    assert set(paths.ravel()) == {0, 12, 20}
    assert (paths == 0).mean() == pytest.approx(0.75, abs=0.1)


def test_a_rare_sale_does_not_make_the_next_one_likely():
    # tsb now gives a chance of about 0.11. After 5 sales in 100 periods, the expected wait is 100 / 4.5.
    paths = paths_after([0, *([0] * 19 + [7]) * 5], "tsb")
    assert (paths == 7).mean() == pytest.approx(4.5 / 100, abs=0.004)


def test_a_first_sale_starts_no_steady_demand():
    paths = paths_after([*[0] * 50, 7], "tsb")
    assert set(paths.ravel()) == {0, 7}
    assert (paths == 7).mean() == pytest.approx(0.5 / 50, abs=0.003)


def test_two_close_sales_are_weighed_against_all_that_came_before():
    paths = paths_after([0, *([0] * 99 + [7]) * 4, 0, 7], "tsb")
    assert (paths == 7).mean() == pytest.approx(4.5 / 402, abs=0.003)


def test_a_forecaster_that_never_errs_has_no_spread():
    history = [3.5, 0, 9, 0, 0, 4]
    paths = paths_after(history, "given", forecast=[*history, 1.5, 0, 7])
    assert np.array_equal(np.unique(paths, axis=0), [[1.5, 0, 7]])
