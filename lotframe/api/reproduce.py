"""`reproduce`."""

from collections.abc import Iterable
from typing import Unpack

from lotframe.api.arguments import keywords, strategies
from lotframe.api.arguments.keywords import Execution
from lotframe.api.arguments.strategies import Planners
from lotframe.model import defaults
from lotframe.paper.experiment import Design, run_experiment
from lotframe.protocols import AnyForecaster, Valuation
from lotframe.results.reproduction import Reproduction


@keywords.documents(Execution)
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
    """Repeat the experiment of van den Heuvel and Wagelmans (2002).

    The paper is *A Note on Ending Inventory Valuation in Multiperiod Production Scheduling*, Tinbergen
    Institute Discussion Paper 02-067/4.

    Parameters
    ----------
    planners
        Names or objects; by default the paper's `ww`, `sm`, `eiv` and `eww`.
    horizons
        How many periods of demand the planners know; by default 2 to 20.
    instances
        The number of instances of each demand setting. The paper has 8.
    seed
        The seed of the demand.
    all_trends
        Add the trend settings for which the paper prints no table.
    forecaster
        By default `oracle`, which knows each pattern, as the paper's planners do.
    valuation
        What ending stock is worth, for the planners such as `eiv` that do not name their own.
    **execution
        The keywords that say where the work runs.

    Returns
    -------
    Reproduction
        Our gaps beside the published ones.

    Examples
    --------
    >>> import lotframe
    >>> first = lotframe.reproduce("ww", horizons=2).rows()[0]
    >>> round(first["gap_percent"], 2), first["published_gap_percent"]
    (28.57, 28.57)
    """
    keywords.check_keywords(execution, Execution)
    registry = keywords.registry_of(execution)
    specs = strategies.by_name(defaults.PAPER_PLANNERS if planners is None else planners)
    if forecaster is None:
        forecaster = defaults.PATTERN_FORECASTER
    design = Design(
        planners=list(strategies.configure_planners(registry, specs, valuation).values()),
        horizons=strategies.checked_horizons(horizons),
        forecaster=strategies.configure(registry, "forecaster", forecaster),
        valuation=strategies.optional_name(valuation),
        instances=instances,
        seed=seed,
        all_trends=all_trends,
    )
    findings = run_experiment(design, registry, keywords.workers_of(execution))
    settings = design._asdict() | {
        "planners": [planner.name for planner in design.planners],
        "forecaster": design.forecaster.name,
    }
    return Reproduction(findings, settings=settings)
