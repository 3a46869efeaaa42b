"""From a caller's demand and keywords to a `Problem`."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from lotframe.api.labels import aligned
from lotframe.engine.chunks import Workers
from lotframe.errors import InputError, note, unknown
from lotframe.model.demand import Demand
from lotframe.model.problem import Problem
from lotframe.model.terms import COST_TERMS, ITEM_TERMS, build_problem
from lotframe.reading.file_format import FileFormat
from lotframe.reading.recognising import by_position, is_table
from lotframe.registry.catalogue import Registry


class Execution(TypedDict, total=False):
    """Where the work runs. No result depends on it."""

    jobs: int | None
    """Threads; by default one for each core."""
    executor: Any
    """A `concurrent.futures` executor or a Dask client, to use instead of threads."""
    chunk_size: int | None
    """Items that run together."""
    progress: Callable[[float], None] | None
    """Is called with the share of the work that is done."""
    registry: Registry | None
    """Where names are looked up; by default in the installed plugins."""


class Terms(Execution, total=False):
    """Costs, stock and order rules. Each is a number or one for each item; costs may vary by period."""

    setup_cost: ArrayLike | None
    holding_cost: ArrayLike | None
    holding_rate: ArrayLike | None
    """The holding cost of a year, as a share of the unit cost."""
    unit_cost: ArrayLike | None
    on_hand: ArrayLike | None
    safety_stock: ArrayLike | None
    lead_time: ArrayLike | None
    min_order: ArrayLike | None
    order_multiple: ArrayLike | None
    max_order: ArrayLike | None
    items: Any
    """A file or frame with a row for each item, whose columns override the keywords above."""
    receipts: Any
    """Open orders: an array like the demand, or a file or frame of item, period and quantity."""
    forecast: ArrayLike | None
    """For the forecaster `given`."""
    season_length: int | None
    periods_per_year: float | None
    file_format: FileFormat | None
    """How to read whatever comes as a file or frame."""


def registry_of(keywords: Mapping[str, Any], known: Any = Terms) -> Registry:
    """The first step of every call, so it also checks that the keywords are `known`."""
    for name in keywords.keys() - known.__annotations__.keys():
        raise unknown("argument", name, known.__annotations__)
    for name, kind in (("registry", Registry), ("file_format", FileFormat)):
        if not isinstance(keywords.get(name), kind | None):
            raise InputError(f"{name} must be a lotframe.{kind.__name__}, not {keywords[name]!r:.60}")
    return keywords.get("registry") or Registry()


def workers_of(keywords: Execution) -> Workers:
    return Workers(*(keywords.get(name) for name in ("jobs", "executor", "progress", "chunk_size")))  # type: ignore[arg-type]


def demand_of(source: Any, terms: Terms) -> Demand:
    if isinstance(source, Demand):
        return source
    if not is_table(source):
        return Demand.from_array(by_position(source, "demand"))
    from lotframe.reading.demand import read_demand
    from lotframe.reading.sheets import mention_sheets

    demand = read_demand(source, terms.get("file_format"))
    if isinstance(source, str | os.PathLike):
        mention_sheets(Path(source), [what for what in ("items", "receipts") if terms.get(what) is None])
    return demand


def problem_of(demand: Demand, terms: Terms, history: int, ongoing: bool = False) -> Problem:
    arguments = {
        name: aligned(terms.get(name), name, demand) for name in (*COST_TERMS, *ITEM_TERMS, "forecast")
    }
    arguments["receipts"] = terms.get("receipts")
    item_table, file_format = None, terms.get("file_format") or FileFormat()
    if terms.get("items") is not None:
        from lotframe.reading.items import read_items

        stated = {name for name, value in arguments.items() if value is not None} | demand.columns.keys()
        costed = "setup_cost" in stated and bool(stated & {"holding_cost", "holding_rate"})
        item_table = read_items(terms["items"], demand, file_format, costed or demand.patterns is not None)
    if is_table(arguments["receipts"]):
        from lotframe.reading.receipts import read_receipts

        arguments["receipts"] = read_receipts(arguments["receipts"], demand, history, file_format)
    elif ongoing and np.nansum(demand.columns.get("receipts", np.zeros((1, 1)))[:, :history]):
        note(
            "took the receipts before the first planned period as delivered; list overdue ones in --receipts"
        )
    return build_problem(
        demand,
        arguments,
        item_table,
        history=history,
        ongoing=ongoing,
        season_length=terms.get("season_length"),
        periods_per_year=terms.get("periods_per_year"),
    )


def settings_of(problem: Problem, terms: Terms, **choices: Any) -> dict[str, Any]:
    """A record of the call, for results and reports."""
    demand = problem.demand
    settings = {
        "demand": demand.source,
        "item_count": problem.size,
        "period_count": demand.periods,
        **choices,
    }
    given: dict[str, Any] = {
        name: value for name, value in terms.items() if name not in Execution.__annotations__
    }
    if demand.patterns is not None:
        for name, costs in (("setup_cost", problem.costs.setup), ("holding_cost", problem.costs.holding)):
            if given.get(name) is None and np.ptp(costs) == 0:
                given[name] = costs[0, 0]
    file_format = given.pop("file_format", None)
    settings |= {name: _described(value) for name, value in given.items() if value is not None}
    return settings | (file_format.chosen() if file_format else {})


def _described(value: Any) -> Any:
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if is_table(value):
        return "a frame" if hasattr(value, "columns") else "labelled values"
    return (
        np.asarray(value).item()
        if np.ndim(value) == 0 and np.asarray(value).dtype.kind in "fiu"
        else "an array"
    )
