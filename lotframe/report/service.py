"""The picture of cost against fill rate."""

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from lotframe.errors import InputError
from lotframe.report import style
from lotframe.results.comparison import Comparison


def plot_service(comparison: Comparison) -> Figure:
    """Draw each rule's setup and holding cost against its fill rate, with a point for each horizon.

    Parameters
    ----------
    comparison
        The result of a `compare` that allows shortages.

    Returns
    -------
    matplotlib.figure.Figure
        The picture. The best rules lie towards its lower right.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import lotframe.report
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> demand = lotframe.generate("poisson", periods=30)
    >>> comparison = lotframe.compare(demand, ["minmax", "cover"], 0, service_level=0.95)
    >>> lotframe.report.plot_service(comparison).savefig(folder / "service.png")
    """
    table = style.with_rule_names(comparison.table())
    if "fill_rate" not in table.columns:
        raise InputError("this comparison allows no shortages, so every fill rate is 100%")
    picture, (panel,) = style.figure(4.6)
    handles = {}
    for number, rows in enumerate(table.partition_by("planner", maintain_order=True)):
        look = style.look_of(number)
        look.update(markersize=8, linewidth=0.8)
        (handles[rows["planner"][0]],) = panel.plot(
            rows["fill_rate"], rows["setup_cost"] + rows["holding_cost"], **look
        )
    service = comparison._ranked()[0].service
    if service is not None:
        handles["service level"] = panel.axvline(service.target, color="black", linestyle="--", linewidth=1)
    panel.set(xlabel="fill rate", ylabel="setup and holding cost")
    panel.xaxis.set_major_formatter(PercentFormatter(1))
    style.grouped_digits(panel.yaxis)
    style.legend(picture, list(handles.values()), list(handles))
    return picture
