"""Reads the columns of costs, stock and order rules, in whichever table they stand."""

from collections.abc import Iterable, Sequence

import numpy as np

from lotframe.errors import InputError, note
from lotframe.model.arrays import Matrix, Vector
from lotframe.model.calendar import Calendar
from lotframe.model.terms import COST_TERMS, FLOW_TERMS, ITEM_TERMS
from lotframe.reading.numbers import read_numbers
from lotframe.reading.table import Table

_DAYS = {"lead_time_days": 1.0, "lead_time_weeks": 7.0, "lead_time_months": 365 / 12}

ITEM_ROLES = (*COST_TERMS, *ITEM_TERMS, *_DAYS)


def find_terms(table: Table, roles: Iterable[str], taken: Iterable[int | None]) -> dict[str, int]:
    """The column of each of these roles that the table has."""
    found = {role: table.find(role, taken=taken) for role in roles}
    return {role: column for role, column in found.items() if column is not None}


def read_figures(
    table: Table, terms: dict[str, int], demand: Sequence[int], calendar: Calendar
) -> tuple[Matrix, dict[str, Vector]]:
    """Rows x `demand` columns, and each term's value in each row."""
    table.refuse_merged([*demand, *(terms[role] for role in (*FLOW_TERMS, "on_hand") if role in terms)])
    rates = [column for role, column in terms.items() if role == "holding_rate"]
    levels = [column for role, column in terms.items() if role == "service_level"]
    numbers = read_numbers(table, [*demand, *terms.values()], demand=demand, percent=rates + levels)
    values = dict(zip(terms, numbers[:, len(demand) :].T, strict=True))
    if levels:
        level = values["service_level"]
        values["service_level"] = np.where(level > 1, level / 100, level)
    if rates and "%" in table.headings[rates[0]]:
        values["holding_rate"] = _from_percent(table, rates[0], values["holding_rate"])
    for role in _DAYS.keys() & values.keys():
        where = f"{table.name}, {table.listed([terms[role]])}"
        if calendar.periods_per_year is None or "lead_time" in values:
            raise InputError(f"{where}: give the lead time in periods, in one column called lead_time")
        values["lead_time"] = np.ceil(values.pop(role) * _DAYS[role] * calendar.periods_per_year / 365 - 1e-9)
        note(f"{where}: rounded up to whole periods")
    return numbers[:, : len(demand)], values


def _from_percent(table: Table, column: int, rates: Vector) -> Vector:
    """Under such a heading 20 is 20%. But a spreadsheet stores the 20% that it shows as 0.2."""
    bare = ~table.column(column).str.ends_with("%").fill_null(True).to_numpy()
    shares = np.where(bare & (rates[bare] >= 1).any(), rates / 100, rates)
    for row in np.flatnonzero(bare)[:1]:
        where = f"{table.name}, {table.listed([column])}"
        note(f"{where}: read {rates[row]:g} as {100 * shares[row]:g}% of the unit cost a year")
    return shares
