"""One self-contained HTML page: the finding, the pictures, the tables, and what it takes to repeat them."""

import base64
import importlib.metadata
import io
import platform
from collections.abc import Iterator
from importlib import resources
from typing import NamedTuple

import jinja2
import numpy as np
from matplotlib.figure import Figure

from lotframe.output.screen import Block, blocks_of, settings_block
from lotframe.report import plot_costs, plot_forecast, plot_gaps, plot_orders, plot_published, plot_service
from lotframe.results.comparison import Comparison
from lotframe.results.forecast import Forecast
from lotframe.results.plan import Plan
from lotframe.results.reproduction import Reproduction
from lotframe.results.result import Result
from lotframe.results.simulation import Simulation

_ITEMS_PICTURED = 3
_TITLES = {
    Simulation: "One planner against the optimum",
    Plan: "Orders to place",
    Forecast: "The demand to expect",
    Comparison: "Which rule and horizon to use",
    Reproduction: "van den Heuvel and Wagelmans (2002), reproduced",
}


class _Picture(NamedTuple):
    title: str
    figure: Figure

    @property
    def address(self) -> str:
        drawing = io.BytesIO()
        self.figure.savefig(
            drawing, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
        return "data:image/svg+xml;base64," + base64.b64encode(drawing.getvalue()).decode()


def render(result: Result) -> str:
    source = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    template = jinja2.Environment(
        autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    ).from_string(source)
    settings = settings_block(result.settings)
    blocks = [block for block in blocks_of(result) if block != settings]
    versions = [(name, importlib.metadata.version(name)) for name in ("lotframe", "numpy", "numba")]
    return template.render(
        title=_TITLES[type(result)],
        finding=result.summary(),
        pictures=_pictures(result),
        opening=[blocks.pop(0)] if isinstance(result, Plan) else [],
        blocks=blocks,
        records=[settings, Block("Versions", (), [*versions, ("Python", platform.python_version())], (0, 1))],
    )


def _pictures(result: Result) -> Iterator[_Picture]:
    if isinstance(result, Reproduction):
        yield _Picture("Our gaps against the published ones", plot_published(result))
    elif isinstance(result, Forecast):
        for row in _dearest(result.expected.sum(axis=-1)):
            yield _Picture(f"Item {result.items[row]}", plot_forecast(result.take(slice(row, row + 1))))
    elif isinstance(result, Comparison):
        horizons = result._horizons()
        horizon, planner = horizons[(len(horizons) - 1) // 2], result.best_planner
        if result._problem.shortages is not None:
            yield _Picture("Cost against fill rate", plot_service(result))
        if len(horizons) > 1 or result._problem.shortages is None:
            yield _Picture("Gap against horizon", plot_gaps(result))
        yield _Picture(f"Cost at a horizon of {horizon}", plot_costs(result, horizon))
        for row in _dearest(result.optimal_cost):
            run = result.simulation(planner, horizon, row, result.best_forecaster)
            yield _Picture(
                f"Item {run.items[0]}, under {planner} at a horizon of {horizon}", plot_orders(run)
            )
    elif isinstance(result, Plan | Simulation):
        yield _Picture("Cost", plot_costs(result))
        for row in _dearest(result.setup_cost + result.holding_cost):
            item = result.take(slice(row, row + 1))
            yield _Picture(f"Item {item.items[0]}", plot_orders(item))


def _dearest(costs: object) -> list[int]:
    rows: list[int] = np.argsort(-np.atleast_1d(np.asarray(costs)), kind="stable")[:_ITEMS_PICTURED].tolist()
    return rows
