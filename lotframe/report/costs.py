import numpy as np
import polars as pl
from matplotlib.figure import Figure

from lotframe.errors import InputError
from lotframe.report import style
from lotframe.results.comparison import Comparison
from lotframe.results.plan import Plan
from lotframe.results.simulation import Simulation

_PARTS = {
    "setup_cost": style.BLUE,
    "holding_cost": style.ORANGE,
    "purchase_cost": style.GREY,
    "shortage_cost": style.RED,
}


def plot_costs(result: Simulation | Plan | Comparison, horizon: int | None = None) -> Figure:
    """Draw the cost, split into setup, holding, purchase and shortage.

    Parameters
    ----------
    result
        A simulation, a plan or a comparison.
    horizon
        The horizon of a comparison to show; by default its shortest.

    Returns
    -------
    matplotlib.figure.Figure
        The picture.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import lotframe.report
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> picture = lotframe.report.plot_costs(lotframe.plan([5, 7], setup_cost=9, holding_cost=1))
    >>> picture.savefig(folder / "costs.png")
    """
    if isinstance(result, Comparison):
        horizon = horizon or result._horizons()[0]
        bars = (
            style.with_rule_names(result.table())
            .filter(pl.col("horizon") == horizon)
            .sort("cost", maintain_order=True)
        )
        if bars.is_empty():
            raise InputError(f"nothing was compared at a horizon of {horizon}")
        mark, marked = result.reference, bars["optimal_cost"][0]
    else:
        bars = result.table().select(
            pl.col("^(setup|holding|purchase|shortage)_cost$").sum(),
            planner=pl.lit("plan" if isinstance(result, Plan) else result._policy.planner),
        )
        if isinstance(result, Plan):
            mark, marked = "lot-for-lot", np.sum(result.lot_for_lot_cost)
        else:
            mark, marked = result.reference, np.sum(result.optimal_cost)

    picture, (panel,) = style.figure(1.3 + 0.32 * bars.height)
    places = np.arange(bars.height)
    left = np.zeros(bars.height)
    handles: dict[str, object] = {}
    for name, colour in _PARTS.items():
        if name in bars.columns and bars[name].sum():
            handles[name.removesuffix("_cost")] = panel.barh(places, bars[name], 0.65, left, color=colour)
            left = left + bars[name].to_numpy()
    handles[mark] = panel.axvline(marked, color="black", linestyle="--", linewidth=1)
    style.label_ticks(panel.yaxis, places, bars["planner"].to_list())
    panel.set(xlabel="total cost", ylim=(bars.height - 0.4, -0.6))
    panel.grid(visible=False, axis="y")
    style.grouped_digits(panel.xaxis)
    style.legend(picture, list(handles.values()), list(handles))
    return picture
