"""The paper's 190 settings, with the pattern known and with it estimated."""

import polars as pl

import lotframe
from benchmarks.measure import show

_FOUR = ["ww", "sm", "eiv", "eww"]


def run() -> None:
    for forecaster in ("oracle", "auto"):
        table = lotframe.reproduce(
            [*_FOUR, "stadtler", "hedge"], instances=100, forecaster=forecaster
        ).table()
        show(
            f"{forecaster}: figures that agree with the paper",
            f"{table['agrees'].sum()} of {table['agrees'].count()}",
        )
        gaps = table.pivot("planner", index=["pattern", "value", "horizon"], values="gap_percent")
        gaps = gaps.with_columns(best=pl.min_horizontal(_FOUR)).with_columns(
            behind=pl.col("hedge") - pl.col("best")
        )
        for name, part in (("2-20", gaps), ("5-20", gaps.filter(pl.col("horizon") >= 5))):
            means = part.select(*_FOUR, "best", "stadtler", "hedge").mean().row(0, named=True)
            show(
                f"{forecaster}: mean gap, horizons {name}",
                "  ".join(f"{key} {value:.3f}" for key, value in means.items()),
            )
        for pattern, part in gaps.group_by("pattern", maintain_order=True):
            means = part.select("eiv", "eww", "hedge").mean().row(0, named=True)
            show(
                f"{forecaster}: mean gap, {pattern[0]}",
                "  ".join(f"{key} {value:.2f}" for key, value in means.items()),
            )
        worst = gaps.sort("behind").row(-1, named=True)
        show(
            f"{forecaster}: hedge most behind the best of the four",
            "{behind:.2f} at {pattern} {value}, horizon {horizon}".format(**worst),
        )
        show(f"{forecaster}: settings where that is over 0.15", str((gaps["behind"] > 0.15).sum()))

    trends = lotframe.reproduce(instances=100, all_trends=True).table().filter(pl.col("parameter") == "trend")
    for (pattern, trend), part in trends.group_by("pattern", "value", maintain_order=True):
        means = dict(part.group_by("planner", maintain_order=True).agg(pl.col("gap_percent").mean()).rows())
        show(
            f"mean gap, {pattern} by {trend}", "  ".join(f"{key} {value:.2f}" for key, value in means.items())
        )
