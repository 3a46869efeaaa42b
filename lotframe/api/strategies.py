"""From a caller's names and objects to strategies."""

from collections.abc import Iterable, Sequence

import attrs

from lotframe import defaults
from lotframe.errors import InputError, listing
from lotframe.limits import MAX_HORIZONS, MAX_PERIODS
from lotframe.model.checks import whole_number
from lotframe.options import options_of
from lotframe.registry import Kind, Registry, name_of
from lotframe.rolling import Named


def named(registry: Registry, kind: Kind, spec: object) -> Named:
    return Named(kind, name_of(spec), registry.create(kind, spec))


def forecaster_of(registry: Registry, spec: object, generated: bool) -> Named:
    default = defaults.PATTERN_FORECASTER if generated else defaults.FORECASTER
    return named(registry, "forecaster", default if spec is None else spec)


def planners_of(registry: Registry, specs: Iterable[object], valuation: object = None) -> list[Named]:
    """Each planner once. `valuation` goes to those that have such an option."""
    planners: dict[str, Named] = {}
    unique: list[object] = []
    for spec in specs:
        if spec not in unique:
            unique.append(spec)
            planner = named(registry, "planner", spec)
            name = f"{planner.name} #{len(unique)}" if planner.name in planners else planner.name
            planners[name] = attrs.evolve(planner, name=name)
    if not planners:
        raise InputError("name at least one planner")
    if valuation is not None:
        chosen = registry.create("valuation", valuation)
        takers = [
            name for name, planner in planners.items() if "valuation" in options_of(type(planner.strategy))
        ]
        if not takers:
            able = [entry.name for entry in registry.strategies() if "valuation" in entry.options]
            raise InputError(
                f"a valuation has no effect on {listing(list(planners))}; it is for {listing(able)}"
            )
        for name in takers:
            valued = attrs.evolve(planners[name].strategy, valuation=chosen)
            planners[name] = attrs.evolve(planners[name], strategy=valued)
    return list(planners.values())


def horizons_of(horizons: int | Iterable[int]) -> Sequence[int]:
    """One or several horizons, in order and each once."""
    checked = set()
    for horizon in horizons if isinstance(horizons, Iterable) else [horizons]:
        checked.add(whole_number(horizon, "horizon", 1, MAX_PERIODS))
        if len(checked) > MAX_HORIZONS:
            raise InputError(f"more than {MAX_HORIZONS:,} horizons are too many to compare")
    if not checked:
        raise InputError("name at least one horizon")
    return sorted(checked)
