"""Lines up a keyword that comes as a dictionary or a pandas Series with the demand's items or periods."""

from collections.abc import Mapping
from typing import Any

from lotframe.errors import InputError, listing
from lotframe.model.demand import Demand
from lotframe.model.terms import ITEM_TERMS
from lotframe.reading.file_format import FileFormat
from lotframe.reading.recognising import by_position, counts_from_zero, is_pandas_series, is_table


def aligned(value: Any, name: str, demand: Demand) -> Any:
    """By label if `value` has labels. Otherwise it is returned as it is, to go by position."""
    if not (isinstance(value, Mapping) or is_pandas_series(value)):
        if is_table(value):
            raise InputError(
                f"{name} cannot be a file or frame: make it a column of `items` or of the demand"
            )
        return value
    if not (is_table(value) or _lists_the_items(value, demand)):
        return by_position(value, name)
    if len(set(map(_label, value.keys()))) < len(value):
        raise InputError(f"{name} has a label more than once")
    from lotframe.reading.headings import role_of
    from lotframe.reading.keys import UNNAMED

    by_item, missing = _by_item(value, demand)
    by_period = None if name in ITEM_TERMS else _by_period(value, name, demand)
    role = role_of(str(value.index.name)) if is_pandas_series(value) else None
    lone = demand.items == [UNNAMED]
    if by_period and (missing or lone or role == "period"):
        return [by_period]
    if by_period and role != "item":
        raise InputError(f"the labels of {name} fit both the items and the periods; give an array instead")
    if missing or (lone and len(value) > 1):
        periods = "" if name in ITEM_TERMS else ", nor one for each period"
        lack = f"item {listing(missing)}" if missing else "the one item"
        raise InputError(f"{name} has no label for {lack}{periods}; an array would go by position")
    return by_item if name in ITEM_TERMS else [[number] for number in by_item]


def _lists_the_items(series: Any, demand: Demand) -> bool:
    """Whether an index that looks like row numbers holds item codes."""
    items = len(demand.items)
    # A plain count of more than the items includes codes such as 1 and 2 only by chance.
    if items == 1 or (len(series) > items and counts_from_zero(series.index)):
        return False
    _, missing = _by_item(series, demand)
    return not missing


def _by_item(value: Any, demand: Demand) -> tuple[list[Any], list[str]]:
    """A number for each item, and the items that have none."""
    numbers = {_label(key): number for key, number in value.items()}
    rows = range(len(demand.items))
    keys = [demand.name(row) if demand.name(row) in numbers else demand.items[row] for row in rows]
    return [numbers.get(key) for key in keys], [repr(key) for key in keys if key not in numbers]


def _label(key: object) -> str:
    """As `Demand.name` writes an item, or an item and its location."""
    return " @ ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _by_period(value: Any, name: str, demand: Demand) -> list[Any] | None:
    """A number for each period, and for any that follow, if the labels name them all."""
    from lotframe.reading.periods import locate_periods

    try:
        places = locate_periods(list(value.keys()), demand.calendar, FileFormat(), name).tolist()
    except InputError:
        return None
    numbers = dict(zip(places, (number for _, number in value.items()), strict=True))
    periods = range(max(demand.periods, max(places, default=0) + 1 if name == "forecast" else 0))
    complete = len(numbers) == len(places) and all(period in numbers for period in periods)
    return [numbers[period] for period in periods] if complete else None
