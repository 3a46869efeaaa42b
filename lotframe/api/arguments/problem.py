"""From a caller's demand and keywords to a `Problem`."""

import os
from collections.abc import Mapping, Sequence

import numpy as np

from lotframe.api.arguments.keywords import DemandSource, Sources, Terms, file_format_of
from lotframe.api.arguments.labels import aligned
from lotframe.api.arguments.receipts import arrivals_of
from lotframe.api.arguments.stockouts import with_stockouts
from lotframe.errors import note, option
from lotframe.model.demand import Demand
from lotframe.model.item_table import ItemRequest, ItemTable
from lotframe.model.problem import Problem
from lotframe.model.terms import COST_TERMS, PER_ITEM_TERMS, SHORTAGE_TERMS, build_problem
from lotframe.reading import tables
from lotframe.reading.recognising import by_position, is_table


def asks_for_shortages(terms: Terms) -> bool:
    return any(terms.get(name) is not None for name in (*SHORTAGE_TERMS, "unmet"))


def load_demand(source: DemandSource, keywords: Sources, shortages: bool = False) -> Demand:
    """The demand from whatever a caller has, with the periods in which its items had no stock."""
    if isinstance(source, Demand):
        demand = source
    elif is_table(source):
        unread = [table for table in ("items", "receipts") if keywords.get(table) is None]
        demand = tables.read_demand_table(
            source, file_format_of(keywords), shortages=shortages, unread=unread
        )
    else:
        demand = Demand.from_array(by_position(source, "demand"))
    return with_stockouts(demand, keywords, shortages)


def load_problem(
    demand: Demand,
    terms: Terms,
    *,
    history: int,
    columns: Sequence[str],
    shortages: bool,
    ongoing: bool = False,
) -> Problem:
    """The demand with its terms. `columns` are those of the items file that the planners ask for."""
    arguments = {
        name: aligned(terms.get(name), name, demand) for name in (*COST_TERMS, *PER_ITEM_TERMS, "forecast")
    }
    request = ItemRequest(every_item=not _has_costs(arguments, demand), shortages=shortages, numbers=columns)
    item_table = load_items(demand, terms, request)
    arguments["receipts"] = terms.get("receipts")
    later_receipts = None
    if is_table(arguments["receipts"]):
        open_orders = tables.read_open_orders(arguments["receipts"], demand, file_format_of(terms))
        arguments["receipts"], later_receipts = arrivals_of(open_orders, demand, history)
    elif ongoing and np.nansum(demand.columns.get("receipts", np.zeros((1, 1)))[:, :history]):
        note(
            "took the receipts before the first planned period as delivered; "
            f"list overdue ones in a table of their own, with {option('receipts')}"
        )
    return build_problem(
        demand,
        arguments,
        item_table,
        later_receipts=later_receipts,
        history=history,
        ongoing=ongoing,
        unmet=(terms.get("unmet") or "backorder") if shortages else None,
        columns=columns,
        season_length=terms.get("season_length"),
        periods_per_year=terms.get("periods_per_year"),
    )


def note_if_blind(problem: Problem, horizon: int) -> None:
    if horizon == 0 and problem.history == 0 and problem.demand.patterns is None:
        note(
            "the first periods are planned without any history, which makes every rule look worse; "
            f"give {option('warmup')}, and {option('on_hand')} to cover the first lead time"
        )


def load_items(demand: Demand, keywords: Sources, request: ItemRequest) -> ItemTable:
    sources = _several(keywords.get("items"))
    if not sources:
        return ItemTable(demand)
    return tables.read_item_table(sources, demand, file_format_of(keywords), request)


def input_files(demand: Demand, keywords: Sources) -> list[str]:
    """The paths among a call's inputs."""
    sources = [
        demand.source,
        *_several(keywords.get("items")),
        keywords.get("receipts"),
        keywords.get("in_stock"),
    ]
    return [os.fspath(source) for source in sources if isinstance(source, str | os.PathLike)]


def _several(sources: object) -> list[object]:
    if sources is None:
        return []
    return list(sources) if isinstance(sources, list | tuple) else [sources]


def _has_costs(arguments: Mapping[str, object], demand: Demand) -> bool:
    """Whether every item has its costs without an items file."""
    if demand.patterns is not None:
        return True
    stated = {name for name, value in arguments.items() if value is not None} | demand.columns.keys()
    return "setup_cost" in stated and bool(stated & {"holding_cost", "holding_rate"})
