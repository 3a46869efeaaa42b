"""`generate`, `simulate`, `compare` and `reproduce`."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from lotframe.api.inputs import (
    Execution,
    Terms,
    demand_of,
    problem_of,
    registry_of,
    settings_of,
    workers_of,
)
from lotframe.api.strategies import by_name, enter, forecaster_of, horizons_of, named, planners_of
from lotframe.engine.generation import draw_demand
from lotframe.engine.orchestrator import Policy
from lotframe.model import defaults
from lotframe.model.checks import whole_number
from lotframe.model.demand import Demand
from lotframe.protocols import AnyForecaster, AnyPlanner, DemandPattern, Valuation
from lotframe.registry.catalogue import Registry, name_of
from lotframe.results.comparison import Comparison, run_comparison
from lotframe.results.reproduction import Reproduction, run_reproduction
from lotframe.results.simulation import Simulation, run_simulation

Planners = Iterable[str | AnyPlanner] | Mapping[str, str | AnyPlanner]


def generate(
    pattern: str | DemandPattern = defaults.PATTERN,
    periods: int = defaults.PAPER_PERIODS,
    instances: int = defaults.PAPER_INSTANCES,
    seed: int = defaults.SEED,
    *,
    registry: Registry | None = None,
) -> Demand:
    """Seeded demand from a pattern. With it, the forecaster defaults to `oracle` and costs to the paper's."""
    return draw_demand([named(registry or Registry(), "pattern", pattern)], periods, instances, seed)


def simulate(
    demand: Any,
    planner: str | AnyPlanner = defaults.PLANNER,
    horizon: int = defaults.HORIZON,
    *,
    forecaster: str | AnyForecaster | None = None,
    valuation: str | Valuation | None = None,
    warmup: int = 0,
    **terms: Unpack[Terms],
) -> Simulation:
    """Run a planner through time, with `horizon` periods of demand known, and set it against the optimum.

    `demand` is a series, items x periods, a frame, a file's path, or the result of `generate` or
    `read_demand`. The first `warmup` periods only feed the forecaster. `Terms` lists the other keywords.
    """
    registry = registry_of(terms)
    (chosen,), horizon = planners_of(registry, [planner], valuation), whole_number(horizon, "horizon", 1)
    problem = problem_of(demand_of(demand, terms), terms, warmup)
    forecasts = forecaster_of(registry, forecaster, problem.demand.patterns is not None)
    choices = {"planner": chosen.name, "horizon": horizon, "forecaster": forecasts.name}
    settings = settings_of(problem, terms, **choices, valuation=_name(valuation), warmup=problem.history)
    policy = Policy(chosen, min(horizon, problem.demand.periods))
    return run_simulation(problem, policy, forecasts, workers_of(terms), settings)


def compare(
    demand: Any,
    planners: Planners | None = None,
    horizons: int | Iterable[int] | None = None,
    *,
    baseline: str | AnyPlanner | None = None,
    nervousness: bool = False,
    forecaster: str | AnyForecaster | None = None,
    valuation: str | Valuation | None = None,
    warmup: int = 0,
    **terms: Unpack[Terms],
) -> Comparison:
    """Run every planner at every horizon on the same demand. The arguments are those of `simulate`.

    `planners` may be a dictionary, whose keys name them in the results. `baseline` is the rule in use today,
    from which the others' differences are taken. `nervousness` also measures how much planned orders change,
    which takes up to `horizon` times as long.
    """
    registry = registry_of(terms)
    specs = by_name(defaults.COMPARED_PLANNERS if planners is None else planners)
    today = None if baseline is None else enter(baseline, specs)
    chosen = planners_of(registry, specs, valuation)
    problem = problem_of(demand_of(demand, terms), terms, warmup)
    generated = problem.demand.patterns is not None
    usual = defaults.PAPER_HORIZONS if generated else defaults.COMPARED_HORIZONS
    lengths = horizons_of(usual if horizons is None else horizons)
    forecasts = forecaster_of(registry, forecaster, generated)
    settings = settings_of(
        problem,
        terms,
        planners=[planner.name for planner in chosen],
        horizons=lengths,
        baseline=today,
        forecaster=forecasts.name,
        valuation=_name(valuation),
        warmup=problem.history,
        nervousness=nervousness,
    )
    policies = [Policy(planner, horizon) for planner in chosen for horizon in lengths]
    return run_comparison(problem, policies, forecasts, workers_of(terms), settings)


def reproduce(
    planners: Planners | None = None,
    horizons: int | Iterable[int] = defaults.PAPER_HORIZONS,
    *,
    instances: int = defaults.PAPER_INSTANCES,
    seed: int = defaults.SEED,
    all_trends: bool = False,
    forecaster: str | AnyForecaster | None = None,
    valuation: str | Valuation | None = None,
    **execution: Unpack[Execution],
) -> Reproduction:
    """Repeat the experiment of van den Heuvel and Wagelmans (2002), by default with its four planners.

    `all_trends` adds the trend settings for which the paper prints no table.
    """
    registry = registry_of(execution, Execution)
    chosen = planners_of(registry, defaults.PAPER_PLANNERS if planners is None else planners, valuation)
    forecasts = forecaster_of(registry, forecaster, generated=True)
    settings = {
        "planners": [planner.name for planner in chosen],
        "horizons": horizons_of(horizons),
        "forecaster": forecasts.name,
        "valuation": _name(valuation),
        "instances": instances,
        "seed": seed,
        "all_trends": all_trends,
    }
    return run_reproduction(chosen, forecasts, registry, workers_of(execution), settings)


def _name(spec: object) -> str | None:
    return None if spec is None else name_of(spec)
