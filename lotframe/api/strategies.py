"""From a caller's names and objects to strategies."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count
from typing import Any

import attrs

from lotframe.errors import InputError, listing
from lotframe.model import defaults
from lotframe.model.checks import whole_number
from lotframe.model.limits import MAX_HORIZONS, MAX_PERIODS
from lotframe.registry.catalogue import Kind, Registry, name_of
from lotframe.registry.guard import GuardedStrategy
from lotframe.registry.options import options_of


def named(registry: Registry, kind: Kind, spec: object) -> GuardedStrategy:
    return GuardedStrategy(kind, name_of(spec), registry.create(kind, spec))


def forecaster_of(registry: Registry, spec: object, generated: bool) -> GuardedStrategy:
    default = defaults.PATTERN_FORECASTER if generated else defaults.FORECASTER
    return named(registry, "forecaster", default if spec is None else spec)


def by_name(specs: Any) -> dict[str, object]:
    """Each of one or several planners once. A dictionary gives the names itself."""
    if isinstance(specs, Mapping):
        return {str(name): spec for name, spec in specs.items()}
    names: dict[str, object] = {}
    for spec in [specs] if isinstance(specs, str) or not isinstance(specs, Iterable) else specs:
        enter(spec, names)
    return names


def enter(spec: object, names: dict[str, object]) -> str:
    """A planner's name among `names`, to which it is added if it is new."""
    for name, known in names.items():
        if spec in (known, name):
            return name
    numbered = (f"{name_of(spec)} #{number}" for number in count(2))
    name = next(name for name in chain([name_of(spec)], numbered) if name not in names)
    names[name] = spec
    return name


def planners_of(registry: Registry, specs: object, valuation: object = None) -> list[GuardedStrategy]:
    """`valuation` goes to the planners that have such an option."""
    planners = {
        name: GuardedStrategy("planner", name, registry.create("planner", spec))
        for name, spec in by_name(specs).items()
    }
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
