"""Planners and horizons side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import frozen

from lotframe.engine.books import Ledger
from lotframe.engine.chunks import Workers
from lotframe.engine.orchestrator import Policy
from lotframe.engine.scoring import Score, score_policies
from lotframe.errors import InputError
from lotframe.model.checks import whole_number
from lotframe.model.problem import Problem
from lotframe.registry.guard import GuardedStrategy
from lotframe.results.recommendation import ranking, recommend
from lotframe.results.schedule import item_frame, ledger_columns, single_or_all
from lotframe.results.simulation import Simulation, reference_of, run_simulation
from lotframe.results.statistics import difference, estimate, gaps, mean_gap

if TYPE_CHECKING:
    import polars as pl


@frozen(eq=False, repr=False)
class Comparison:
    """What each planner costs at each horizon, on the same demand."""

    _problem: Problem
    _policies: Sequence[Policy]
    _forecaster: GuardedStrategy
    _optimum: Ledger
    _scores: Sequence[Score]
    settings: Mapping[str, Any]
    """What it takes to repeat this result."""

    @property
    def reference(self) -> str:
        """What `optimal_cost` is: 'optimum', or 'lower bound' under order rules."""
        return reference_of(self._problem)

    @property
    def best_planner(self) -> str:
        """The one of least total cost, averaged over the horizons."""
        return next(iter(ranking(self._scores)))

    @property
    def optimal_cost(self) -> Any:
        """For each item, the least cost with all demand known."""
        return single_or_all(self._optimum.cost, self._problem.demand)

    def table(self) -> pl.DataFrame:
        """A row for each planner and horizon. Costs are totals, and the intervals are at 95%."""
        import polars as pl

        return pl.DataFrame([self._row(score) for score in self._scores]).fill_nan(None)

    def item_table(self) -> pl.DataFrame:
        """A row for each item, planner and horizon. `best` marks an item's cheapest planner at a horizon."""
        import polars as pl

        optimal, frames = self._optimum.cost, []
        for score in self._scores:
            figures = {"optimal_cost": optimal, "gap_percent": gaps(score.ledger.cost, optimal)}
            frame = item_frame(self._problem.demand, ledger_columns(score.ledger) | figures)
            keys = pl.col("^(item|location)$")
            policy = pl.lit(score.planner).alias("planner"), pl.lit(score.horizon, pl.Int64).alias("horizon")
            frames.append(frame.select(keys, *policy, pl.exclude("item", "location")).with_row_index("row"))
        best = pl.int_range(pl.len()) == pl.col("cost").round_sig_figs(12).arg_min()
        stacked = pl.concat(frames).sort("row", maintain_order=True)
        return stacked.with_columns(best=best.over("row", "horizon")).drop("row")

    def best_table(self) -> pl.DataFrame:
        """Each item's cheapest planner at each horizon, in hindsight. Ties go to the one named first."""
        return self.item_table().filter("best").drop("best")

    def summary(self) -> str:
        """Which planner to use, in plain words."""
        return recommend(self._scores, self._optimum.cost, self.settings["baseline"], self.reference)

    def simulation(self, planner: str, horizon: int, row: int = 0) -> Simulation:
        """The orders of the item in this `row` under one of the compared policies, run again."""
        row = whole_number(row, "row", 0, self._problem.size - 1)
        for policy in self._policies:
            if (policy.planner.name, policy.horizon) == (planner, horizon):
                item = self._problem.take(slice(row, row + 1))
                settings = {**self.settings, "planner": planner, "horizon": horizon}
                return run_simulation(item, policy, self._forecaster, Workers(jobs=1), settings)
        raise InputError(f"{planner!r} was not compared at a horizon of {horizon}")

    def __repr__(self) -> str:
        return f"<Comparison: {self.summary()}>"

    def _row(self, score: Score) -> dict[str, Any]:
        ledger = score.ledger
        gap = mean_gap(ledger.cost, self._optimum.cost)
        ordered = float(score.ordered.sum())
        nervousness = 100 * float(score.replanned.sum()) / ordered if ordered else 0.0
        return {
            "planner": score.planner,
            "horizon": score.horizon,
            "gap_percent": gap.mean,
            "gap_low": gap.mean - gap.margin,
            "gap_high": gap.mean + gap.margin,
            "optimal_cost": float(self._optimum.cost.sum()),
            **{name: column.sum().item() for name, column in ledger_columns(ledger).items()},
            **self._against_baseline(score),
            "nervousness_percent": nervousness if self.settings["nervousness"] else np.nan,
            "reference": self.reference,
        }

    def _against_baseline(self, score: Score) -> dict[str, float]:
        key = self.settings["baseline"], score.horizon
        baseline = next((other.ledger.cost for other in self._scores if other[:2] == key), None)
        total = margin = percent = np.nan
        if baseline is not None:
            paired = estimate(difference(score.ledger.cost, baseline))
            total, margin = paired.mean * len(baseline), paired.margin * len(baseline)
            percent = 100 * total / float(baseline.sum()) if baseline.any() else np.nan
        return {
            "difference": total,
            "difference_low": total - margin,
            "difference_high": total + margin,
            "difference_percent": percent,
        }


def run_comparison(
    problem: Problem,
    policies: Sequence[Policy],
    forecaster: GuardedStrategy,
    workers: Workers,
    settings: Mapping[str, Any],
) -> Comparison:
    optimum, scores = score_policies(problem, policies, forecaster, workers, settings["nervousness"])
    return Comparison(problem, policies, forecaster, optimum, scores, settings)
