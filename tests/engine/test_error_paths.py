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
    # tsb now gives a chance of about 0.11. Of the 5 sales in these 100 periods, the 4 earlier ones count.
    paths = paths_after([0, *([0] * 19 + [7]) * 5], "tsb")
    assert (paths == 7).mean() == pytest.approx(4 / 100, abs=0.005)


def test_a_forecaster_that_never_errs_has_no_spread():
    history = [3.5, 0, 9, 0, 0, 4]
    paths = paths_after(history, "given", forecast=[*history, 1.5, 0, 7])
    assert np.array_equal(np.unique(paths, axis=0), [[1.5, 0, 7]])
