"""How much speaks for a column in a role."""

from typing import NamedTuple

# The weights of columns whose heading says nothing. They lie below those of telling headings, and so close
# together that two such columns are a close call.
CODES = 5.0
FIRST_CODES = 7.0
COUNTS = 4.0
FRACTIONS = 3.2
# A heading of this weight needs no support from the content.
CLEAR = 7.0


class Weight(NamedTuple):
    """How much speaks for a column in a role."""

    value: float
    why: str
    named: bool = True
    """Its heading, or the codes that it shares with the demand, speak for the role."""

    def plus(self, change: float, reason: str) -> "Weight":
        return Weight(self.value + change, f"{self.why}, {reason}", self.named)


NOTHING = Weight(0.0, "", named=False)
