"""Finds needs that cannot be met under `max_order`."""

import numpy as np

from lotframe.engine.books import needs_of
from lotframe.errors import InputError, listing
from lotframe.model.arrays import Integers
from lotframe.model.problem import Problem
from lotframe.model.window import Windows
from lotframe.solver.stock import NOISE


def check_capacity(problem: Problem) -> None:
    """Refuse the items that fall short even with the largest order in every period, unless they may."""
    rows = np.flatnonzero(np.isfinite(problem.rules.max_order))
    if not len(rows) or problem.shortages is not None:
        return
    needed = np.cumsum(needs_of(problem)[rows], axis=1)
    supply = problem.rules.max_order[rows, None] * np.arange(1, problem.planned_periods + 1)
    short = needed * (1 - NOISE) > supply
    faults = []
    for slot in np.flatnonzero(short.any(axis=1)).tolist():
        first = int(short[slot].argmax())
        place = problem.demand.place(int(rows[slot]), problem.history + first)
        faults.append(f"{place} ({needed[slot, first]:g} needed by then, {supply[slot, first]:g} possible)")
    if faults:
        raise InputError(f"no plan within max_order can meet the need of {listing(faults)}")


def check_foresight(problem: Problem, windows: Windows, rows: Integers) -> None:
    """Refuse a need of one of `rows` that has come into sight too late to be built ahead."""
    largest = problem.rules.max_order[rows, None]
    needed = np.cumsum(windows.needs[rows], axis=1)
    later_supply = largest * np.arange(needed.shape[1])
    too_late = needed * (1 - NOISE) - later_supply > largest
    if too_late.any():
        slot, offset = np.argwhere(too_late)[0].tolist()
        place = problem.demand.place(int(rows[slot]), windows.period + offset)
        raise InputError(
            f"{place}: a horizon of {windows.horizon} shows this need too late to build it ahead with "
            f"max_order {largest[slot, 0]:g}; lengthen the horizon or raise max_order"
        )
