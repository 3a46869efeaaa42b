"""Finds the demand's items in a second table."""

from typing import NamedTuple

from lotframe.errors import InputError
from lotframe.model.demand import Demand
from lotframe.reading.headings import plain
from lotframe.reading.keys import UNNAMED, Keys, identity
from lotframe.reading.table import Table


class KeyColumns(NamedTuple):
    item: int | None
    location: int | None

    @property
    def found(self) -> list[int]:
        return [column for column in self if column is not None]


def find_column(table: Table, role: str) -> int | None:
    """A heading that the user named for the demand holds here too, if this table has it."""
    chosen = getattr(table.format, f"{role}_column")
    return table.find(
        role, chosen if chosen and plain(chosen) in map(plain, table.headings.values()) else None
    )


def key_columns(table: Table, demand: Demand) -> KeyColumns:
    item = find_column(table, "item")
    first = min(table.headings)
    if item is None and not table.headings[first]:
        item = first
    if item is None and len(set(demand.items)) > 1:
        raise InputError(
            f"{table.name} has no item among its {table.listed(list(table.headings))}; see --item-column"
        )
    return KeyColumns(item, None if demand.locations is None else find_column(table, "location"))


def match(keys: Keys, demand: Demand) -> list[int]:
    """For each of the demand's items, its place among `keys`, or -1."""
    # One series without a name goes with the one item of the other table.
    unnamed = {UNNAMED} in (set(keys.items), set(demand.items)) and len({*keys.items}) == len(
        {*demand.items}
    ) == 1
    placed = keys.locations is not None and demand.locations is not None

    def identities(table: Keys | Demand) -> list[tuple[str, str]]:
        locations = table.locations if placed and table.locations else [""] * len(table.items)
        pairs = zip(table.items, locations, strict=True)
        return [("" if unnamed else identity(item), identity(location)) for item, location in pairs]

    places = {key: place for place, key in enumerate(identities(keys))}
    return [places.get(key, -1) for key in identities(demand)]
