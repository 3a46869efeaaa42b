"""Tells totals from items and periods that only have such a name, by whether the figures add up."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from lotframe.errors import listing, note
from lotframe.model.arrays import FlagMatrix, Flags, Integers, Matrix
from lotframe.reading.headings import AVERAGE, MENTIONS_TOTAL, TOTAL, form_of

# Totals are often rounded, or taken before their parts were.
_TOLERANCE = 0.01
# How many other totals may lie between a total and the far end of what it adds up, unless that is everything.
_NESTED = 200
_QUARTER = r"(\d{4}\W*)?(q[1-4]|h[12])(\W*\d{2,4})?"
_YEAR = r"(fy|ytd)(\W*\d{2,4})?|(19|20|21)\d\d"


def total_items(source: str, keys: Sequence[Sequence[str]], demand: Matrix, filled: FlagMatrix) -> Flags:
    """Which rows of `demand` are totals. `keys` has the items, and the locations if there are any."""
    named = _matching(MENTIONS_TOTAL, keys)
    if not named.any() or named.all():
        return np.zeros(len(demand), dtype=bool)
    outright = _matching(f"{TOTAL}|subtotal|^all$", keys)
    parts = _parts(demand, filled, named)
    # To equal one other row may be chance, unless the table is known to have totals.
    totals: Flags = parts > (0 if (parts > 1).any() or parts[outright].any() else 1)
    # The grand total includes any item that only sounded like a total.
    suspects = totals | outright
    others, claimed = demand[~suspects].sum(), demand[suspects].sum()
    # Subtotals and a grand total each add everything up once, wherever they stand.
    rounds = round(claimed / others) if others else 0
    together = not claimed or (rounds and abs(claimed - rounds * others) <= _TOLERANCE * abs(others))
    totals |= outright if together else _parts(demand, filled, suspects) > 0
    totals |= _matching(AVERAGE, keys)
    for rows, message in (
        (totals, "skipped the totals under {}"),
        (named & ~totals, "kept {} as an item, because it is not the sum of others"),
    ):
        if rows.any():
            names = dict.fromkeys(
                repr(" @ ".join(key[row] for key in keys)) for row in np.flatnonzero(rows).tolist()
            )
            note(f"{source}: {message.format(listing(list(names)))}")
    return totals


def longer_periods(labels: Sequence[str]) -> Flags:
    """The labels such as Q1 or 2026, if they stand among shorter periods."""
    for pattern in (f"{_QUARTER}|{_YEAR}", _YEAR):
        longer = _matching(f"(?i)^({pattern})$", [labels])
        if 0 < 2 * longer.sum() < len(labels):
            # Q1 is no exception in a count that goes on to Q12.
            usual = {form_of(labels[place]) for place in np.flatnonzero(~longer)[:1000].tolist()}
            longer[longer] = [
                form_of(labels[place]) not in usual for place in np.flatnonzero(longer).tolist()
            ]
            return longer
    return np.zeros(len(labels), dtype=bool)


def total_periods(labels: Sequence[str], demand: Matrix) -> Flags:
    """Which rows of `demand`, periods x items, add up the shorter periods beside them."""
    longer = longer_periods(labels)
    return _parts(np.nan_to_num(demand), ~np.isnan(demand), longer) > 0 if longer.any() else longer


def _matching(pattern: str, keys: Sequence[Sequence[str]]) -> Flags:
    found = [pl.Series(key, dtype=pl.String).str.contains(pattern).to_numpy() for key in keys]
    return np.asarray(np.any(found, axis=0))


def _parts(values: Matrix, filled: FlagMatrix, named: Flags) -> Integers:
    """How many other rows each `named` row sums up: a run above or below it, all of them, or none."""
    rows, parts = np.flatnonzero(named), np.zeros(len(values), np.int64)
    # A last column counts the rows.
    running = np.cumsum(np.pad(values, ((0, 0), (0, 1)), constant_values=1) * ~named[:, None], axis=0)
    bounds = np.vstack([np.zeros(running.shape[1]), running[rows], running[-1]])
    for place, row in enumerate(rows, 1):
        near = [0, *range(max(place - _NESTED, 1), min(place + _NESTED, len(rows) + 1)), -1]
        sums, claim = (
            np.vstack([np.abs(bounds[near] - bounds[place]), np.abs(bounds[-1])]),
            np.abs(values[row]),
        )
        misses = (np.abs(sums[:, :-1] - claim) * filled[row]).sum(axis=1)
        parts[row] = sums[misses < _TOLERANCE * claim.sum(), -1].max(initial=0)
    return parts
