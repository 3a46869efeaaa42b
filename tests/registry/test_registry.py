from typing import Literal

import attrs
import pytest

from lotframe import InputError, PluginError, Registry, hookimpl, simulate


@attrs.frozen
class Optioned:
    """Has options."""

    size: int
    share: float | None = 0.5
    eager: bool = False
    mode: Literal["fast", "slow"] = "fast"
    count: int = attrs.field(default=1, validator=attrs.validators.ge(1))

    def plan(self, window):
        return window.needs


def offering(name):
    class Plugin:
        @hookimpl
        def lotframe_planners(self):
            return {name: Optioned}

    return Plugin()


@pytest.fixture
def registry():
    registry = Registry()
    registry.register(offering("mine"), "my-package")
    return registry


def test_options_are_typed_from_the_fields(registry):
    made = registry.create("planner", "mine:size=3, share=none,eager=yes,mode=slow")
    assert made == Optioned(3, None, True, "slow")


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("mine", "size is required"),
        ("mine:size=1.5", "size must be of type int"),
        ("mine:size=1,share=nan", "finite"),
        ("mine:size=1,eager=perhaps", "type bool"),
        ("mine:size=1,mode=slo", "did you mean 'slow'"),
        ("mine:size=1,count=0", "'count' must be >= 1"),
        ("mine:size", "write NAME:key=value"),
        ("mine:size=1,size=2", "twice"),
        ("ww:size=1", "none to choose from"),
    ],
)
def test_bad_options(registry, spec, message):
    with pytest.raises(InputError, match=message):
        registry.create("planner", spec)


def test_two_registries_do_not_interfere(registry):
    assert simulate([1], "mine:size=1", setup_cost=2, holding_cost=1, registry=registry).cost == 2
    with pytest.raises(InputError, match="unknown planner 'mine'"):
        Registry().create("planner", "mine")


def test_a_name_claimed_twice_fails_only_when_it_is_used(registry):
    registry.register(offering("ww"), "rival")
    assert registry.create("planner", "mine:size=1") == Optioned(1)
    with pytest.raises(InputError, match="claimed by lotframe and rival"):
        registry.create("planner", "ww")


def test_a_misspelt_hook_is_named(registry):
    class Typo:
        @hookimpl
        def lotframe_planers(self):
            return {}

    with pytest.raises(PluginError, match="lotframe_planers"):
        registry.register(Typo())
    registry.register(offering("other"))
    assert registry.create("planner", "other:size=2") == Optioned(2)


@pytest.mark.parametrize(("source", "message"), [("x = 1", "offers no strategy"), ("def (", "SyntaxError")])
def test_a_plugin_file_that_is_no_use(file, source, message):
    with pytest.raises(InputError, match=message):
        Registry().load_file(file(source, "mine.py"))


def test_an_inner_strategy_takes_several_options(registry):
    valuation = registry.create("planner", "eiv:valuation=eoq:span=2,start=1").valuation
    assert (valuation.span, valuation.start) == (2, 1)
    fence = registry.create("planner", "frozen:planner=eiv:valuation=eoq:span=3,start=1,periods=5")
    assert (fence.periods, fence.planner.valuation.span, fence.planner.valuation.start) == (5, 3, 1)


def test_a_plugin_keeps_a_name_that_a_newer_built_in_has_too():
    class Mine:
        def plan(self, window):
            return window.needs[0]

    class Plugin:
        @hookimpl
        def lotframe_planners(self):
            return {"minmax": Mine}

    registry = Registry()
    registry.register(Plugin())
    assert isinstance(registry.create("planner", "minmax"), Mine)
