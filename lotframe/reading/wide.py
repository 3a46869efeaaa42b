"""Reads demand as a cross table of items and periods, either way round."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from lotframe.errors import InputError, listing, note
from lotframe.model.arrays import FlagMatrix, Integers, Matrix
from lotframe.model.calendar import Numbered
from lotframe.model.limits import check_size
from lotframe.reading.entries import Entries, counted_demand
from lotframe.reading.headings import MENTIONS_TOTAL, form_of, role_of
from lotframe.reading.keys import UNNAMED, read_keys, read_labels, without_clutter
from lotframe.reading.numbers import read_numbers
from lotframe.reading.periods import Labels, is_period, timeline
from lotframe.reading.table import Table
from lotframe.reading.terms import ITEM_ROLES, find_terms, read_figures
from lotframe.reading.totals import longer_periods, total_periods


def items_in_rows(table: Table, roles: Mapping[str, int]) -> Entries:
    terms = find_terms(table, ITEM_ROLES, roles.values())
    columns = _period_columns(
        table, [c for c in table.headings if c not in {*roles.values(), *terms.values()}]
    )
    table = without_clutter(table, list(roles.values()))
    columns = _without_subtotals(table, columns)
    keys = read_keys(table, roles.get("item"), roles.get("location"))
    if len(keys.items) < len(table.rows):
        repeats = np.bincount(keys.of_rows)[keys.of_rows] > 1
        table.refuse(table.rows[repeats], roles.get("item", columns[0]), "is listed more than once")

    def refuse(wrong: list[int], fault: str) -> None:
        table.refuse([table.header] * len(wrong), [columns[k] for k in wrong], fault)

    calendar, indices = timeline(
        Labels([table.headings[c] for c in columns], table.name, "", refuse), table.format
    )
    if not table.format.bucket:
        refuse(
            np.flatnonzero(np.bincount(indices)[indices] > 1).tolist(), "names a period twice; see --bucket"
        )
    numbers, values = read_figures(table, terms, columns, calendar)
    per_item = {role: value[:, None] for role, value in values.items()}
    return Entries(keys.items, keys.locations, calendar, *_by_period(table, numbers, indices), per_item)


def items_in_columns(table: Table, roles: Mapping[str, int]) -> Entries:
    others = [column for column in table.headings if column not in roles.values()]
    columns = [c for c in others if table.headings[c] and role_of(table.headings[c]) != "period"]
    if len(columns) < len(others):
        table.ignore(sorted(set(others) - set(columns)))
    items = [table.headings[column] for column in columns]
    if twice := [item for item, count in Counter(items).items() if count > 1]:
        raise InputError(
            f"{table.name}: more than one column is headed {listing([repr(item) for item in twice])}"
        )
    table = without_clutter(table, [roles["period"]], roles["period"])
    if not columns or not len(table.rows):
        raise InputError(f"{table.name} holds no demand figures")
    numbers, _ = read_figures(table, {}, columns, Numbered())
    totals = total_periods(table.column(roles["period"]).fill_null("").to_list(), numbers)
    table, numbers = table.without(totals, "a total"), numbers[~totals]
    labels, places = read_labels(table, roles["period"], roles.get("year"))
    calendar, indices = timeline(labels, table.format)
    if len(np.unique(indices)) < len(places):
        note(f"{table.name}: added up the rows of the same period")
    return Entries(items or [UNNAMED], None, calendar, *_by_period(table, numbers.T, indices[places]), {})


def _period_columns(table: Table, columns: list[int]) -> list[int]:
    """Leaves out totals, and what stands before the first period or after the last."""
    candidates = [
        c for c in columns if table.headings[c] and not re.search(MENTIONS_TOTAL, table.headings[c])
    ]
    shapes = [shape_of(table.headings[column]) for column in candidates]
    usual, count = Counter(filter(None, shapes)).most_common(1)[0] if any(shapes) else ("", 0)
    if count > 1 or usual == "period":
        # A heading with digits beside the periods may be a mistyped one, so it stays and is refused.
        alike = [
            k
            for k, c in enumerate(candidates)
            if shapes[k] == usual or re.search(r"\d\W+\w*\d", table.headings[c])
        ]
    else:
        alike = [k for k, column in enumerate(candidates) if table.looks_numeric(column)]
    if not alike:
        raise InputError(f"{table.name} has no column of demand; name it with --demand-column")
    kept = candidates[alike[0] : alike[-1] + 1]
    table.ignore(sorted(set(columns) - set(kept)))
    return kept


def _without_subtotals(table: Table, columns: list[int]) -> list[int]:
    headings = [table.headings[column] for column in columns]
    if not longer_periods(headings).any():
        return columns
    totals = total_periods(headings, read_numbers(table, columns, demand=columns).T)
    if totals.any():
        note(f"{table.name}: skipped the totals in {table.listed(np.compress(totals, columns).tolist())}")
    return [column for column, total in zip(columns, totals, strict=True) if not total]


def shape_of(heading: str) -> str:
    """The same for the headings of one series of periods, and empty for a plain word."""
    if is_period(heading):
        return "period"
    return form_of(heading) if re.search(r"\d", heading) else ""


def _by_period(table: Table, numbers: Matrix, indices: Integers) -> tuple[Matrix, FlagMatrix, FlagMatrix]:
    shape = len(numbers), int(indices.max()) + 1
    check_size(*shape)
    demand, filled, present = np.zeros(shape), np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
    values, known = counted_demand(table, numbers), ~np.isnan(numbers)
    for column, index in enumerate(indices.tolist()):
        demand[:, index] += values[:, column]
        filled[:, index] |= known[:, column]
    present[:, indices] = True
    return demand, filled, present
