"""Reads the table that says when each item was in stock."""

import numpy as np
from attrs import evolve

from lotframe.errors import InputError, counted, note
from lotframe.model.arrays import FlagMatrix
from lotframe.model.demand import Demand
from lotframe.reading.demand import _entries
from lotframe.reading.file_format import FileFormat
from lotframe.reading.keys import Keys
from lotframe.reading.matching import match
from lotframe.reading.periods import locate_periods
from lotframe.reading.sources import open_grid
from lotframe.reading.table import Table


def read_in_stock(source: object, demand: Demand, file_format: FileFormat) -> FlagMatrix:
    file_format = evolve(file_format, sheet=None, demand_column=None)
    grid = open_grid(source, "demand", file_format)
    cells = grid.cells.str.replace("^(?i:true|yes)$", "1").str.replace("^(?i:false|no)$", "0")
    cells = cells.str.replace("^(?i:in.?stock)$", "demand")
    entries = _entries(Table.of(evolve(grid, cells=cells), file_format))
    rows = np.array(match(Keys(entries.items, entries.locations, np.zeros(0, np.int64)), demand))
    labels = [entries.calendar.label(index) for index in range(entries.demand.shape[1])]
    periods = locate_periods(labels, demand.calendar, file_format, grid.name)
    inside = (periods >= 0) & (periods < demand.periods)
    if not inside.any() or (rows < 0).all():
        raise InputError(f"{grid.name} has no item and period in common with the demand")
    if missing := int((rows < 0).sum()):
        note(f"{grid.name} lacks {counted(missing, 'item')}, which count as always in stock")
    stocked = (entries.demand > 0) | ~entries.filled
    flags = np.ones(demand.values.shape, dtype=bool)
    flags[np.ix_(rows >= 0, periods[inside])] = stocked[np.ix_(rows[rows >= 0], inside)]
    return flags
