"""The options that commands share."""

import functools
import re
from typing import Any

import click

from lotframe.cli.kinds import Decorator, choice, count, number, together
from lotframe.model import defaults

SPEC = "NAME[:KEY=VALUE,...]"


def _horizons(_context: object, _option: object, text: str | None) -> Any:
    if text is None:
        return None
    spans = [re.fullmatch(r"\s*(\d+)\s*(?:-\s*(\d+))?\s*", part) for part in text.split(",")]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) for span in spans if span]
    if len(ranges) < len(spans) or not all(ranges):
        raise click.BadParameter(f"cannot read {text!r}: write horizons as in 2-20 or 2,3,4,6")
    return (horizon for span in ranges for horizon in span)


def _rate(_context: object, _option: object, text: str | None) -> float | None:
    try:
        return None if text is None else float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise click.BadParameter(f"cannot read {text!r}: write 0.2 or 20%") from None


def views(names: str) -> Decorator:
    return choice("--view", names, "Write all of this one table.")


planners = click.option(
    "--planner", "planners", multiple=True, metavar=SPEC, help="Repeat it for each planner."
)
horizons = click.option(
    "--horizons", "--horizon", callback=_horizons, metavar="2-20|2,3,4,6", help="Periods of known demand."
)
warmup = count("--warmup", "The first N periods only feed the forecaster.")

_FORECASTER = (
    f"[default: {defaults.FORECASTER}; {defaults.SHORTAGE_FORECASTER} where shortages are allowed; "
    f"{defaults.PATTERN_FORECASTER} for a pattern]"
)
forecaster = click.option("--forecaster", metavar=SPEC, help=_FORECASTER)
forecasters = click.option(
    "--forecaster", multiple=True, metavar=SPEC, help=f"It can be repeated. {_FORECASTER}"
)
valuation = click.option("--valuation", metavar=SPEC, help="For a planner that values ending stock.")

sampling = together(
    count("--instances", f"Generated items.  [default: {defaults.PAPER_INSTANCES}]"),
    count("--seed", f"Of the generated demand.  [default: {defaults.SEED}]"),
)

pattern = together(
    click.option("--pattern", metavar=SPEC, help=f"Demand, without a FILE.  [default: {defaults.PATTERN}]"),
    count("--periods", f"Generated periods.  [default: {defaults.PAPER_PERIODS}]"),
    sampling,
)

rate = functools.partial(click.option, callback=_rate, metavar="RATE")

items = click.option(
    "--items",
    multiple=True,
    metavar="FILE",
    help="A row for each item, whose columns override the flags. It can be repeated.",
)
history = together(
    click.option("--in-stock", metavar="FILE", help="Laid out like the demand: when each item had stock."),
    count("--season-length", "Periods in a season.  [default: from the dates]"),
)

terms = together(
    items,
    number("--setup-cost", "Of each order."),
    number("--holding-cost", "Of a unit for a period."),
    rate("--holding-rate", help="Or for a year, on the unit cost: 0.2 or 20%."),
    number("--unit-cost", "Of each unit ordered."),
    number("--on-hand", "Stock at the start."),
    number("--safety-stock", "Stock to keep at all times."),
    count("--lead-time", "Periods from release to arrival."),
    number("--min-order", "The smallest order."),
    number("--order-multiple", "Orders are multiples of this."),
    number("--max-order", "The most that can arrive in a period."),
    number("--shortage-cost", "Of a unit that is lost, or on backorder for a period. It allows shortages."),
    rate("--service-level", help="Or the fill rate to reach, such as 95%."),
    choice("--unmet", "backorder lost", "What becomes of unmet demand.  [default: backorder]"),
    click.option("--receipts", metavar="FILE", help="Open orders: item, date and quantity."),
    history,
    number("--periods-per-year", "For --holding-rate.  [default: from the dates]"),
)

plugin = together(
    click.option("--plugin", multiple=True, metavar="PATH.py", help="Load strategies from a file."),
    click.option("--debug", is_flag=True, help="Show the traceback of an error."),
)

common = together(
    choice("--format", "table json csv xlsx", "[default: from the ending of --output, or table]"),
    click.option("--output", "-o", metavar="PATH", help="Write here instead of to the screen."),
    click.option("--report", metavar="FILE.html", help="Also write a page with pictures."),
    count("--jobs", "Cores to use.  [default: all]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    plugin,
)
