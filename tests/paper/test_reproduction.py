import polars as pl
import pytest

from lotframe import Registry, hookimpl, reproduce


def test_agrees_with_the_published_tables():
    table = reproduce(instances=100).table()
    ours, theirs = pl.col("gap_percent"), pl.col("published_gap_percent")
    certain = table.filter(pl.col("parameter") == "sigma", pl.col("value") == 0)
    assert (table.height, certain.height) == (760, 76)
    assert certain["gap_percent"].round(2).to_list() == certain["published_gap_percent"].to_list()
    within = table.select(
        (ours - theirs).abs() <= 0.005 + 4 * pl.col("sd") * (1 / 8 + 1 / 100) ** 0.5
    ).to_series()
    assert within.sum() == 760
    assert table["agrees"].to_list() == within.to_list()


def test_the_texts_reading_of_the_seasonal_rate_fits_worse():
    fitted, literal = (reproduce("eiv", [2, 3, 4, 5], instances=30, valuation=v) for v in (None, "eoq"))
    assert fitted.table()["agrees"].sum() > literal.table()["agrees"].sum()
    assert "one period later" in fitted.summary()
    assert "one period later" not in literal.summary()


def test_the_trends_without_a_table():
    table = reproduce("eww", 6, all_trends=True).table().filter(pl.col("table").is_null())
    assert table["published_gap_percent"].null_count() == table.height == 6
    assert table.filter(pl.col("value") >= 20)["gap_percent"].max() == pytest.approx(0, abs=0.02)


def test_another_valuation_has_no_published_figures():
    table = reproduce(["eiv", "ww"], 2, instances=2, valuation="zero").table()
    assert set(table.drop_nulls("published_gap_percent")["planner"]) == {"ww"}


def test_a_disputed_name_matters_only_when_it_is_used():
    class Rival:
        @hookimpl
        def lotframe_planners(self):
            return {"eiv": object}

    registry = Registry()
    registry.register(Rival())
    assert reproduce("ww", 2, instances=2, registry=registry).table().height == 10
