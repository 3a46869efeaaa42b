from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lotframe.report import style
from lotframe.results.reproduction import Reproduction


def plot_published(reproduction: Reproduction) -> Figure:
    """Draw each setting's gaps: ours as lines, and the published ones as circles.

    Parameters
    ----------
    reproduction
        The result of `reproduce`.

    Returns
    -------
    matplotlib.figure.Figure
        The picture.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import lotframe.report
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> picture = lotframe.report.plot_published(lotframe.reproduce("sm", [2, 3], instances=2))
    >>> picture.savefig(folder / "published.png")
    """
    table = reproduction.table()
    settings = table.partition_by("pattern", "value", maintain_order=True)
    rows = -(-len(settings) // 4)
    picture, panels = style.figure(0.6 + 2.3 * rows, rows, 4, sharey=True)
    handles = {}
    for panel, setting in zip(panels, settings, strict=False):
        for number, own in enumerate(setting.partition_by("planner", maintain_order=True)):
            colour = style.look_of(number)["color"]
            (handles[own["planner"][0]],) = panel.plot(
                own["horizon"], own["gap_percent"], ".-", color=colour, ms=2, lw=1
            )
            published = own["published_gap_percent"].to_numpy()
            panel.plot(own["horizon"], published, "o", color=colour, markerfacecolor="none", ms=3.5, mew=0.7)
        panel.set_title("{pattern}, {parameter} {value}".format(**setting.row(0, named=True)), fontsize=9)
        style.whole_ticks(panel.xaxis, 5)
    for panel in panels[len(settings) :]:
        panel.set_visible(False)
    style.gap_scale(panels[0], table["gap_percent"].to_numpy().max())
    picture.supxlabel("horizon: periods of known demand", fontsize=10)
    picture.supylabel("% above the optimum", fontsize=10)
    if table["published_gap_percent"].count():
        handles["published"] = Line2D([], [], marker="o", color="black", markerfacecolor="none", linestyle="")
    style.legend(picture, list(handles.values()), list(handles))
    return picture
