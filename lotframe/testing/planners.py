from typing import Any

from hypothesis import strategies as st

from lotframe.api.strategies import named
from lotframe.api.studies import simulate
from lotframe.protocols import AnyPlanner
from lotframe.registry.catalogue import Registry
from lotframe.testing.search import Case, alike, amounts, require, search, tables


@st.composite
def _cases(draw: st.DrawFn) -> Case:
    items, periods = draw(st.integers(1, 3)), draw(st.integers(1, 10))
    costs = st.one_of(amounts, tables(items, periods))
    required = {"demand": tables(items, periods), "horizon": st.integers(1, periods + 1)}
    required |= {"setup_cost": costs, "holding_cost": costs}
    return draw(st.fixed_dictionaries(required, optional={"unit_cost": costs, "on_hand": amounts}))


def check_planner(planner: str | AnyPlanner, examples: int = 100) -> None:
    """Orders are finite, not negative and cover the need, with zeros, fractions, stock and varying costs.

    They are the same on a second run, and do not depend on the other items. A failing case gives the
    keywords of `lotframe.simulate`.
    """
    registry = Registry()
    subject = named(registry, "planner", planner)

    def orders(**case: Any) -> Any:
        return simulate(planner=subject.strategy, registry=registry, jobs=1, **case).quantities

    def check(**case: Any) -> None:
        together = orders(**case)
        require(
            alike(orders(**case), together),
            "a second run gave other orders; keep no state and seed any chance",
        )
        for row in range(len(together) if len(together) > 1 else 0):
            alone = {
                name: value[row : row + 1] if isinstance(value, list) else value
                for name, value in case.items()
            }
            require(
                alike(orders(**alone)[0], together[row]), f"item {row + 1} gets other orders when run alone"
            )

    search(subject, _cases(), check, examples)
