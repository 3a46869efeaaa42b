"""From a caller's demand and keywords to a `Problem`."""

import os
from collections.abc import Mapping, Sequence

import numpy as np

from lotframe.api.arguments.keywords import DemandSource, Sources, Terms, file_format_of
from lotframe.api.arguments.labels import aligned
from lotframe.errors import counted, note, option
from lotframe.model.arrays import Matrix
from lotframe.model.demand import Demand
from lotframe.model.item_table import ItemRequest, ItemTable
from lotframe.model.open_orders import OpenOrders
from lotframe.model.problem import Problem
from lotframe.model.terms import COST_TERMS, ITEM_TERMS, build_problem
from lotframe.reading import tables
from lotframe.reading.recognising import by_position, is_table


def load_demand(source: DemandSource, keywords: Sources) -> Demand:
    """The demand, from whatever a caller has."""
    if isinstance(source, Demand):
        return source
    if not is_table(source):
        return Demand.from_array(by_position(source, "demand"))
    unread = [table for table in ("items", "receipts") if keywords.get(table) is None]
    return tables.read_demand_table(source, file_format_of(keywords), shortages=False, unread=unread)


def load_problem(
    demand: Demand, terms: Terms, *, history: int, columns: Sequence[str], ongoing: bool = False
) -> Problem:
    """The demand with its terms. `columns` are those of the items file that the planners ask for."""
    arguments = {
        name: aligned(terms.get(name), name, demand) for name in (*COST_TERMS, *ITEM_TERMS, "forecast")
    }
    request = ItemRequest(every_item=not _has_costs(arguments, demand), numbers=columns)
    item_table = load_items(demand, terms, request)
    arguments["receipts"] = terms.get("receipts")
    if is_table(arguments["receipts"]):
        open_orders = tables.read_open_orders(arguments["receipts"], demand, file_format_of(terms))
        arguments["receipts"] = _arrivals(open_orders, demand, history)
    elif ongoing and np.nansum(demand.columns.get("receipts", np.zeros((1, 1)))[:, :history]):
        note(
            "took the receipts before the first planned period as delivered; "
            f"list overdue ones in a table of their own, with {option('receipts')}"
        )
    return build_problem(
        demand,
        arguments,
        item_table,
        history=history,
        ongoing=ongoing,
        columns=columns,
        season_length=terms.get("season_length"),
        periods_per_year=terms.get("periods_per_year"),
    )


def load_items(demand: Demand, keywords: Sources, request: ItemRequest) -> ItemTable:
    sources = _several(keywords.get("items"))
    if not sources:
        return ItemTable(demand)
    return tables.read_item_table(sources, demand, file_format_of(keywords), request)


def input_files(demand: Demand, keywords: Sources) -> list[str]:
    """The paths among a call's inputs."""
    sources = [demand.source, *_several(keywords.get("items")), keywords.get("receipts")]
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


def _arrivals(orders: OpenOrders, demand: Demand, first: int) -> Matrix:
    """What arrives, as items x periods. An order that was due before period `first` arrives in it."""
    if overdue := int((orders.due < first).sum()):
        note(f"took {counted(overdue, 'overdue order')} to arrive in the first planned period")
    kept = orders.due < demand.periods
    if not kept.all():
        note(f"skipped {counted(int((~kept).sum()), 'order')} due after the last period")
    receipts = np.zeros(demand.values.shape)
    due = np.clip(orders.due[kept], first, demand.periods - 1)
    np.add.at(receipts, (orders.rows[kept], due), orders.quantities[kept])
    return receipts
