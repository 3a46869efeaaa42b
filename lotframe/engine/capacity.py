"""Finds needs that no plan can meet under `max_order`."""

import numpy as np

from lotframe.engine.books import needs_of
from lotframe.errors import InputError, listing
from lotframe.model.problem import Problem
from lotframe.solver.stock import NOISE


def check_capacity(problem: Problem) -> None:
    """Refuse the items that fall short even with the largest order in every period."""
    rows = np.flatnonzero(np.isfinite(problem.rules.max_order))
    if not len(rows):
        return
    needed = np.cumsum(needs_of(problem)[rows], axis=1)
    supply = problem.rules.max_order[rows, None] * np.arange(1, problem.planned_periods + 1)
    short = needed * (1 - NOISE) > supply
    slots = np.flatnonzero(short.any(axis=1))
    faults = [
        f"{problem.demand.place(rows[slot], problem.history + index)} "
        f"({needed[slot, index]:g} needed by then, {supply[slot, index]:g} possible)"
        for slot, index in zip(slots, short[slots].argmax(axis=1), strict=True)
    ]
    if faults:
        raise InputError(f"no plan within max_order can meet the need of {listing(faults)}")
