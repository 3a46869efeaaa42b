"""The look that the pictures share."""

from collections.abc import Sequence
from typing import Any

import polars as pl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike
from rich.cells import cell_len

from lotframe.report.fonts import Lettering, lettering

# After Okabe and Ito, so that colour-blind readers can tell them apart.
BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#c4c9cf"
_COLOURS = (BLUE, ORANGE, GREEN, RED, "#cc79a7", "#56b4e9", "#555555", "#a39a00", "#7b3fa0", "#8c510a")
_MARKERS = "os^Dv<>PXh*"


def figure(height: float, rows: int = 1, columns: int = 1, sharey: bool = False) -> tuple[Figure, list[Axes]]:
    picture = Figure(figsize=(9, height), layout="constrained")
    panels = list(picture.subplots(rows, columns, squeeze=False, sharey=sharey).flat)
    for panel in panels:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(axis="y", color="#e6e8eb")
        panel.set_axisbelow(True)
    return picture, panels


def look_of(number: int) -> dict[str, Any]:
    """The colour and marker of the planner in this place."""
    return {
        "color": _COLOURS[number % len(_COLOURS)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "markersize": 4,
    }


def _labels(texts: Sequence[str], most: int) -> Lettering:
    """A user's texts, cut to length, that matplotlib can draw and will not read as formulas."""
    cut = [text if len(text) <= most else text[: most - 1] + "…" for text in texts]
    return lettering([text.replace("$", r"\$") for text in cut])


def label_ticks(axis: Axis, places: ArrayLike, texts: Sequence[str], most: int = 40) -> None:
    labels = _labels(texts, most)
    axis.set_ticks(places, labels.texts, fontfamily=labels.families)


def legend(picture: Figure, handles: Sequence[Any], texts: Sequence[str]) -> None:
    names, families = _labels(texts, 40)
    columns = max(1, min(len(names), 90 // (max(map(cell_len, names)) + 5)))
    picture.legend(
        handles, names, loc="outside upper center", ncols=columns, frameon=False, prop={"family": families}
    )


def whole_ticks(axis: Axis, most: int = 10) -> None:
    axis.set_major_locator(MaxNLocator(most, integer=True, min_n_ticks=1))


def grouped_digits(axis: Axis) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def gap_scale(panel: Axes, largest: float) -> None:
    """Gaps run from hundredths to hundreds of percent, so the scale is logarithmic above 1."""
    if largest > 5:
        panel.set_yscale("symlog", linthresh=1, linscale=0.6)
        ticks = [0, 0.5, *(step * 10**power for power in range(7) for step in (1, 2, 5))]
        panel.set_yticks([tick for tick in ticks if tick <= 1.5 * largest])
        panel.minorticks_off()
    grouped_digits(panel.yaxis)
    panel.set_ylim(bottom=min(panel.dataLim.ymin, 0))


def with_rule_names(table: pl.DataFrame) -> pl.DataFrame:
    """A comparison's table, with the forecaster as part of the planner's name if there are several."""
    if "forecaster" not in table.columns:
        return table
    return table.with_columns(planner=pl.format("{} with {}", "planner", "forecaster"))
