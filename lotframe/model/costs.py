"""What ordering and holding cost."""

from __future__ import annotations

from attrs import frozen

from lotframe.model.arrays import Matrix, continued


@frozen(eq=False)
class Costs:
    """Costs as items x periods. Unlike demand, they are known for all periods in advance."""

    setup: Matrix
    """For a period with an order."""
    holding: Matrix
    """For each unit in stock at the end of a period."""
    unit: Matrix
    """For each unit ordered."""

    def span(self, start: int, periods: int) -> Costs:
        """The costs of `periods` periods from `start`. The last period's costs hold ever after."""
        if start + periods <= self.setup.shape[1]:
            cells = slice(None), slice(start, start + periods)
            return Costs(self.setup[cells], self.holding[cells], self.unit[cells])
        return Costs(
            continued(self.setup, start, periods),
            continued(self.holding, start, periods),
            continued(self.unit, start, periods),
        )

    def take(self, rows: slice) -> Costs:
        """Some of the items."""
        return Costs(self.setup[rows], self.holding[rows], self.unit[rows])
