"""`plan`."""

import datetime as dt
from typing import Any, Unpack

import numpy as np
from attrs import evolve

from lotframe.api.inputs import Terms, demand_of, problem_of, registry_of, settings_of, workers_of
from lotframe.api.strategies import forecaster_of, planners_of
from lotframe.engine.planning import Method, make_plan
from lotframe.errors import InputError, counted, note
from lotframe.model import defaults
from lotframe.model.arrays import locked
from lotframe.model.calendar import Dated
from lotframe.model.demand import Demand
from lotframe.model.limits import check_size
from lotframe.model.terms import FLOW_TERMS
from lotframe.protocols import AnyForecaster, AnyPlanner, Valuation
from lotframe.reading.file_format import FileFormat
from lotframe.reading.periods import locate_periods
from lotframe.registry.catalogue import name_of
from lotframe.results.plan import Plan


def plan(
    demand: Any,
    planner: str | AnyPlanner | None = None,
    *,
    as_of: int | str | dt.date | None = None,
    forecaster: str | AnyForecaster | None = None,
    valuation: str | Valuation | None = None,
    **terms: Unpack[Terms],
) -> Plan:
    """The orders to place for `demand`, which is anything that `simulate` takes.

    By default all of it is firm demand to come, nothing follows, and the plan is the optimum. With `as_of`,
    that period is the first to plan, earlier ones are history, and business goes on after the last. The
    periods of an array count from 1. `Terms` lists the other keywords.
    """
    registry = registry_of(terms)
    firm = as_of is None
    usual = defaults.FIRM_PLANNER if firm else defaults.PLANNER
    (chosen,) = planners_of(registry, [usual if planner is None else planner], valuation)
    data = demand_of(demand, terms)
    data, first = (data, 0) if firm else _starting(data, as_of, terms.get("file_format") or FileFormat())
    problem = problem_of(data, terms, first, ongoing=not firm)
    forecasts = forecaster_of(registry, forecaster, data.patterns is not None)
    settings = settings_of(
        problem,
        terms,
        planner=chosen.name,
        as_of=None if firm else data.calendar.label(first),
        forecaster=None if firm else forecasts.name,
        valuation=None if valuation is None else name_of(valuation),
    )
    return make_plan(
        problem, Method(chosen, forecasts, firm and planner is None), workers_of(terms), settings
    )


def _starting(demand: Demand, as_of: object, file_format: FileFormat) -> tuple[Demand, int]:
    """The demand, and its first period to plan. A list of dated orders need not have one for today."""
    calendar = demand.calendar
    (first,) = locate_periods([as_of], calendar, file_format, "as-of").tolist()
    if isinstance(calendar, Dated) and 0 < -first <= calendar.periods_per_year:
        note(
            f"{demand.source}: took {counted(-first, 'period')} before {calendar.label(0)} to have no demand"
        )
        return _earlier(demand, calendar, -first), 0
    if not 0 <= first < demand.periods:
        span = f"{calendar.label(0)} to {calendar.label(demand.periods - 1)}"
        raise InputError(f"as-of {as_of} must be a period with known demand, and those run from {span}")
    return demand, first


def _earlier(demand: Demand, calendar: Dated, periods: int) -> Demand:
    check_size(len(demand.items), demand.periods + periods)
    before = (0, 0), (periods, 0)
    return evolve(
        demand,
        values=locked(np.pad(demand.values, before)),
        lengths=demand.lengths + periods,
        calendar=evolve(calendar, first=calendar.period(-periods)),
        columns={
            name: np.pad(column, before, constant_values=np.nan)
            if column.shape[1] > 1 or name in FLOW_TERMS
            else column
            for name, column in demand.columns.items()
        },
    )
