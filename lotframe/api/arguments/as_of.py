"""Splits the demand into history and what is to be planned."""

from typing import NamedTuple

import numpy as np
from attrs import evolve

from lotframe.errors import InputError, counted, note, option
from lotframe.model.arrays import locked
from lotframe.model.calendar import Dated
from lotframe.model.demand import Demand
from lotframe.model.limits import check_size
from lotframe.model.terms import FLOW_TERMS
from lotframe.reading import tables
from lotframe.reading.file_format import FileFormat


class Start(NamedTuple):
    demand: Demand
    period: int
    """The first period to plan."""


def start_at(demand: Demand, as_of: object, file_format: FileFormat) -> Start:
    calendar = demand.calendar
    (first,) = tables.locate_periods(
        [as_of], calendar, file_format, option("as_of").removesuffix("=...")
    ).tolist()
    # A list of dated orders need not have one for today.
    if isinstance(calendar, Dated) and 0 < -first <= calendar.periods_per_year:
        note(
            f"{demand.source}: took {counted(-first, 'period')} before {calendar.label(0)} to have no demand"
        )
        return Start(_starting_earlier(demand, calendar, -first), 0)
    if not 0 <= first < demand.periods:
        span = f"{calendar.label(0)} to {calendar.label(demand.periods - 1)}"
        raise InputError(
            f"{option('as_of', as_of)} must be a period with known demand, and those run from {span}"
        )
    return Start(demand, first)


def _starting_earlier(demand: Demand, calendar: Dated, periods: int) -> Demand:
    check_size(len(demand.items), demand.periods + periods)
    before = (0, 0), (periods, 0)
    columns = dict(demand.columns)
    for name, column in columns.items():
        if column.shape[1] > 1 or name in FLOW_TERMS:
            columns[name] = np.pad(column, before, constant_values=np.nan)
    return evolve(
        demand,
        values=locked(np.pad(demand.values, before)),
        lengths=demand.lengths + periods,
        calendar=evolve(calendar, first=calendar.period(-periods)),
        columns=columns,
        in_stock=None if demand.in_stock is None else np.pad(demand.in_stock, before, constant_values=True),
    )
