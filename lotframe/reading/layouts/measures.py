"""Reads headings that name a period and what is measured in it, such as 'Jan Qty' beside 'Jan Value'."""

import re
from typing import NamedTuple

from attrs import evolve

from lotframe.reading import journal
from lotframe.reading.cells.dates import is_date, month_of
from lotframe.reading.cells.table import Table
from lotframe.reading.file_format import named_columns, setting
from lotframe.reading.journal import Refusal, Verdict, note
from lotframe.reading.vocabulary.headings import read_heading
from lotframe.reading.vocabulary.signs import LEAST_WEIGHT, role_in
from lotframe.reading.vocabulary.words import plain

_SEARCHED_COLUMNS = 100
_MOST_WORDS = 8
_LEAD = 1.0
_EDGES = " _-:|()[]"
_MEASURED = (
    "quantity",
    "demand",
    "sales",
    "volume",
    "count",
    "forecast",
    "actual",
    "amount",
    "money",
    "price",
    "cost",
    "currency",
    "stock",
    "onhand",
    "percent",
)


class _Heading(NamedTuple):
    period: str
    measure: str


def with_plain_periods(table: Table) -> Table:
    """With the columns of the demand headed by their periods alone, and without those of other measures."""
    first = list(table.headings.values())[:_SEARCHED_COLUMNS]
    if any(map(_is_period, first)) or len({part.period for part in map(_split, first) if part}) < 2:
        return table
    parts = {column: part for column, text in table.headings.items() if (part := _split(text))}
    named = [one.heading for one in named_columns(table.format) if _is_demand(one.table, one.role)]
    chosen = _chosen(table, list(dict.fromkeys(part.measure for part in parts.values())), named)
    if chosen is None:
        return table
    others = [column for column, part in parts.items() if part.measure != chosen]
    if others:
        why = Verdict(None, f"the demand is under {chosen!r}")
        journal.current().verdicts.update(dict.fromkeys(others, why))
        note(f"{table.name}: took each period's {chosen!r} as the demand, and ignored {table.listed(others)}")
    headings = table.headings | {column: part.period for column, part in parts.items()}
    kept = {column: headings[column] for column in table.besides(others)}
    # The user's choice is carried out, and there is no one column left that it could name.
    entries = [one for one in named_columns(table.format) if not _is_demand(one.table, one.role)]
    columns = [f"{one.table + '.' if one.table else ''}{one.role}={one.heading}" for one in entries]
    return evolve(table, headings=kept, format=evolve(table.format, demand_column=None, column=columns))


def _is_demand(table: str | None, role: str) -> bool:
    return table in (None, "demand") and role in ("demand", "quantity")


def _chosen(table: Table, measures: list[str], named: list[str]) -> str | None:
    """None if no measure can be the demand, or the user has named some other column."""
    if named:
        return next((measure for measure in measures if plain(measure) == plain(named[-1])), None)
    weights = {measure: role_in("demand", "demand").weigh(measure) for measure in measures}
    best = max(measures, key=weights.__getitem__)
    if weights[best] < LEAST_WEIGHT:
        return None
    # 'Sales' beside a quantity is money.
    counts = [measure for measure in measures if read_heading(measure).says("quantity")]
    close = [measure for measure in measures if weights[measure] > weights[best] - _LEAD]
    close = [measure for measure in close if measure in counts] or close
    if len(close) == 1:
        return close[0]
    choices = " or ".join(setting(demand_column=measure) for measure in close)
    raise Refusal(
        f"{table.name}: each period has several figures that could be the demand; choose with {choices}",
        {"demand_column": best},
    )


def _is_period(text: str) -> bool:
    return is_date(text) or month_of(text) is not None


def _split(heading: str) -> _Heading | None:
    """The longest period at either end of a heading, if the rest names a measure."""
    cuts = [gap.start() for gap in re.finditer(r"[\s_:|(\[]+|(?<=\D)-|-(?=\D)", heading)][:_MOST_WORDS]
    ways = [(heading[:cut], heading[cut:]) for cut in reversed(cuts)]
    ways += [(heading[cut:], heading[:cut]) for cut in cuts]
    for period, rest in ways:
        part = _Heading(period.strip(_EDGES).replace("_", " "), rest.strip(_EDGES))
        if _is_period(part.period) and read_heading(part.measure).says_only(*_MEASURED):
            return part
    return None
