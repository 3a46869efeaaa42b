from matplotlib.figure import Figure

from lotframe.report import style
from lotframe.results.comparison import Comparison


def plot_gaps(comparison: Comparison) -> Figure:
    """Draw each planner's mean gap against the horizon, with its 95% confidence interval.

    Parameters
    ----------
    comparison
        The result of `compare`.

    Returns
    -------
    matplotlib.figure.Figure
        The picture.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import lotframe.report
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> comparison = lotframe.compare(lotframe.generate(periods=12), ["ww", "sm"], [2, 3])
    >>> picture = lotframe.report.plot_gaps(comparison)
    >>> picture.savefig(folder / "gaps.png")
    """
    picture, (panel,) = style.figure(4.6)
    table = style.with_rule_names(comparison.table())
    planners = table.partition_by("planner", maintain_order=True)
    lines = []
    for number, rows in enumerate(planners):
        look = style.look_of(number)
        horizons, gaps, low, high = (
            rows[name].cast(float).to_numpy() for name in ("horizon", "gap_percent", "gap_low", "gap_high")
        )
        lines += panel.plot(
            horizons, gaps, linewidth=1.3 if number else 2.4, zorder=2 if number else 3, **look
        )
        panel.vlines(horizons, low, high, color=look["color"], alpha=0.35, linewidth=3)
    style.gap_scale(panel, table["gap_percent"].to_numpy().max())
    style.whole_ticks(panel.xaxis, 20)
    panel.set(xlabel="horizon: periods of known demand", ylabel=f"% above the {comparison.reference}")
    style.legend(picture, lines, [rows["planner"][0] for rows in planners])
    return picture
