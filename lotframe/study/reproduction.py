"""The paper's tables beside ours."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import evolve, frozen

from lotframe import defaults
from lotframe.model.terms import build_problem
from lotframe.parallel import Workers
from lotframe.registry import Registry
from lotframe.rolling import Named, Policy
from lotframe.study import paper
from lotframe.study.generation import draw_demand
from lotframe.study.scoring import score_policies
from lotframe.study.statistics import gaps

if TYPE_CHECKING:
    import polars as pl


@frozen(eq=False, repr=False)
class Reproduction:
    """Our gap for each of the paper's settings, horizons and planners."""

    _rows: Sequence[Mapping[str, Any]]
    _note: str
    settings: Mapping[str, Any]
    """What it takes to repeat this result."""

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
    planners: Sequence[Named],
    forecaster: Named,
    registry: Registry,
    workers: Workers,
    settings: Mapping[str, Any],
) -> Reproduction:
    cases = paper.TABLED + (paper.UNTABLED if settings["all_trends"] else ())
    instances, horizons = settings["instances"], settings["horizons"]
    patterns = {case: Named("pattern", case.spec, registry.create("pattern", case.spec)) for case in cases}
    batches = _batches(cases, planners, registry, settings["valuation"] is None)
    work, done = sum(len(some) * len(named) for some, named in batches), 0
    found = {}
    for some, named in batches:
        demand = draw_demand(
            [patterns[case] for case in some], defaults.PAPER_PERIODS, instances, settings["seed"]
        )
        policies = [Policy(planner, horizon) for planner in named for horizon in horizons]
        share = len(some) * len(named)
        part = evolve(workers, progress=_within(workers.progress, done / work, share / work))
        optimum, scores = score_policies(build_problem(demand, {}), policies, forecaster, part)
        done += share
        for score in scores:
            for case, own in zip(
                some, gaps(score.ledger.cost, optimum.cost).reshape(-1, instances), strict=True
            ):
                found[case, score.horizon, score.planner] = own
    published = paper.published_gaps()
    rows = [
        _row(case, horizon, planner.name, found[case, horizon, planner.name], published)
        for case in cases
        for horizon in horizons
        for planner in planners
    ]
    return Reproduction(rows, paper.LATER_START_NOTE if len(batches) > 1 else "", settings)


def _batches(
    cases: Sequence[paper.Setting], planners: Sequence[Named], registry: Registry, paper_valuation: bool
) -> list[tuple[Sequence[paper.Setting], Sequence[Named]]]:
    """All settings run as one batch, except under eiv, whose seasonal column needs another valuation."""
    valued = [planner for planner in planners if planner.name == "eiv" and paper_valuation]
    if not valued:
        return [(cases, planners)]
    later = evolve(valued[0].strategy, valuation=registry.create("valuation", paper.LATER_START))
    batches: list[tuple[Sequence[paper.Setting], Sequence[Named]]] = [
        (cases, [planner for planner in planners if planner.name != "eiv"]),
        ([case for case in cases if case.table != 3], valued),
        ([case for case in cases if case.table == 3], [evolve(valued[0], strategy=later)]),
    ]
    return [batch for batch in batches if batch[1]]


def _within(
    report: Callable[[float], None] | None, start: float, share: float
) -> Callable[[float], None] | None:
    return None if report is None else lambda done: report(start + share * done)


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
