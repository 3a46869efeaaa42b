"""The picture of a forecast."""

import numpy as np
from matplotlib.figure import Figure

from lotframe.report import style
from lotframe.results.forecast import Forecast


def plot_forecast(result: Forecast, item: str | None = None, periods: int = 104) -> Figure:
    """Draw one item's sales, and its forecast with the interval.

    Parameters
    ----------
    result
        What `forecast` returned.
    item
        The item's name; by default the first item.
    periods
        The number of past periods to show.

    Returns
    -------
    matplotlib.figure.Figure
        The picture.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import lotframe.report
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> picture = lotframe.report.plot_forecast(lotframe.forecast([5, 7, 6, 8, 5, 7], 3))
    >>> picture.savefig(folder / "forecast.png")
    """
    own = result if item is None else result.take(item)
    own = own.take(slice(1))
    demand = own._demand
    past = np.arange(max(demand.lengths[0] - periods, 0), demand.lengths[0])
    coming = demand.periods + np.arange(len(own.periods))

    picture, (panel,) = style.figure(3.2)
    handles: dict[str, object] = {"sales": panel.bar(past, demand.values[0, past], 0.8, color=style.GREY)}
    if demand.in_stock is not None and len(without := past[~demand.in_stock[0, past]]):
        (handles["no stock"],) = panel.plot(without, 0 * without, "x", color=style.RED, clip_on=False)
    edges = np.append(coming, coming[-1] + 1) - 0.5
    handles[f"{100 * own._question.interval:g}% interval"] = panel.stairs(
        own.high.ravel(), edges, baseline=own.low.ravel(), fill=True, color=style.BLUE, alpha=0.2
    )
    (handles[own.best_forecaster],) = panel.plot(coming, own.expected.ravel(), ".-", color=style.BLUE)

    shown = np.concatenate([past, coming])
    ticks = shown[:: -(-len(shown) // 8)].tolist()
    style.label_ticks(panel.xaxis, ticks, [demand.calendar.label(tick) for tick in ticks], 12)
    panel.set_ylabel("units")
    style.grouped_digits(panel.yaxis)
    style.legend(picture, list(handles.values()), list(handles))
    return picture
