"""Reads numbers with either decimal mark, and refuses to guess between them."""

from collections.abc import Collection, Sequence

import numpy as np
import polars as pl

from lotframe.errors import InputError, note
from lotframe.model.arrays import Matrix
from lotframe.model.checks import fault_of
from lotframe.model.limits import MAX_VALUE
from lotframe.reading.headings import CURRENCY, role_of
from lotframe.reading.table import Table


def _grammar(decimal: str, thousands: str) -> str:
    threes = rf"[1-9]\d{{0,2}}(([{thousands}]\d{{3}})+|( \d{{3}})+)"
    lakhs = rf"[1-9]\d?([{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return rf"^[-+]?(({threes}|{lakhs}|\d+)([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?$"


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def read_numbers(
    table: Table, columns: Sequence[int], *, demand: Collection[int] = (), percent: Collection[int] = ()
) -> Matrix:
    """The body's rows x `columns`, NaN where blank. All of them together settle the decimal mark.

    The `demand` columns may be negative if the format says what to do with returns, and the `percent` columns
    may hold percentages.
    """
    cells = table.grid.block(table.rows, columns)
    shape = len(columns), len(table.rows)
    values = cells.cast(pl.Float64, strict=False)
    point_is_decimal = table.format.decimal != "," and table.grid.delimiter in (None, ",")
    if values.null_count() > cells.null_count() or (
        not point_is_decimal and cells.str.contains(".", literal=True).any()
    ):
        values = _spelled_out(table, cells)
        if demand and table.grid.block(table.rows[:100], list(demand)[:100]).str.contains(CURRENCY).any():
            note(f"{table.name}: the demand is in money; --demand-column can name a column of quantities")
        in_percent = cells.str.ends_with("%").fill_null(False).to_numpy().reshape(shape)
        misplaced = in_percent & ~np.isin(columns, list(percent))[:, None]
        values = values.scatter(np.flatnonzero(misplaced), None)

    numbers = values.to_numpy().reshape(shape)
    signed = np.isin(columns, list(demand))[:, None]
    least = np.where(signed & (table.format.returns is not None), -MAX_VALUE, 0.0)
    stock = np.array([role_of(table.headings[column]) == "on_hand" for column in columns])
    least = np.where(stock[:, None], -MAX_VALUE, least)
    wrong = cells.is_not_null().to_numpy().reshape(shape) & ~((numbers >= least) & (numbers <= MAX_VALUE))
    if wrong.any():
        places, rows = np.nonzero(wrong)
        found, of_demand = numbers[wrong], signed[places, 0]
        table.refuse(table.rows[rows], np.asarray(columns)[places], lambda k: _fault(found[k], of_demand[k]))
    return numbers.T


def _fault(value: float, of_demand: bool) -> str:
    if np.isnan(value):
        return "is not a number"
    if of_demand and -MAX_VALUE <= value < 0:
        return "is negative; for returns, give --returns net or --returns zero"
    return f"is {fault_of(value)}"


def _spelled_out(table: Table, cells: pl.Series) -> pl.Series:
    """The slow way, on the distinct cells alone."""
    distinct = cells.drop_nulls().unique(maintain_order=True)
    text = (
        distinct.str.replace_all("[\u00a0\u202f\u2009'\u2019]", " ")
        .str.replace_all("[\u2212\u2013\u2014]", "-")
        .str.replace_all(rf"\s*({CURRENCY}|%)\s*", "")
        .str.strip_chars()
        .str.replace(r"^\((.+)\)$", "-$1")
        .str.replace(r"^([\d., ]+)-$", "-$1")
    )
    if (text == "-").any():
        note(f"{table.name}: read a lone dash as 0")
        text = text.replace("-", "0")
    fits = {mark: text.str.contains(grammar) for mark, grammar in _GRAMMARS.items()}
    mark = _decimal_mark(table, text, fits)
    digits = text.str.replace_all("[ ,]" if mark == "." else "[ .]", "").str.replace(",", ".", literal=True)
    values = digits.cast(pl.Float64, strict=False)
    values = values.set(~fits[mark] & values.is_finite().fill_null(True), None)
    values /= pl.Series(np.where(distinct.str.ends_with("%").to_numpy(), 100.0, 1.0))
    return cells.replace_strict(distinct, values, default=None, return_dtype=pl.Float64)


def _decimal_mark(table: Table, text: pl.Series, fits: dict[str, pl.Series]) -> str:
    if table.format.decimal and (table.grid.delimiter or (fits[","] & text.str.contains(",")).any()):
        return table.format.decimal
    points, commas = (fits["."] & ~fits[","]).sum(), (fits[","] & ~fits["."]).sum()
    if points or commas:
        return "." if points >= commas else ","
    either = text.filter(fits["."] & fits[","] & text.str.contains("[.,]"))
    # Only files with semicolons come from places where 1.234 is likely to mean a thousand and more.
    doubtful = either if table.grid.delimiter == ";" else either.filter(either.str.contains(","))
    if len(doubtful):
        raise InputError(
            f"{table.name}: {doubtful[0]!r} is ambiguous, as its mark could set off decimals or thousands; "
            "name the decimal mark with --decimal . or --decimal ,"
        )
    if len(either) and table.grid.delimiter not in (None, ","):
        note(f"{table.name}: read the point in {either[0]!r} as a decimal mark; if not, give --decimal ,")
    return "."
