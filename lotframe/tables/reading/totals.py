"""Tells totals from items and periods that only have such a name, by whether the figures add up."""

import re
from collections.abc import Sequence

import numpy as np

from lotframe.arrays import FlagMatrix, Flags, Matrix
from lotframe.errors import listing, note
from lotframe.tables.reading.headings import MENTIONS_TOTAL, form_of, is_total

# Totals are often rounded, or taken before their parts were.
_TOLERANCE = 0.01
# How many other totals may lie between a total and the far end of what it adds up, unless that is everything.
_NESTED = 200
_LONGER_PERIOD = re.compile(r"(?i)(\d{4}\W*)?(q[1-4]|h[12]|fy|ytd)(\W*\d{2,4})?|(19|20|21)\d\d")


def total_items(source: str, keys: Sequence[Sequence[str]], demand: Matrix, filled: FlagMatrix) -> Flags:
    """Which rows of `demand` are totals. `keys` has the items, and the locations if there are any."""
    named = np.any(
        [[bool(re.search(MENTIONS_TOTAL, text)) or text == "All" for text in key] for key in keys], 0
    )
    if not named.any() or named.all():
        return np.zeros(len(demand), dtype=bool)
    others, claimed = demand[~named].sum(), demand[named].sum()
    outright = np.any([[is_total(text) for text in key] for key in keys], 0)
    # Subtotals and a grand total each add everything up once, wherever they stand.
    rounds = round(claimed / others) if others else 0
    together = not claimed or (rounds and abs(claimed - rounds * others) <= _TOLERANCE * abs(others))
    totals: Flags = _adding_up(demand, filled, named) | (outright & bool(together))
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
    longer = np.array([bool(_LONGER_PERIOD.fullmatch(label)) for label in labels], dtype=bool)
    if not 0 < 2 * longer.sum() < len(labels):
        return np.zeros(len(labels), dtype=bool)
    # Q1 is no exception in a count that goes on to Q12.
    usual = {form_of(labels[place]) for place in np.flatnonzero(~longer)[:1000].tolist()}
    longer[longer] = [form_of(labels[place]) not in usual for place in np.flatnonzero(longer).tolist()]
    return longer


def total_periods(labels: Sequence[str], demand: Matrix) -> Flags:
    """Which rows of `demand`, periods x items, add up the shorter periods beside them."""
    return _adding_up(np.nan_to_num(demand), ~np.isnan(demand), longer_periods(labels))


def _adding_up(values: Matrix, filled: FlagMatrix, named: Flags) -> Flags:
    """The `named` rows whose figures are the sum of the other rows, from there up or down to some bound."""
    rows, found = np.flatnonzero(named), np.zeros(len(values), dtype=bool)
    running = np.cumsum(values * ~named[:, None], axis=0)
    bounds = np.vstack([np.zeros(values.shape[1]), running[rows], running[-1]])
    for place, row in enumerate(rows, 1):
        near = [0, *range(max(place - _NESTED, 1), min(place + _NESTED, len(rows) + 1)), -1]
        sums = np.vstack([np.abs(bounds[near] - bounds[place]), np.abs(bounds[-1])])[:, filled[row]]
        claim = np.abs(values[row, filled[row]])
        found[row] = claim.any() and (np.abs(sums - claim).sum(axis=1) <= _TOLERANCE * claim.sum()).any()
    return found
