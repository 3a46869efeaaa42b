"""The paper's tables beside ours."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import evolve, frozen

from lotframe.engine.chunks import Workers
from lotframe.engine.generation import draw_demand
from lotframe.engine.orchestrator import Policy
from lotframe.engine.scoring import score_policies
from lotframe.model import defaults
from lotframe.model.terms import build_problem
from lotframe.paper import published as paper
from lotframe.registry.catalogue import Registry
from lotframe.registry.guard import GuardedStrategy
from lotframe.results.statistics import gaps

if TYPE_CHECKING:
    import polars as pl


@frozen(eq=False, repr=False)
class Reproduction:
    """Our gap for each of the paper's settings, horizons and planners."""

    _rows: Sequence[Mapping[str, Any]]
    _note: str
    settings: Mapping[str, Any]
    """What it takes to repeat this result."""

    def rows(self) -> list[dict[str, Any]]:
        """The rows of `table`, as dictionaries."""
        return [dict(row) for row in self._rows]

    def table(self) -> pl.DataFrame:
        """A row for each figure. `published_gap_percent` and `agrees` are blank where the paper has none."""
        import polars as pl

        types = {"table": pl.Int64, "published_gap_percent": pl.Float64, "agrees": pl.Boolean}
        return pl.DataFrame(self._rows, schema_overrides=types, infer_schema_length=None).fill_nan(None)

    def summary(self) -> str:
        """How many figures agree, and each planner's mean gap."""
        sentences = []
        if published := [row for row in self._rows if row["agrees"] is not None]:
            sentences.append(
                f"{sum(row['agrees'] for row in published)} of {len(published)} figures agree with the "
                "published ones, within rounding and four standard errors."
            )
        tabled = [row for row in self._rows if row["table"]]
        means = (
            f"{name} {np.mean([row['gap_percent'] for row in tabled if row['planner'] == name]):.2f}%"
            for name in self.settings["planners"]
        )
        count = len(tabled) // len(self.settings["planners"])
        sentences.append(f"Mean gap over the {count} tabled settings and horizons: {', '.join(means)}.")
        return " ".join([*sentences, self._note]).strip()

    def __repr__(self) -> str:
        return f"<Reproduction: {self.summary()}>"


def run_reproduction(
    planners: Sequence[GuardedStrategy],
    forecaster: GuardedStrategy,
    registry: Registry,
    workers: Workers,
    settings: Mapping[str, Any],
) -> Reproduction:
    cases = paper.TABLED + (paper.UNTABLED if settings["all_trends"] else ())
    instances, horizons = settings["instances"], settings["horizons"]
    patterns = [
        GuardedStrategy("pattern", case.spec, registry.create("pattern", case.spec)) for case in cases
    ]
    demand = draw_demand(patterns, defaults.PAPER_PERIODS, instances, settings["seed"])
    refitted = settings["valuation"] is None and any(
        planner.name == "eiv" and planner.strategy == registry.create("planner", "eiv")
        for planner in planners
    )
    if refitted:
        fit = registry.create("planner", paper.FITTED_EIV)
        planners = [
            evolve(planner, strategy=fit) if planner.name == "eiv" else planner for planner in planners
        ]
    policies = [Policy(planner, horizon) for planner in planners for horizon in horizons]
    optimum, scores = score_policies(build_problem(demand, {}), policies, forecaster, workers)
    found = {
        (case, score.horizon, score.planner): own
        for score in scores
        for case, own in zip(cases, gaps(score.ledger.cost, optimum.cost).reshape(-1, instances), strict=True)
    }
    published = paper.published_gaps()
    if not (settings["valuation"] or "eoq").lower().startswith("eoq"):
        published = {key: gap for key, gap in published.items() if key[2] != "eiv"}
    rows = [
        _row(case, horizon, planner.name, found[case, horizon, planner.name], published)
        for case in cases
        for horizon in horizons
        for planner in planners
    ]
    return Reproduction(rows, paper.FITTED_EIV_NOTE if refitted else "", settings)


def _row(
    case: paper.Setting, horizon: int, planner: str, own: Any, published: Mapping[tuple[str, int, str], float]
) -> dict[str, Any]:
    mean, sd = float(own.mean()), float(own.std(ddof=1)) if len(own) > 1 else np.nan
    theirs = published.get((case.spec, horizon, planner))
    return {
        **case._asdict(),
        "horizon": horizon,
        "planner": planner,
        "gap_percent": mean,
        "sd": sd,
        "published_gap_percent": theirs,
        "agrees": None if theirs is None or len(own) < 2 else paper.agrees(mean, theirs, sd, len(own)),
    }
