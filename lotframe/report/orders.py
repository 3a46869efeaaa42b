import numpy as np
from matplotlib.figure import Figure

from lotframe.errors import unknown
from lotframe.report import style
from lotframe.results.plan import Plan
from lotframe.results.simulation import Simulation


def plot_orders(result: Simulation | Plan, item: str | None = None, periods: int = 104) -> Figure:
    """Draw one item's demand, orders and stock.

    Parameters
    ----------
    result
        A simulation or a plan.
    item
        The item's name; by default the first item.
    periods
        The number of first periods to show.

    Returns
    -------
    matplotlib.figure.Figure
        The picture.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import lotframe.report
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> picture = lotframe.report.plot_orders(lotframe.plan([5, 7], setup_cost=9, holding_cost=1))
    >>> picture.savefig(folder / "orders.png")
    """
    items = result.items
    if item is not None and item not in items:
        raise unknown("item", item, items)
    row = 0 if item is None else items.index(item)
    grid = result.take(slice(row, row + 1)).grid().head(periods)
    places, orders = np.arange(grid.height), grid["planned_receipts"].to_numpy()

    picture, (panel,) = style.figure(2.8)
    demand = panel.bar(places, grid["demand"], 0.8, color=style.GREY)
    (stock,) = panel.plot(
        places, grid["projected_stock"], drawstyle="steps-mid", color=style.ORANGE, linewidth=1.3
    )
    panel.vlines(places[orders > 0], 0, orders[orders > 0], color=style.BLUE, linewidth=1)
    (arrivals,) = panel.plot(places[orders > 0], orders[orders > 0], "o", color=style.BLUE, markersize=4)
    ticks = places[:: max(1, -(-grid.height // 8))]
    labels = result.periods
    style.label_ticks(panel.xaxis, ticks, [labels[tick] for tick in ticks], 12)
    panel.set_ylabel("units")
    style.grouped_digits(panel.yaxis)
    style.legend(picture, [demand, arrivals, stock], ["demand", "order arrives", "stock at the period's end"])
    return picture
