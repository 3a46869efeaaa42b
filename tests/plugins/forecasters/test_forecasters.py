import numpy as np
import pytest
from statsforecast import models
from statsmodels.tsa.holtwinters import ExponentialSmoothing

from lotframe import Context, InputError, LotframeWarning, Registry, compare, generate

RNG = np.random.default_rng(0)
TIME = np.arange(60)
SMOOTH = 100 + 0.8 * TIME + 25 * np.sin(2 * np.pi * TIME / 6) + RNG.normal(0, 5, 60)
LUMPY = RNG.integers(1, 9, 60) * (RNG.random(60) < 0.3) * 1.0


def forecast(spec, history, periods=5, season_length=1):
    tracker = Registry().create("forecaster", spec).start(Context(1, len(history), np.array([season_length])))
    for demand in history:
        tracker.observe(np.array([demand], dtype=float))
    return tracker.forecast(np.array([0]), periods)[0]


@pytest.mark.parametrize(
    ("spec", "model", "history"),
    [
        ("mean", models.HistoricAverage(), SMOOTH),
        ("ses:alpha=0.3", models.SimpleExponentialSmoothing(0.3), SMOOTH),
        ("moving-average:periods=7", models.WindowAverage(7), SMOOTH),
        ("croston:sba=no", models.CrostonClassic(), LUMPY),
        ("croston", models.CrostonSBA(), LUMPY),
        ("tsb:alpha=0.2,beta=0.15", models.TSB(0.2, 0.15), LUMPY),
    ],
)
def test_against_statsforecast(spec, model, history):
    assert forecast(spec, history) == pytest.approx(model.forecast(history, 5)["mean"], rel=1e-5)


@pytest.mark.parametrize("damping", [1, 0.9])
def test_holt_against_statsmodels(damping):
    start = {"initialization_method": "known", "initial_level": SMOOTH[0], "initial_trend": 0}
    model = ExponentialSmoothing(SMOOTH[1:], trend="add", damped_trend=True, **start)
    fitted = model.fit(smoothing_level=0.3, smoothing_trend=0.2, damping_trend=damping, optimized=False)
    assert forecast(f"holt:alpha=0.3,beta=0.2,damping={damping}", SMOOTH) == pytest.approx(fitted.forecast(5))


def test_holt_winters_against_statsmodels():
    level = SMOOTH[:6].mean()
    start = {"initial_level": level, "initial_trend": 0, "initial_seasonal": SMOOTH[:6] - level}
    model = ExponentialSmoothing(
        SMOOTH[6:], trend="add", seasonal="add", seasonal_periods=6, initialization_method="known", **start
    )
    fitted = model.fit(smoothing_level=0.3, smoothing_trend=0.1, smoothing_seasonal=0.2, optimized=False)
    ours = forecast("holt-winters:alpha=0.3,beta=0.1,gamma=0.2", SMOOTH, season_length=6)
    assert ours == pytest.approx(fitted.forecast(5))


def test_a_falling_trend_stops_at_zero():
    assert forecast("holt:alpha=1,beta=1", [30, 20, 10], 3).tolist() == [0, 0, 0]


def test_auto_finds_a_line_a_season_and_lumps():
    assert forecast("auto", 10 + 3.0 * TIME, 2) == pytest.approx([190, 193])
    assert forecast("auto", [50, 80, 20, 10] * 10, 4, season_length=4) == pytest.approx([50, 80, 20, 10])
    assert forecast("auto", LUMPY) == pytest.approx(models.TSB(0.1, 0.1).forecast(LUMPY, 5)["mean"], rel=1e-5)


def test_a_statsforecast_model_serves_as_a_forecaster():
    demand = generate(periods=24, instances=2)
    theirs = "statsforecast:model=SimpleExponentialSmoothing,arguments=alpha=0.2"
    one, two = (
        compare(demand, ["eww", "hedge"], 2, forecaster=f).table()["cost"].to_list() for f in (theirs, "ses")
    )
    assert one == pytest.approx(two)
    fitted = Registry().create("forecaster", "statsforecast:model=AutoETS")
    assert fitted.forecast(np.array([4.0, 6.0]), 2).tolist() == [5, 5]
    with pytest.raises(InputError, match="did you mean 'AutoETS'"):
        Registry().create("forecaster", "statsforecast:model=AutoEts")


def test_a_statsforecast_model_may_keep_a_list_of_seasons():
    model = Registry().create("forecaster", "statsforecast:model=MSTL,season_length=4")
    with pytest.warns(LotframeWarning, match="the mean stands in"):
        assert model.forecast(np.array([4.0]), 2).tolist() == [4, 4]
    assert model.forecast(np.tile([10.0, 20, 30, 40], 8), 4) == pytest.approx([10, 20, 30, 40], abs=0.5)


def test_the_oracle_samples_the_patterns_own_noise():
    pattern = Registry().create("pattern", "increasing:sigma=20,trend=10")
    tracker = Registry().create("forecaster", "oracle").start(Context(1, 9, np.array([1]), [pattern]))
    tracker.observe(np.array([0.0]))
    paths = tracker.sample(np.array([0]), np.tile(np.linspace(0, 1, 1000, endpoint=False), (2, 1)))[0]
    assert tracker.forecast(np.array([0]), 2).tolist() == [[110, 120]]
    assert paths.mean(axis=1) == pytest.approx([110, 120], abs=1)
    assert paths.std(axis=1) == pytest.approx([20, 20], abs=1)
