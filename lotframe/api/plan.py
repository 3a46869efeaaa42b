"""`plan`."""

import datetime as dt
from typing import Unpack

from lotframe.api.arguments import keywords, strategies
from lotframe.api.arguments.as_of import Start, is_next, note_if_past, start_at
from lotframe.api.arguments.keywords import DemandSource, PlanTerms
from lotframe.api.arguments.problem import asks_for_shortages, input_files, load_demand, load_problem
from lotframe.api.arguments.settings import describe_run
from lotframe.engine.past_the_known import plan_firm
from lotframe.engine.planning import Method
from lotframe.engine.planning_ahead import plan_ahead
from lotframe.errors import InputError, option
from lotframe.model import defaults
from lotframe.model.item_table import ItemRequest
from lotframe.protocols import AnyForecaster, AnyPlanner, Valuation
from lotframe.results.plan import Plan


@keywords.documents(PlanTerms)
def plan(
    demand: DemandSource,
    planner: str | AnyPlanner | None = None,
    *,
    as_of: int | str | dt.date | None = None,
    forecaster: str | AnyForecaster | None = None,
    valuation: str | Valuation | None = None,
    **terms: Unpack[PlanTerms],
) -> Plan:
    """Work out the orders to place.

    Parameters
    ----------
    demand
        One series, an array of items x periods, a frame, a file's path, or what `read_demand` returned.
    planner
        A name or an object. By default the plan is the optimum, or with `as_of` that of `hedge`.
    as_of
        The first period to plan. Earlier ones are history, and business goes on after the last. The periods
        of an array count from 1. With `"next"`, all of the demand is history, and shortages are allowed.
        Without it, all demand is firm and nothing follows it.
    forecaster
        What forecasts the demand that is not known. The default is that of `simulate`.
    valuation
        What ending stock is worth, for a planner such as `eiv` that does not name its own.
    **terms
        The costs, stock, order rules and other keywords of `Terms`.

    Returns
    -------
    Plan
        The orders, the projected stock, and the cost.

    Examples
    --------
    >>> import lotframe
    >>> plan = lotframe.plan([40, 55, 0, 80, 35, 60], setup_cost=60, holding_cost=0.5, on_hand=50)
    >>> plan.orders().select("due_date", "quantity").rows()
    [(2, 45.0), (4, 115.0), (6, 60.0)]

    From a sales history, with 12 in stock and a lead time of one period:

    >>> sales = [10] * 26
    >>> costs = {"setup_cost": 80, "holding_cost": 1, "service_level": 0.95}
    >>> plan = lotframe.plan(sales, as_of="next", on_hand=12, lead_time=1, **costs)
    >>> plan.orders().select("release_date", "due_date", "projected").row(0)
    (27, 28, False)
    """
    keywords.check_keywords(terms, PlanTerms)
    registry = keywords.registry_of(terms)
    firm = as_of is None
    data = load_demand(demand, terms, is_next(as_of) or asks_for_shortages(terms))
    start = Start(data, 0) if firm else start_at(data, as_of, keywords.file_format_of(terms))
    shortages = start.period == start.demand.periods or asks_for_shortages(terms)
    if firm:
        note_if_past(data)

    usual = defaults.FIRM_PLANNER if firm and not shortages else defaults.PLANNER
    chosen = strategies.configure_planner(registry, usual if planner is None else planner, valuation)
    if forecaster is None:
        forecaster = strategies.usual_forecaster(data, shortages)
    forecasts = strategies.configure(registry, "forecaster", forecaster)
    request = ItemRequest(
        shortages=shortages,
        numbers=strategies.wanted_columns([chosen]),
        carried=_carried_headings(terms),
        unsold="stocked" if shortages else "short",
    )
    loaded = load_problem(start.demand, terms, request, history=start.period, ongoing=not firm)
    problem = loaded.problem

    method = Method(chosen, forecasts, prefer_optimum=firm and planner is None)
    work_out = plan_ahead if shortages else plan_firm
    planned = work_out(problem, method, keywords.workers_of(terms))

    choices = {
        "planner": chosen.name,
        "as_of": None if firm else start.demand.calendar.label(start.period),
        "forecaster": None if firm else forecasts.name,
        "valuation": strategies.optional_name(valuation),
    }
    return Plan(
        problem=planned.problem,
        quantities=planned.quantities,
        ledger=planned.ledger,
        quality=planned.quality,
        advice=planned.advice,
        open_orders=loaded.open_orders,
        carried=loaded.carried,
        known_periods=problem.planned_periods,
        settings=describe_run(problem, terms, choices),
        inputs=input_files(data, terms),
    )


def _carried_headings(terms: PlanTerms) -> list[str]:
    carry = terms.get("carry") or ()
    headings = [carry] if isinstance(carry, str) else list(map(str, carry))
    if headings and terms.get("items") is None:
        raise InputError(f"{option('carry')} copies columns of the items file, so it needs {option('items')}")
    return headings
