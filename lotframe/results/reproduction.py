"""The paper's tables beside ours."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import frozen

from lotframe.paper.experiment import Findings
from lotframe.results.result import Result

if TYPE_CHECKING:
    import polars as pl

_FITTED_EIV = (
    "In Table 3, eiv averages the demand rate from one period later than the paper's text says "
    "(the valuation eoq:start=1), which is what the published figures fit."
)


@frozen(eq=False, repr=False)
class Reproduction(Result):
    """The result of `reproduce`: our gap for each of the paper's settings, horizons and planners."""

    _findings: Findings

    def rows(self) -> list[dict[str, Any]]:
        """The rows of `table`, as dictionaries."""
        return [figure._asdict() for figure in self._findings.figures]

    def table(self) -> pl.DataFrame:
        """A row for each figure. `published_gap_percent` and `agrees` are blank where the paper has none."""
        import polars as pl

        types = {"table": pl.Int64, "published_gap_percent": pl.Float64, "agrees": pl.Boolean}
        return pl.DataFrame(self.rows(), schema_overrides=types, infer_schema_length=None).fill_nan(None)

    def summary(self) -> str:
        """How many figures agree, and each planner's mean gap."""
        figures = self._findings.figures
        sentences = []
        verdicts = [figure.agrees for figure in figures if figure.agrees is not None]
        if verdicts:
            sentences.append(
                f"{sum(verdicts)} of {len(verdicts)} figures agree with the published ones, "
                "within rounding and four standard errors."
            )
        tabled: dict[str, list[float]] = {}
        for figure in figures:
            if figure.table is not None:
                tabled.setdefault(figure.planner, []).append(figure.gap_percent)
        means = ", ".join(f"{planner} {np.mean(gaps):.2f}%" for planner, gaps in tabled.items())
        count = max(map(len, tabled.values()))
        sentences.append(f"Mean gap over the {count} tabled settings and horizons: {means}.")
        if self._findings.fitted_eiv:
            sentences.append(_FITTED_EIV)
        return " ".join(sentences)
