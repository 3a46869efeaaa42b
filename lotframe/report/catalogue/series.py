"""Each item's values over time, with no more digits and periods than a person can look at."""

import numpy as np
from attrs import frozen

from lotframe.model.arrays import Integers, Matrix
from lotframe.model.demand import Demand

MOST_PAST = 370
MOST_COMING = 750

Series = list[list[float]]
"""A list of values for each item, which stops where the item ends."""


@frozen
class Timeline:
    """The periods that are shown: the last ones of the history, and the first ones after it."""

    demand: Demand
    history: int
    coming: int

    @property
    def shown_past(self) -> range:
        return range(max(self.history - MOST_PAST, 0), self.history)

    @property
    def shown_coming(self) -> range:
        return range(self.history, self.history + min(self.coming, MOST_COMING))

    def labels(self) -> dict[str, list[str]]:
        label = self.demand.calendar.label
        return {"past": list(map(label, self.shown_past)), "coming": list(map(label, self.shown_coming))}

    def remarks(self) -> list[str]:
        remarks = []
        if self.history > MOST_PAST:
            remarks.append(f"The last {MOST_PAST} of the history's {self.history:,} periods are shown.")
        if self.coming > MOST_COMING:
            remarks.append(f"The first {MOST_COMING} of {self.coming:,} periods are shown.")
        return remarks

    def history_of(self, rows: Integers) -> dict[str, object]:
        """These items' past demand, and the places in it of the periods without stock."""
        demand = self.demand
        past = slice(self.shown_past.start, self.history)
        lengths = np.maximum(demand.lengths[rows] - past.start, 0)
        found: dict[str, object] = {"history": series_of(demand.values[rows, past], lengths)}
        if demand.in_stock is not None:
            flags = zip(demand.in_stock[rows, past], lengths, strict=True)
            found["without_stock"] = [np.flatnonzero(~stocked[:length]).tolist() for stocked, length in flags]
        return found


def series_of(values: Matrix, lengths: Integers) -> Series:
    return as_lists(rounded(values[:, :MOST_COMING]), lengths)


def as_lists(values: Matrix, lengths: Integers) -> Series:
    """Whole numbers go without their '.0'."""
    whole = ((values % 1 == 0) & (np.abs(values) < 2**53)).all(axis=1)
    return [
        (row.astype(np.int64) if is_whole else row)[:length].tolist()
        for row, is_whole, length in zip(values, whole, lengths, strict=True)
    ]


def rounded(values: Matrix) -> Matrix:
    """To two decimals, and below 1 to three significant digits."""
    size = np.clip(np.abs(values), 1e-15, 1.0)
    scale = 10.0 ** (2 - np.floor(np.log10(size)))
    result: Matrix = np.rint(values * scale) / scale
    return result
