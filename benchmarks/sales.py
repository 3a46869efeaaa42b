"""`hedge` against the best of the paper's four planners on real sales."""

from pathlib import Path

import numpy as np
import polars as pl

import lotframe
from benchmarks.data import WARMUPS
from benchmarks.measure import show

_PLANNERS = ["hedge", "ww", "sm", "eiv", "eww"]
_HORIZONS = [2, 3, 4, 6]


def run(folder: Path) -> None:
    for factor in (1, 0.25, 4):
        ours, best = [], []
        for name in sorted(WARMUPS):
            path = folder / f"{name}-items.csv"
            items = pl.read_csv(path, schema_overrides={"item": pl.String}).with_columns(
                pl.col("setup_cost") * factor
            )
            table = lotframe.compare(
                folder / f"{name}.csv", _PLANNERS, _HORIZONS, items=items, warmup=24
            ).table()
            gaps = table["gap_percent"].to_numpy().reshape(len(_PLANNERS), -1)
            ours.append(gaps[0])
            best.append(gaps[1:].min(axis=0))
            pairs = (
                f"T={t}: {a:.2f} ({b:.2f})" for t, a, b in zip(_HORIZONS, ours[-1], best[-1], strict=True)
            )
            show(f"{name}, setup cost x {factor}: hedge (best of four)", "  ".join(pairs))
        behind, ahead = np.max(np.subtract(ours, best)), 100 * (1 - np.sum(ours) / np.sum(best))
        show(f"all, setup cost x {factor}", f"{ahead:.1f}% ahead in sum, at most {behind:.2f} points behind")
