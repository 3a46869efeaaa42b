import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from lotframe import InputError, PluginError, Prediction, forecast, generate
from lotframe.report import plot_forecast


class Latest:
    def forecast(self, history, periods):
        return history[-1]


class GrandMean:
    """Learns the mean of all items, and remembers how many periods it was shown."""

    def __init__(self):
        self.shown = []

    def learn(self, history):
        self.shown.append(history.demand.shape)
        assert history.demand.base is None
        return Flat(history.demand.mean())


class Flat:
    def __init__(self, level):
        self.level = level

    def predict(self, history, periods, spans):
        return Prediction(np.full((len(history.rows), periods), self.level))


def test_scores_by_hand():
    """From periods 3 and 4 it forecasts 2 x 20 and 2 x 10, against totals of 40 and 50."""
    scores = forecast([10, 20, 10, 30, 20], 2, forecaster=Latest(), warmup=2).scores().row(0, named=True)
    assert scores["error"] == pytest.approx((30**2 / 2) ** 0.5 / 45)
    assert scores["bias"] == pytest.approx(-30 / 90)


def test_periods_without_stock_are_not_scored():
    result = forecast([10, 10, 0, 10], 1, forecaster="mean", warmup=2, in_stock=[1, 1, 0, 1])
    assert result.scores().row(0) == ("mean", 0, 0, 1)


@pytest.mark.parametrize("interval", [0.5, 0.9])
@pytest.mark.parametrize("pattern", ["poisson:mean=400", "poisson:mean=20", "stationary:sigma=20"])
def test_a_true_distribution_holds_as_often_as_it_says(pattern, interval):
    replay = forecast(generate(pattern, periods=30, instances=100), 1, interval=interval, warmup=1)
    assert replay.scores()["interval_held"][0] == pytest.approx(interval, abs=0.045)


def test_the_interval_of_a_random_walk_widens():
    walks = 1000 + np.cumsum(np.random.default_rng(0).normal(0, 10, (100, 60)), axis=1)
    result = forecast(walks, 9, forecaster=Latest())
    widths = (result.high - result.low).mean(axis=0)
    assert widths[[0, 8]] == pytest.approx(2 * 1.645 * 10 * np.array([1, 3]), rel=0.15)


def test_a_plugin_learns_from_all_items_whatever_the_chunks_and_never_from_later_demand():
    learner = GrandMean()
    with ThreadPoolExecutor(2) as pool:
        result = forecast(
            [[1, 2, 3], [5, 6, 7]], 1, forecaster=learner, warmup=1, chunk_size=1, executor=pool
        )
    assert result.expected.tolist() == [[4], [4]]
    assert learner.shown == [(2, 1), (2, 2), (2, 3)]


def test_a_learner_that_breaks_its_contract_is_named():
    class Forgetful:
        def learn(self, history):
            return None

    with pytest.raises(PluginError, match=r"Forgetful.*predict"):
        forecast([1, 2], forecaster=Forgetful())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"periods": 0}, "at least 1"),
        ({"interval": 90}, "between 0% and 100%"),
        ({"warmup": 3}, "leaves none"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        forecast([1, 2, 3], **options)


def test_the_command_in_each_format(cli, file, tmp_path):
    file("item,2026-01,2026-02,2026-03\nbolt,4,4,4\nended,1,,\n")
    command = "forecast demand.csv --periods 2 --forecaster mean"
    rows = json.loads(cli(f"{command} --format json").stdout)["rows"]
    assert [(row["item"], row["period"], row["forecast"]) for row in rows] == [
        ("bolt", "2026-04-01", 4),
        ("bolt", "2026-05-01", 4),
    ]
    assert "mean expects 8.0 units of 1 item from 2026-04 to 2026-05" in cli(command).stdout
    assert cli(f"{command} --warmup 1 --format csv").stdout.startswith(
        "forecaster,error,bias,interval_held\nmean,0"
    )
    cli(f"{command} -o out.xlsx --report out.html")
    assert (tmp_path / "out.xlsx").read_bytes().startswith(b"PK")
    assert "--warmup" in cli(f"{command} --view scores", status=2).stderr


def test_the_picture_shows_sales_and_forecast():
    (panel,) = plot_forecast(forecast([3, 5], 2, forecaster="mean")).axes
    assert [bar.get_height() for bar in panel.containers[0]] == [3, 5]
    assert panel.lines[0].get_ydata().tolist() == [4, 4]
