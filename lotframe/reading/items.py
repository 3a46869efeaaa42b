"""Reads the tables with a row for each item, and lines them up with the demand."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from attrs import evolve

from lotframe.errors import InputError, counted, listing, unknown
from lotframe.model.arrays import Flags, Integers, Vector, locked
from lotframe.model.demand import UNNAMED, Demand
from lotframe.model.item_table import ItemRequest, ItemTable
from lotframe.model.limits import check_size
from lotframe.model.terms import COST_TERMS, FLOW_TERMS, ITEM_TERMS
from lotframe.reading import journal
from lotframe.reading.attempts import read_table
from lotframe.reading.cells.keys import Keys, identity, read_keys
from lotframe.reading.cells.table import Table
from lotframe.reading.file_format import FileFormat, named_columns
from lotframe.reading.journal import Verdict, note
from lotframe.reading.layouts.clutter import without_clutter
from lotframe.reading.layouts.matching import cast_beside, give_keys, match
from lotframe.reading.layouts.repeats import one_for_each, refuse_repeats
from lotframe.reading.layouts.terms import ITEM_ROLES, SHORTAGE_ROLES, give_terms, read_figures
from lotframe.reading.roles.casting import Cast
from lotframe.reading.vocabulary.words import TOTAL, plain

_Texts = list[str | None]


class _ItemFile(NamedTuple):
    """What one table says, with a value for each of its items."""

    name: str
    headings: list[str]
    keys: Keys
    values: dict[str, Vector]
    carried: dict[str, _Texts]
    groups: _Texts | None


def read_item_table(
    sources: Sequence[object], demand: Demand, file_format: FileFormat, request: ItemRequest
) -> ItemTable:
    """Where several tables give the same term for an item, the last one holds."""
    files = [
        read_table(source, "items", file_format, lambda table: _read_file(table, demand, request))
        for source in sources
    ]
    _check_headings_exist(files, demand, file_format, request)
    sold = len(demand.items)
    if request.unsold != "none":
        demand = _with_unsold(demand, files, request.unsold)
    places = [match(file.keys, demand) for file in files]
    _tell_of_unmatched(files, places, demand, sold, request)

    values = _joined_values(files, places)
    own_terms = {*ITEM_ROLES, *SHORTAGE_ROLES * request.shortages}
    carried = {
        heading: [file.carried.get(heading) for file in files] for file in files for heading in file.carried
    }
    order = [plain(heading) for heading in request.carried]
    return ItemTable(
        demand,
        {role: value[:, None] for role, value in values.items() if role in own_terms},
        {name: values[name] for name in request.numbers if name in values},
        {
            heading: _joined_texts(carried[heading], places) or []
            for heading in sorted(carried, key=lambda heading: order.index(plain(heading)))
        },
        _joined_texts([file.groups for file in files], places),
    )


def _read_file(table: Table, demand: Demand, request: ItemRequest) -> _ItemFile:
    cast = cast_beside(table, demand, request.numbers)
    give_keys(cast, demand)
    terms = give_terms(cast, [*ITEM_ROLES, *SHORTAGE_ROLES * request.shortages, *request.numbers])
    cast.give("group")
    cast.give("bin")
    carried = [column for heading in request.carried for column in table.headed(heading)[:1]]
    for column in carried:
        journal.current().verdicts.setdefault(column, Verdict("carried", "it goes into the order list"))
    _close(cast, terms, carried, request)

    table = _without_totals(without_clutter(table, cast.roles), cast.roles, demand)
    keys = read_keys(table, cast.roles)
    values = read_figures(cast, table, terms, [], demand.calendar, signed=request.numbers).terms
    added = _added_terms(cast, table, keys, values)
    return _ItemFile(
        table.name,
        list(table.headings.values()),
        keys,
        one_for_each(table, keys.of_rows, values, terms, added),
        {table.headings[column]: _texts(table, column, keys) for column in carried},
        _texts(table, cast.roles["group"], keys) if "group" in cast.roles else None,
    )


def _close(cast: Cast, terms: Mapping[str, int], carried: list[int], request: ItemRequest) -> None:
    table = cast.table
    known = ", ".join((*COST_TERMS, *ITEM_TERMS))
    unasked = [role for role in (*SHORTAGE_ROLES, "reorder_point", "order_up_to") if cast.candidates(role)]
    if not len(table.rows) or not (terms or carried or unasked or "group" in cast.roles):
        raise InputError(f"{table.name} needs a row for each item, and at least one of the columns {known}")
    unused = table.besides([*cast.roles.values(), *carried])
    has_numbers = any(cast.scales.content(column).kind == "numbers" for column in unused[:50])
    cast.close(carried, f"; the known ones are {known}" if has_numbers and not unasked else "")


def _without_totals(table: Table, roles: Mapping[str, int], demand: Demand) -> Table:
    if "item" not in roles:
        return table
    names = table.column(roles["item"])
    totals = names.str.contains(TOTAL) & ~names.is_in(list(demand.items))
    return table.without(totals.fill_null(False).to_numpy(), "a total", counts=False)


def _added_terms(cast: Cast, table: Table, keys: Keys, values: Mapping[str, Vector]) -> tuple[str, ...]:
    """The terms that add up over an item's rows. It may repeat only for stock in several places."""
    if len(keys.items) == len(table.rows):
        return ()
    locations = [] if "location" in cast.roles else [one.column for one in cast.weighed("location")[:1]]
    bins = [one.column for one in cast.weighed("bin")] + [
        cast.roles[role] for role in cast.roles if role == "bin"
    ]
    stock = [role for role in ("on_hand", "safety_stock") if role in values]
    places = (locations + bins) or _unknown_places(cast, table, keys, values)
    if not stock or not places:
        refuse_repeats(table, keys.of_rows, cast.roles.get("item", min(table.headings)))
    frame = pl.DataFrame({"item": keys.of_rows} | {str(c): table.column(c) for c in table.headings})
    table.refuse(
        table.rows[frame.is_duplicated().to_numpy()], places[0], "is listed more than once for its item"
    )
    if not bins:
        # Without bins, a location that repeats is a second supplier or a later count, not more stock.
        repeats = frame.select("item", *map(str, places)).is_duplicated().to_numpy()
        table.refuse(table.rows[repeats], places[0], "is listed more than once for its item")
    added = tuple(role for role in stock if role == "on_hand" or (locations and not bins))
    note(
        f"{table.name}: added up the {' and '.join(added) or 'rows'} of each item over {table.listed(places)}"
    )
    return added


def _unknown_places(cast: Cast, table: Table, keys: Keys, values: Mapping[str, Vector]) -> list[int]:
    """Under a heading that says nothing, a column may be the bin if the stock differs along with it."""
    if "on_hand" not in values:
        return []
    stocks = pl.DataFrame({"item": keys.of_rows, "stock": values["on_hand"]})
    others = table.besides(cast.roles.values())[:50]
    if stocks.n_unique() == len(keys.items) or any(cast.scales.content(c).kind == "dates" for c in others):
        return []
    return [
        c for c in others if not cast.scales.heading(c).meanings and cast.scales.content(c).kind == "text"
    ]


def _texts(table: Table, column: int, keys: Keys) -> _Texts:
    """Each item's first cell that is filled."""
    cells = pl.DataFrame({"item": keys.of_rows, "text": table.column(column)})
    firsts = cells.group_by("item", maintain_order=True).agg(pl.col("text").drop_nulls().first())
    return firsts["text"].to_list()


def _check_headings_exist(
    files: Sequence[_ItemFile], demand: Demand, file_format: FileFormat, request: ItemRequest
) -> None:
    headings = {heading for file in files for heading in file.headings if heading}
    wanted = list(request.carried)
    for entry in named_columns(file_format):
        is_term = entry.role in ITEM_ROLES and not any(entry.role.startswith(name) for name in demand.columns)
        is_letter = entry.heading.isupper() and len(entry.heading) == 1
        if entry.heading and not is_letter and (entry.table == "items" or (entry.table is None and is_term)):
            wanted.append(entry.heading)
    for heading in wanted:
        if plain(heading) not in map(plain, headings):
            raise unknown(f"column of {listing([file.name for file in files])}", heading, headings)


def _with_unsold(demand: Demand, files: Sequence[_ItemFile], which: str) -> Demand:
    """With the items that have no demand but need a plan all the same, for their stock's sake."""
    if demand.patterns is not None or demand.single or set(demand.items) == {UNNAMED}:
        return demand
    strangers = _strangers(demand, files)
    everything = _with_keys(demand, strangers)
    values = _joined_values(files, [match(file.keys, everything) for file in files], quietly=True)
    nothing = np.zeros(len(everything.items))
    on_hand = np.nan_to_num(values.get("on_hand", nothing))
    safety_stock = np.nan_to_num(values.get("safety_stock", nothing))
    wanted = on_hand < safety_stock if which == "short" else (on_hand != 0) | (safety_stock > 0)
    sold = len(demand.items)
    added = [key for key, is_wanted in zip(strangers, wanted[sold:], strict=True) if is_wanted]
    revived = wanted[:sold] & (demand.lengths == 0)
    if added:
        names = listing([repr(item) for item, _ in added])
        note(f"added {counted(len(added), 'item')} that the demand does not have, for their stock: {names}")
    return _extended(demand, added, revived) if added or revived.any() else demand


def _strangers(demand: Demand, files: Sequence[_ItemFile]) -> list[tuple[str, str]]:
    """The items and locations that only the files list."""
    locations = set(demand.locations or [""])
    found: dict[tuple[str, str], tuple[str, str]] = {}
    for file in files:
        if file.keys.locations is None and len(locations) > 1:
            continue
        unmatched = np.setdiff1d(np.arange(len(file.keys.items)), match(file.keys, demand))
        for place in unmatched.tolist():
            item = file.keys.items[place]
            location = min(locations) if file.keys.locations is None else file.keys.locations[place]
            found.setdefault((identity(item), identity(location)), (item, location))
    return list(found.values())


def _with_keys(demand: Demand, added: Sequence[tuple[str, str]]) -> Keys:
    """The demand's items and locations, and then these."""
    items = [*demand.items, *(item for item, _ in added)]
    locations = demand.locations and [*demand.locations, *(location for _, location in added)]
    return Keys(items, locations, np.arange(len(items)))


def _extended(demand: Demand, added: Sequence[tuple[str, str]], revived: Flags) -> Demand:
    """With further items of no demand. Those that are `revived` had no figure, and now last to the end."""
    keys = _with_keys(demand, added)
    check_size(len(keys.items), demand.periods)
    below = (0, len(added)), (0, 0)
    lengths = np.where(revived, demand.periods, demand.lengths)
    return evolve(
        demand,
        items=keys.items,
        locations=keys.locations,
        values=locked(np.pad(demand.values, below)),
        lengths=np.append(lengths, np.full(len(added), demand.periods)),
        columns={
            name: locked(np.pad(column, below, constant_values=0 if name in FLOW_TERMS else np.nan))
            for name, column in demand.columns.items()
        },
        in_stock=None if demand.in_stock is None else np.pad(demand.in_stock, below, constant_values=True),
    )


def _tell_of_unmatched(
    files: Sequence[_ItemFile], places: Sequence[Integers], demand: Demand, sold: int, request: ItemRequest
) -> None:
    nowhere = np.all([found < 0 for found in places], axis=0)
    for file, found in zip(files, places, strict=True):
        if missing := [repr(demand.name(row)) for row in np.flatnonzero(found[:sold] < 0).tolist()]:
            message = f"{file.name} has no row for item {listing(missing)}"
            if request.every_item and nowhere.any():
                raise InputError(message)
            note(f"{message}; the values given for all items apply")
        matched = found[found >= 0]
        if spare := len(file.keys.items) - len(np.unique(matched)):
            note(f"{file.name}: skipped {counted(spare, 'item')} that the demand does not have")
        if "on_hand" in file.values and len(np.unique(matched)) < len(matched):
            note(f"{file.name} has no location, so each of an item's locations starts with all of its stock")


def _joined_values(
    files: Sequence[_ItemFile], places: Sequence[Integers], quietly: bool = False
) -> dict[str, Vector]:
    joined: dict[str, Vector] = {}
    for file, found in zip(files, places, strict=True):
        for role, values in file.values.items():
            own = np.append(values, np.nan)[found]
            before = joined.get(role, own)
            if not quietly and (np.abs(own - before) > 0).any():
                note(f"{file.name}: its {role} overrides that of the items file before it")
            joined[role] = np.where(np.isnan(own), before, own)
    return joined


def _joined_texts(columns: Sequence[_Texts | None], places: Sequence[Integers]) -> _Texts | None:
    joined: _Texts | None = None
    for texts, found in zip(columns, places, strict=True):
        if texts is not None:
            own = [texts[place] if place >= 0 else None for place in found.tolist()]
            joined = [new or old for new, old in zip(own, joined or own, strict=True)]
    return joined
