"""The digest of a forecast."""

from attrs import evolve

from lotframe.errors import option
from lotframe.output.screen.blocks import Block, amount, frame_block
from lotframe.results.forecast import Forecast

_ITEMS = 5
_PERIODS = 26


def forecast_blocks(result: Forecast) -> list[Block]:
    """Each of the first items with its periods across, and then the scores if there are any."""
    blocks = [_item_block(result.take(slice(row, row + 1))) for row in range(min(_ITEMS, len(result.items)))]
    if len(result.items) > _ITEMS or len(result.periods) > _PERIODS:
        blocks[-1] = evolve(blocks[-1], caption=f"{option('view', 'forecast')} gives all items and periods")
    return [*blocks, scores_block(result)] if result._replayed else blocks


def scores_block(result: Forecast) -> Block:
    scores = frame_block("Scores on the history", result.scores().sort("error", maintain_order=True))
    key = (
        "The error is that of the total over the forecast periods. A positive bias means too high a forecast."
    )
    return evolve(scores, caption=key)


def _item_block(item: Forecast) -> Block:
    title = f"Item {item.items[0]}"
    if item.table().is_empty():
        return Block(f"{title} has ended", (), [])
    share = f"{100 * item._question.interval:g}%"
    lines = {"forecast": item.expected, f"{share} low": item.low, f"{share} high": item.high}
    rows = [
        [name, *(amount(round(value, 1 if value >= 1 else 2)) for value in values.ravel()[:_PERIODS])]
        for name, values in lines.items()
    ]
    return Block(title, ["", *item.periods[:_PERIODS]], rows)
