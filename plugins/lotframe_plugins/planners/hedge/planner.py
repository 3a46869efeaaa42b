from attrs import field, frozen, validators

from lotframe import Vector, Windows
from lotframe_plugins.planners.hedge.sampled import sampled_orders


@frozen
class Hedge:
    """The order that is cheapest on average over sampled futures, so it weighs the forecast's error."""

    paths: int = field(
        default=512,
        validator=[validators.ge(16), validators.le(10_000)],
        metadata={"help": "the most futures to sample"},
    )
    seed: int = field(default=0, validator=validators.ge(0), metadata={"help": "of the sample"})

    def plan_batch(self, windows: Windows) -> Vector:
        return sampled_orders(windows, self.paths, self.seed)
