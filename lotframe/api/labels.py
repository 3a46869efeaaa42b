"""Lines up a keyword that comes as a dictionary or a pandas Series with the demand's items or periods."""

from collections.abc import Mapping
from typing import Any

from lotframe.errors import InputError, listing
from lotframe.model.demand import Demand
from lotframe.model.terms import ITEM_TERMS
from lotframe.tables.format import FileFormat
from lotframe.tables.recognising import is_pandas_series, is_table


def aligned(value: Any, name: str, demand: Demand) -> Any:
    """By label if `value` has labels. Otherwise it is returned as it is, to go by position."""
    if not (isinstance(value, Mapping) or is_pandas_series(value)):
        if is_table(value):
            raise InputError(
                f"{name} cannot be a file or frame: make it a column of `items` or of the demand"
            )
        return value
    by_label = {_label(key): number for key, number in value.items()}
    rows = range(len(demand.items))
    keys = [demand.name(row) if demand.name(row) in by_label else demand.items[row] for row in rows]
    missing = [repr(key) for key in keys if key not in by_label]
    # Item codes that are numbers make an index that looks like a count, but does not start like one.
    if not is_table(value) and (missing or "0" in by_label.keys() - set(keys) or demand.single):
        return value
    if len(by_label) < len(value):
        raise InputError(f"{name} has a label more than once")
    if not missing and not (demand.single and len(value) > 1):
        return [by_label[key] for key in keys] if name in ITEM_TERMS else [[by_label[key]] for key in keys]
    if name not in ITEM_TERMS and (by_period := _by_period(value, name, demand)):
        return [by_period]
    lack = f"for item {listing(missing)}" if missing else "that fits"
    periods = "" if name in ITEM_TERMS else ", nor one for each period"
    raise InputError(f"{name} has no label {lack}{periods}; an array would go by position")


def _label(key: object) -> str:
    """As `Demand.name` writes an item, or an item and its location."""
    return " @ ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _by_period(value: Any, name: str, demand: Demand) -> list[Any] | None:
    """A number for each period, and for any that follow, if the labels name them all."""
    from lotframe.tables.reading import locate_periods

    try:
        places = locate_periods(list(value.keys()), demand.calendar, FileFormat(), name).tolist()
    except InputError:
        return None
    numbers = dict(zip(places, (number for _, number in value.items()), strict=True))
    periods = range(max(demand.periods, max(places, default=0) + 1 if name == "forecast" else 0))
    complete = len(numbers) == len(places) and all(period in numbers for period in periods)
    return [numbers[period] for period in periods] if complete else None
