"""`plan`."""

import datetime as dt
from typing import Any, Unpack

from lotframe import defaults
from lotframe.api.inputs import Terms, demand_of, problem_of, settings_of, workers_of
from lotframe.api.strategies import forecaster_of, planners_of
from lotframe.errors import InputError
from lotframe.model.demand import Demand
from lotframe.planning.ordering import Method, make_plan
from lotframe.planning.plan import Plan
from lotframe.protocols import AnyForecaster, AnyPlanner, Valuation
from lotframe.registry import Registry, name_of
from lotframe.tables.format import FileFormat
from lotframe.tables.reading import locate_period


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
    registry = terms.get("registry") or Registry()
    firm = as_of is None
    usual = defaults.FIRM_PLANNER if firm else defaults.PLANNER
    (chosen,) = planners_of(registry, [usual if planner is None else planner], valuation)
    data = demand_of(demand, terms)
    first = 0 if firm else _first_period(as_of, data, terms.get("file_format") or FileFormat())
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


def _first_period(as_of: object, demand: Demand, file_format: FileFormat) -> int:
    first = locate_period(as_of, demand.calendar, file_format, "as-of")
    if not 0 <= first < demand.periods:
        span = f"{demand.calendar.label(0)} to {demand.calendar.label(demand.periods - 1)}"
        raise InputError(f"as-of {as_of} must be a period with known demand, and those run from {span}")
    return first
