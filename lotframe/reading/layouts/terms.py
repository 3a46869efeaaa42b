"""Reads the columns of costs, stock and order rules, in whichever table they stand."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lotframe.errors import InputError
from lotframe.model.arrays import Matrix, Vector
from lotframe.model.calendar import Calendar, Dated
from lotframe.model.terms import COST_TERMS, FLOW_TERMS, ITEM_TERMS
from lotframe.reading import journal
from lotframe.reading.cells.numbers import read_numbers
from lotframe.reading.cells.table import Table
from lotframe.reading.journal import Journal, Verdict, note
from lotframe.reading.roles.casting import Cast

SHORTAGE_ROLES = ("shortage_cost", "service_level")
_DAYS = {"lead_time_days": 1.0, "lead_time_weeks": 7.0, "lead_time_months": 365 / 12}
ITEM_ROLES = tuple(role for role in (*COST_TERMS, *ITEM_TERMS, *_DAYS) if role not in SHORTAGE_ROLES)

_LONG_LEAD_TIME_DAYS = 180


class Figures(NamedTuple):
    demand: Matrix
    """Rows x the columns of demand."""
    terms: dict[str, Vector]
    """Each term's value in each row, and NaN where blank."""


def give_terms(cast: Cast, roles: Iterable[str]) -> dict[str, int]:
    """The column of each of these roles that the table has."""
    wanted = [role for role in roles if cast.give(role) is not None]
    lead_times = [role for role in ("lead_time", *_DAYS) if role in wanted]
    certain = [role for role in lead_times if is_certain(cast, role)]
    named = [role for role in lead_times if cast.is_named(role)]
    for role in lead_times:
        if role not in (named or certain or lead_times):
            cast.withdraw(role, "another column gives the lead time")
    return {role: cast.roles[role] for role in wanted if role in cast.roles}


def is_certain(cast: Cast, role: str) -> bool:
    """Whether a role's column was named by the user, or has a usual heading."""
    return cast.is_named(role) or cast.scales.is_spelled(cast.roles[role], role)


def give_if_readable(cast: Cast, table: Table, roles: Iterable[str]) -> dict[str, int]:
    """For columns that are only of use to some calls, and so must not get the table refused."""
    terms = {}
    for role in roles:
        candidates = cast.candidates(role)
        try:
            with journal.keeping(Journal(table.kind)):
                if candidates:
                    _read_terms(table, {role: candidates[0].column}, [], ())
                    cast.give(role)
        except InputError:
            continue
        if role in cast.roles:
            terms[role] = cast.roles[role]
    return terms


def read_figures(
    cast: Cast,
    table: Table,
    terms: Mapping[str, int],
    demand: Sequence[int],
    calendar: Calendar,
    signed: Collection[str] = (),
) -> Figures:
    """The columns of `demand` and of `terms`. Stock may be negative, and so may the `signed` terms."""
    figures = _read_terms(table, terms, demand, signed)
    values = figures.terms
    if "lead_time" in values:
        _tell_of_lead_time(cast, values["lead_time"], calendar)
    for role in [role for role in _DAYS if role in values]:
        _turn_into_periods(cast, role, values, calendar)
    _tell_of_levels(cast, terms)
    return figures


def _turn_into_periods(cast: Cast, role: str, values: dict[str, Vector], calendar: Calendar) -> None:
    """Replaces a lead time in days, weeks or months among `values` by one in periods."""
    column = cast.roles[role]
    where = f"{cast.table.name}, {cast.table.listed([column])}"
    lead_times = values.pop(role)
    if "lead_time" in values:
        advice = f"{cast.choices(role, [None])} leaves this one out"
        raise InputError(f"{where}: another column gives the lead time too; {advice}")
    if calendar.periods_per_year is not None:
        values["lead_time"] = np.ceil(lead_times * _DAYS[role] * calendar.periods_per_year / 365 - 1e-9)
        note(f"{where}: rounded up to whole periods")
        return
    advice = f"If it counts periods, give {cast.choices('lead_time', [column])}"
    if is_certain(cast, role):
        raise InputError(f"{where}: the periods have no dates, so give the lead time in periods. {advice}")
    journal.current().verdicts[column] = Verdict(None, "the periods have no dates to count it in")
    note(f"{where}: ignored, because the periods have no dates. {advice}")


def _read_terms(
    table: Table, terms: Mapping[str, int], demand: Sequence[int], signed: Collection[str]
) -> Figures:
    def columns_of(*roles: str) -> list[int]:
        return [terms[role] for role in roles if role in terms]

    if not demand and not terms:
        return Figures(np.zeros((len(table.rows), 0)), {})
    table.refuse_merged([*demand, *columns_of(*FLOW_TERMS, "on_hand")])
    numbers = read_numbers(
        table,
        [*demand, *terms.values()],
        demand=demand,
        signed=columns_of("on_hand", *signed),
        percent=columns_of("holding_rate", "service_level"),
    )
    values = dict(zip(terms, numbers[:, len(demand) :].T, strict=True))
    if "holding_rate" in terms and "%" in table.headings[terms["holding_rate"]]:
        values["holding_rate"] = _from_percent(table, terms["holding_rate"], values["holding_rate"])
    if "service_level" in terms:
        levels = values["service_level"]
        table.refuse(table.rows[levels > 100], terms["service_level"], "is above 100%")
        in_percent = table.column(terms["service_level"]).str.ends_with("%").fill_null(False).to_numpy()
        values["service_level"] = np.where((levels > 1) & ~in_percent, levels / 100, levels)
    return Figures(numbers[:, : len(demand)], values)


def _from_percent(table: Table, column: int, rates: Vector) -> Vector:
    """Under such a heading 20 is 20%. But a spreadsheet stores the 20% that it shows as 0.2."""
    bare = ~table.column(column).str.ends_with("%").fill_null(True).to_numpy()
    shares = np.where(bare & (rates[bare] >= 1).any(), rates / 100, rates)
    if bare.any():
        row = int(bare.argmax())
        where = f"{table.name}, {table.listed([column])}"
        note(f"{where}: read {rates[row]:g} as {100 * shares[row]:g}% of the unit cost a year")
    return shares


def _tell_of_lead_time(cast: Cast, periods: Vector, calendar: Calendar) -> None:
    """A lead time counts in periods, but most systems keep it in days."""
    if cast.is_named("lead_time") or not isinstance(calendar, Dated) or calendar.describe() == "day":
        return
    column = cast.roles["lead_time"]
    longest = np.nanmax(periods, initial=0)
    is_long = longest * 365 / calendar.periods_per_year > _LONG_LEAD_TIME_DAYS
    is_own_heading = cast.table.headings[column] == "lead_time"
    if longest and not cast.scales.heading(column).says("period") and (is_long or not is_own_heading):
        note(
            f"{cast.table.name}: {cast.table.listed([column])} counts in periods of a {calendar.describe()}, "
            f"and goes up to {longest:g}; if it counts days, give {cast.choices('lead_time_days', [column])}"
        )


def _tell_of_levels(cast: Cast, terms: Mapping[str, int]) -> None:
    """'Min Qty' and 'Max Qty' are order sizes in some systems, and stock levels in others."""
    levels = {"min_order": "reorder_point", "max_order": "order_up_to"}
    vague = [
        role
        for role in levels
        if role in terms
        and not cast.is_named(role)
        and not cast.scales.heading(terms[role]).says("order", "moq", "size", "bin")
    ]
    if vague:
        columns = cast.table.listed([terms[role] for role in vague])
        naming = cast.namings({levels[role]: terms[role] for role in vague})
        note(
            f"{cast.table.name}: took {columns} to limit the size of an order ({', '.join(vague)}); "
            f"for levels of stock, give {naming}"
        )
