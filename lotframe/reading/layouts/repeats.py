"""Makes one value of the values in an item's rows, where it is listed by bin, batch or location."""

from collections.abc import Collection, Mapping

import numpy as np

from lotframe.model.arrays import Integers, Vector
from lotframe.reading.cells.table import Table


def one_for_each(
    table: Table,
    item_of: Integers,
    values: Mapping[str, Vector],
    columns: Mapping[str, int],
    added: Collection[str],
) -> dict[str, Vector]:
    """Each term by item. The terms that are `added` add up, and the others must agree."""
    count = int(item_of.max(initial=-1)) + 1
    if count == len(item_of):
        return dict(values)
    combined = {}
    for role, value in values.items():
        known = ~np.isnan(value)
        result = np.full(count, np.nan)
        result[item_of[known]] = value[known]
        if role in added:
            sums = np.bincount(item_of[known], value[known], count)
            result = np.where(np.isnan(result), np.nan, sums)
        else:
            differing = np.isin(item_of, item_of[known & (value != result[item_of])])
            column = columns[role] if role in columns else _lead_time_column(columns)
            table.refuse(table.rows[differing & known], column, "differs between the rows of one item")
        combined[role] = result
    return combined


def refuse_repeats(table: Table, item_of: Integers, column: int) -> None:
    repeats = np.bincount(item_of)[item_of] > 1
    table.refuse(table.rows[repeats], column, "is listed more than once")


def _lead_time_column(columns: Mapping[str, int]) -> int:
    """The lead time may come from a column of days, weeks or months."""
    return next(column for role, column in columns.items() if role.startswith("lead_time"))
