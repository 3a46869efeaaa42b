"""The options that commands share."""

import re
from collections.abc import Callable
from typing import Any

import click

from lotframe import defaults

Decorator = Callable[[Any], Any]

SPEC = "NAME[:KEY=VALUE,...]"


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _horizons(_context: object, _option: object, text: str | None) -> Any:
    if text is None:
        return None
    spans = [re.fullmatch(r"\s*(\d+)\s*(?:-\s*(\d+))?\s*", part) for part in text.split(",")]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) for span in spans if span]
    if len(ranges) < len(spans) or not all(ranges):
        raise click.BadParameter(f"cannot read {text!r}: write horizons of at least 1, as in 2-20 or 2,3,4,6")
    return (horizon for span in ranges for horizon in span)


def _rate(_context: object, _option: object, text: str | None) -> float | None:
    try:
        return None if text is None else float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise click.BadParameter(f"cannot read {text!r}: write 0.2 or 20%") from None


def _number(name: str, text: str) -> Decorator:
    return click.option(name, type=float, metavar="X", help=text)


def _count(name: str, text: str) -> Decorator:
    return click.option(name, type=int, metavar="N", help=text)


def _choice(name: str, choices: str, text: str) -> Decorator:
    return click.option(name, type=click.Choice(choices.split(), case_sensitive=False), help=text)


def views(names: str) -> Decorator:
    return _choice("--view", names, "Write all of this one table.")


planners = click.option(
    "--planner", "planners", multiple=True, metavar=SPEC, help="Repeat it for each planner."
)
horizons = click.option(
    "--horizons", "--horizon", callback=_horizons, metavar="2-20|2,3,4,6", help="Periods of known demand."
)
warmup = _count("--warmup", "The first N periods only feed the forecaster.")

strategies = together(
    click.option(
        "--forecaster",
        metavar=SPEC,
        help=f"[default: {defaults.FORECASTER}; for a pattern {defaults.PATTERN_FORECASTER}]",
    ),
    click.option("--valuation", metavar=SPEC, help="For a planner that values ending stock."),
)

sampling = together(
    _count("--instances", f"Generated items.  [default: {defaults.PAPER_INSTANCES}]"),
    _count("--seed", f"Of the generated demand.  [default: {defaults.SEED}]"),
)

pattern = together(
    click.option("--pattern", metavar=SPEC, help=f"Demand, without a FILE.  [default: {defaults.PATTERN}]"),
    _count("--periods", f"Generated periods.  [default: {defaults.PAPER_PERIODS}]"),
    sampling,
)

terms = together(
    click.option(
        "--items", metavar="FILE", help="A row for each item. Its columns override the options below."
    ),
    _number("--setup-cost", "Of each order."),
    _number("--holding-cost", "Of a unit for a period."),
    click.option(
        "--holding-rate", callback=_rate, metavar="RATE", help="Or for a year, on the unit cost: 0.2 or 20%."
    ),
    _number("--unit-cost", "Of each unit ordered."),
    _number("--on-hand", "Stock at the start."),
    _number("--safety-stock", "Stock to keep at all times."),
    _count("--lead-time", "Periods from release to arrival."),
    _number("--min-order", "The smallest order."),
    _number("--order-multiple", "Orders are multiples of this."),
    _number("--max-order", "The most that can arrive in a period."),
    click.option("--receipts", metavar="FILE", help="Open orders: item, date and quantity."),
    _count("--season-length", "Periods in a season.  [default: from the dates]"),
    _number("--periods-per-year", "For --holding-rate.  [default: from the dates]"),
)

file_format = together(
    click.option("--sheet", metavar="NAME", help="Of the demand workbook."),
    click.option("--items-sheet", metavar="NAME", help="Of the items workbook."),
    click.option("--receipts-sheet", metavar="NAME", help="Of the receipts workbook."),
    *(
        click.option(f"--{role}-column", metavar="NAME", help=f"The heading of the {role}.")
        for role in ("item", "location", "period", "demand")
    ),
    _choice("--layout", "long items-in-rows items-in-columns", "Of the demand table."),
    _choice("--bucket", "day week month", "Group dates into these periods."),
    _choice("--returns", "net zero", "Set negative demand against what follows, or count it as 0."),
    _choice("--date-order", "dmy mdy ymd", "Of dates such as 03/04/2026."),
    _choice("--decimal", ". ,", "The decimal mark."),
    click.option("--delimiter", metavar="CHAR|tab", help="Between the cells of a text file."),
    click.option("--encoding", metavar="NAME", help="Of a text file, such as cp1252."),
)

plugin = together(
    click.option("--plugin", multiple=True, metavar="PATH.py", help="Load strategies from a file."),
    click.option("--debug", is_flag=True, help="Show the traceback of an error."),
)

common = together(
    _choice("--format", "table json csv xlsx", "[default: from the ending of --output, or table]"),
    click.option("--output", "-o", metavar="PATH", help="Write here instead of to the screen."),
    click.option("--report", metavar="FILE.html", help="Also write a page with pictures."),
    _count("--jobs", "Cores to use.  [default: all]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    plugin,
)
