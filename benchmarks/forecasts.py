"""`pooled` on real sales, beside `auto` and statsforecast's AutoETS."""

import time
import warnings
from pathlib import Path

import numpy as np
from attrs import evolve

import lotframe
from benchmarks.data import VN2_WARMUP, WARMUPS, Sales, trial_sales
from benchmarks.measure import seconds, show
from lotframe import Integers, Matrix

_ITEMS = 100
_ORIGINS = 6
_PERIODS = 3


def run(folder: Path) -> None:
    for name in WARMUPS:
        sales = trial_sales(folder, name)
        _beside_auto_ets(sales)
        _replay(
            name,
            lotframe.forecast(sales.demand, _PERIODS, forecaster=["pooled", "auto"], warmup=sales.warmup),
        )
    _beside_auto_ets(Sales("vn2", lotframe.read_demand(folder / "vn2-sales.csv"), VN2_WARMUP))
    replay = lotframe.forecast(
        folder / "vn2-sales.csv",
        _PERIODS,
        forecaster=["pooled", "auto"],
        warmup=VN2_WARMUP,
        items=folder / "vn2-items.csv",
        in_stock=folder / "vn2-in-stock.csv",
    )
    _replay("vn2", replay)


def _replay(name: str, result: lotframe.Forecast) -> None:
    pooled, auto = result.scores().to_dicts()
    figure = (
        f"{pooled['error']:.4f} ({auto['error']:.4f}); the 90% interval held {pooled['interval_held']:.1%}"
    )
    show(f"{name}, all items and origins: pooled (auto)", figure)


def _beside_auto_ets(sales: Sales) -> None:
    """Both see the same sample of items, and nothing else."""
    from statsforecast.models import AutoETS

    rows = np.linspace(0, len(sales.demand.items) - 1, _ITEMS).astype(np.int64)
    demand = sales.demand.take(rows)
    origins = np.linspace(sales.warmup, demand.periods - _PERIODS, _ORIGINS).astype(np.int64)
    registry = lotframe.Registry()
    model = AutoETS(season_length=demand.calendar.season_length)

    def ours() -> Matrix:
        return np.array([_pooled_total(demand, origin, registry) for origin in origins])

    def theirs() -> Matrix:
        with warnings.catch_warnings(action="ignore"):
            means = [
                [model.forecast(own[:origin], _PERIODS)["mean"] for own in demand.values]
                for origin in origins
            ]
        return np.asarray(np.maximum(means, 0).sum(axis=2))

    model.forecast(demand.values[0], _PERIODS)
    begun = time.perf_counter()
    their_totals = theirs()
    slow = time.perf_counter() - begun
    (fast,) = seconds(ours)
    errors = f"{_error(ours(), demand, origins):.4f} ({_error(their_totals, demand, origins):.4f})"
    show(
        f"{sales.name}, {_ITEMS} items at {_ORIGINS} origins: pooled (AutoETS)",
        f"{errors}; {slow / fast:,.0f} x as fast",
    )


def _pooled_total(demand: lotframe.Demand, origin: int, registry: lotframe.Registry) -> lotframe.Vector:
    past = evolve(demand, values=demand.values[:, :origin], lengths=np.full(_ITEMS, origin))
    return np.asarray(lotframe.forecast(past, _PERIODS, jobs=1, registry=registry).expected.sum(axis=1))


def _error(totals: Matrix, demand: lotframe.Demand, origins: Integers) -> float:
    """Each item's root mean square error, summed, over the summed mean demand."""
    actual = np.array([demand.values[:, origin : origin + _PERIODS].sum(axis=1) for origin in origins])
    return float(np.sqrt(((totals - actual) ** 2).mean(axis=0)).sum() / actual.mean(axis=0).sum())
