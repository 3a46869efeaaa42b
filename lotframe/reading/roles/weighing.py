"""Weighs a column for a role: the weight of its heading, and then what it holds."""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lotframe.reading.cells.dates import is_period
from lotframe.reading.cells.looks import is_number
from lotframe.reading.cells.table import Table
from lotframe.reading.roles import relations
from lotframe.reading.roles.content import Content, sample_of
from lotframe.reading.vocabulary import LEAST_WEIGHT, Heading, Role, cell_words, plain, read_heading, role_in

MONEY = ("price", "cost", "money", "currency")

_FIRST_COLUMNS = 250
_LAST_COLUMNS = 50
_MOST_FACTORS = 16
_FEW_ROWS = 3
# The weights of columns whose heading says nothing. They lie below those of telling headings, and so close
# together that two such columns are a close call.
_CODES = 5.0
_FIRST_CODES = 7.0
_COUNTS = 4.0
_FRACTIONS = 3.2
# A heading of this weight needs no support from the content.
_CLEAR = 7.0


class Weight(NamedTuple):
    """How much speaks for a column in a role."""

    value: float
    why: str
    named: bool = True
    """Its heading, or the codes that it shares with the demand, speak for the role."""

    def plus(self, change: float, reason: str) -> "Weight":
        return Weight(self.value + change, f"{self.why}, {reason}", self.named)


NOTHING = Weight(0.0, "", named=False)


class Scales:
    """Weighs the columns of one table."""

    def __init__(self, table: Table, known: Mapping[str, Collection[str]] | None = None) -> None:
        """`known` has the demand's codes for the roles 'item' and 'location', if this is a second table."""
        self.table = table
        self._known = known or {}
        self._sample = sample_of(table.rows)
        self._contents: dict[int, Content] = {}
        columns = list(table.headings)
        # The middle of a very wide table holds nothing but items or periods.
        self.columns = columns[:_FIRST_COLUMNS] + columns[_FIRST_COLUMNS:][-_LAST_COLUMNS:]

    def content(self, column: int) -> Content:
        if column not in self._contents:
            self._contents[column] = Content(self.table, column, self._sample)
        return self._contents[column]

    def heading(self, column: int) -> Heading:
        return read_heading(self.table.headings[column])

    def role(self, name: str) -> Role:
        return role_in(self.table.kind, name)

    def is_spelled(self, column: int, name: str) -> bool:
        return self.role(name).is_spelled(self.table.headings[column])

    def holds_figures(self, column: int) -> bool:
        """Whether a column could hold a cross table's figures."""
        kind = self.content(column).kind
        return kind in ("numbers", "nothing") or (kind == "flags" and self.table.kind == "in_stock")

    def weigh(self, column: int, name: str, given: Mapping[str, int]) -> Weight:
        """`given` has the columns of the roles that are already given out."""
        judges: dict[str, Callable[[int, str, Mapping[str, int]], Weight]] = {
            "period": self._as_period,
            "item": self._as_item,
            "location": self._as_location,
            "demand": self._as_quantity,
            "quantity": self._as_quantity,
            "in_stock": self._as_flags,
            "year": self._as_part_of_date,
            "day": self._as_part_of_date,
        }
        if name in ("group", "bin", "status", "reference", "received", "projected"):
            return self._as_anything(column, name)
        return judges.get(name, self._as_term)(column, name, given)

    def _by_heading(self, column: int, name: str, holds_dates: bool = False) -> Weight:
        value = self.role(name).weigh(self.table.headings[column], holds_dates)
        return Weight(value, "its heading says so") if value > 0 else NOTHING

    def _is_unknown(self, column: int) -> bool:
        return not self.heading(column).meanings

    def _is_empty(self, column: int) -> bool:
        return len(self.table.rows) > 0 and self.content(column).kind == "nothing"

    def _as_anything(self, column: int, name: str) -> Weight:
        weight = self._by_heading(column, name)
        return NOTHING if not weight.named or self._is_empty(column) else weight

    def _as_term(self, column: int, name: str, _: Mapping[str, int]) -> Weight:
        weight = self._by_heading(column, name)
        if not weight.named or self.is_spelled(column, name):
            return weight
        return weight if self.content(column).kind == "numbers" else NOTHING

    def _as_part_of_date(self, column: int, name: str, _: Mapping[str, int]) -> Weight:
        weight = self._by_heading(column, name)
        if not weight.named or self.is_spelled(column, name):
            return weight
        values = self.content(column).values
        first, last = (1900, 2200) if name == "year" else (1, 31)
        return weight if np.mean((first <= values) & (values <= last)) > 0.5 else NOTHING

    def _as_flags(self, column: int, name: str, _: Mapping[str, int]) -> Weight:
        weight = self._by_heading(column, name)
        if self.table.kind == "in_stock" and self.is_spelled(column, name):
            return weight
        if not weight.named and (self.table.kind != "in_stock" or not self._is_unknown(column)):
            return NOTHING
        content = self.content(column)
        if content.kind == "flags" or content.binary:
            return (
                weight.plus(1, "and it holds flags")
                if weight.named
                else Weight(_COUNTS, "it holds flags", False)
            )
        return weight if self.table.kind == "in_stock" and content.kind == "numbers" else NOTHING

    def _as_period(self, column: int, name: str, _: Mapping[str, int]) -> Weight:
        content = self.content(column)
        if content.kind == "dates":
            weight = self._by_heading(column, name, holds_dates=True)
            if self._is_unknown(column) and not self.is_spelled(column, name):
                weight = Weight(weight.value, "it holds dates", named=False)
            elif weight.named:
                weight = weight.plus(0, "and it holds dates")
            if self._is_when_to_pay(column):
                return Weight(LEAST_WEIGHT, f"{weight.why}, but it may be when an invoice is due")
            if self._follows_another_date(column):
                weight = weight.plus(-1.5, "but they follow those of another column")
            return weight._replace(value=weight.value - 3 * content.blank_share)
        weight = self._by_heading(column, name)
        if not weight.named or content.kind in ("times of day", "flags"):
            return NOTHING
        if self._is_empty(column):
            return Weight(LEAST_WEIGHT, weight.why) if self.is_spelled(column, name) else NOTHING
        if self.heading(column).strange and not self.is_spelled(column, name):
            fits = content.whole or all(map(is_period, content.distinct))
            return Weight(max(weight.value, LEAST_WEIGHT), weight.why) if fits else NOTHING
        return self._beside_dates(column, weight)

    def _follows_another_date(self, column: int) -> bool:
        """Demand arises when it is ordered. Shipping and payment follow."""
        if self.table.kind != "demand" or not self.heading(column).says("shipped", "paid", "received"):
            return False
        dates = self.content(column).dates
        return any(relations.precedes(self.content(other).dates, dates) for other in self._dated_columns)

    def _is_when_to_pay(self, column: int) -> bool:
        heading = self.heading(column)
        if self.table.kind != "demand" or not heading.says("due") or heading.says("delivery", "arrival"):
            return False
        others = [plain(self.table.headings[other]) for other in self._dated_columns if other != column]
        return any(
            text.startswith(word) or text.endswith(word) for text in others for word in cell_words("bills")
        )

    def _beside_dates(self, column: int, weight: Weight) -> Weight:
        """A week or month without its year says less than a column of dates."""
        if not self._dated_columns or self.heading(column).says("date", "due", "arrival"):
            return weight
        has_year = any(self.is_spelled(other, "year") for other in self.columns)
        if has_year and self.is_spelled(column, "period") and self.heading(column).says("week", "month"):
            return weight.plus(2.5, "with the year")
        most_dates = max(len(self.content(other).distinct) for other in self._dated_columns)
        if most_dates > len(self.content(column).distinct):
            return Weight(LEAST_WEIGHT, f"{weight.why}, but it is coarser than the dates")
        return weight.plus(1.5, "and it is as fine as the dates")

    @cached_property
    def _dated_columns(self) -> list[int]:
        dated = [column for column in self.columns if self.content(column).kind == "dates"]
        return [column for column in dated if self._by_heading(column, "period", holds_dates=True).named]

    def _as_location(self, column: int, name: str, _: Mapping[str, int]) -> Weight:
        weight = self._by_heading(column, name)
        if self._is_empty(column) or (not weight.named and name not in self._known):
            return NOTHING
        if not self.is_spelled(column, name) and self.content(column).kind in ("dates", "flags"):
            return NOTHING
        return self._with_known_codes(column, name, weight)

    def _as_item(self, column: int, name: str, given: Mapping[str, int]) -> Weight:
        weight = self._by_heading(column, name)
        if self._is_empty(column):
            return Weight(LEAST_WEIGHT, weight.why) if weight.value >= _CLEAR else NOTHING
        heading = self.heading(column)
        is_vague = heading.strange and not self.is_spelled(column, name)
        if weight.named and (not is_vague or (weight.value > _CODES and self._holds_codes(column, given))):
            weight = self._unless_a_document(column, weight, given)
        elif weight.named or self._is_unknown(column) or (is_vague and heading.meanings <= {"code", "name"}):
            # A heading such as 'Meal ID' says that it holds codes, but not of what.
            weight = self._as_codes(column, given)
        return self._with_known_codes(column, name, weight)

    def _as_codes(self, column: int, given: Mapping[str, int]) -> Weight:
        """The weight of a column whose heading says nothing."""
        content = self.content(column)
        if "period" in given:
            if len(content.distinct) < 2 or not self._holds_codes(column, given):
                return NOTHING
            recurs = relations.recurs(self.table, column, given["period"], content.distinct)
            return Weight(_CODES, "it holds codes that come back", named=False) if recurs else NOTHING
        if len(content.distinct) < len(content.cells):
            return Weight(_COUNTS, "it holds codes", False) if self._holds_codes(column, given) else NOTHING
        row_numbers = content.serial and content.cells[0] in ("0", "1") and not self.table.headings[column]
        if column == self.columns[0] and not row_numbers and (content.kind == "text" or content.whole):
            return Weight(_FIRST_CODES, "it comes first, and differs in each row", named=False)
        return Weight(_CODES, "it differs in each row", False) if content.kind == "text" else NOTHING

    def _holds_codes(self, column: int, given: Mapping[str, int]) -> bool:
        content = self.content(column)
        if content.kind == "text":
            return not content.describes_rows
        if not content.whole:
            return False
        if self.heading(column).says("code"):
            return True
        keys = [given[name] for name in ("period", "year", "day", "location") if name in given]
        if keys and relations.completes_key(self.table, column, keys):
            return True
        others = [other for other in self.columns if other != column]
        return content.numeric_codes and any(self._by_heading(other, "demand").named for other in others)

    def _unless_a_document(self, column: int, weight: Weight, given: Mapping[str, int]) -> Weight:
        """Headings such as 'Item', 'ID' and 'Name' may also stand over the numbers of lines or documents."""
        content = self.content(column)
        rivals = [
            other for other in self.columns if other != column and self._by_heading(other, "item").named
        ]
        if content.line_numbers and self._has_documents and any(self._is_clear_item(c) for c in rivals):
            return Weight(min(weight.value, _CODES), f"{weight.why}, but it counts the lines of documents")
        if "period" not in given or (weight.value >= _CLEAR and not rivals):
            return weight
        if len(self.content(given["period"]).distinct) < 2:
            return weight
        if relations.recurs(self.table, column, given["period"], content.distinct):
            return weight.plus(0, "and its codes come back")
        if weight.value >= _CLEAR:
            return weight.plus(-3.5 * content.serial, "though no code comes back")
        if self.table.kind == "demand" and (content.serial or len(content.distinct) > _FEW_ROWS):
            return NOTHING
        return Weight(LEAST_WEIGHT, f"{weight.why}, though no code comes back")

    def _is_clear_item(self, column: int) -> bool:
        return self._by_heading(column, "item").value >= _CLEAR and not self.content(column).line_numbers

    @cached_property
    def _has_documents(self) -> bool:
        return any(self.is_document(column) for column in self.columns)

    def is_document(self, column: int) -> bool:
        """Whether a column holds the numbers of orders, invoices or the like."""
        heading = self.heading(column)
        if heading.says("quantity", "date", "item", *MONEY) or self.content(column).kind == "dates":
            return False
        return heading.says("order", "document", "posting")

    def _with_known_codes(self, column: int, name: str, weight: Weight) -> Weight:
        """The best sign of a second table's key is that it holds the demand's codes."""
        known = self._known.get(name)
        content = self.content(column)
        if not known or content.kind in ("nothing", "flags"):
            return weight
        # Small numbers are the same by chance.
        could_be_chance = all(is_number(text) and len(text) < 4 for text in content.distinct)
        is_corner = column == self.columns[0] and self._is_unknown(column)
        if not weight.named and not is_corner and (could_be_chance or self.heading(column).says("parent")):
            return weight
        distinct = self.table.column(column).drop_nulls().unique()
        share = int(distinct.is_in(list(known)).sum()) / min(len(distinct), len(known))
        if not share or (not weight.named and share < 0.5):
            return weight
        reason = f"it holds the demand's {name}s"
        if weight.value <= 0:
            return Weight(_FIRST_CODES + 6 * share, reason)
        return Weight(weight.value + 4 + 6 * share, f"{weight.why}, and {reason}")

    def _as_quantity(self, column: int, name: str, _: Mapping[str, int]) -> Weight:
        weight = self._by_heading(column, name)
        if not weight.named:
            return self._as_counts(column) if self._is_unknown(column) else NOTHING
        content = self.content(column)
        if not len(self.table.rows):
            return weight
        if self.heading(column).says("count") and self.heading(column).says("posting", "document", "party"):
            return NOTHING
        if content.kind != "numbers":
            return self._without_numbers(column, name, weight)
        if weight.value < _CLEAR and (content.numeric_codes or content.serial) and self.is_document(column):
            return NOTHING
        is_vague = not self.heading(column).says("quantity", "count")
        if is_vague and self.heading(column).says("sales", "amount", "open", "total"):
            return self._unless_money(column, name, weight)
        if any(product.units == column for product in self._products):
            return weight.plus(0, "and times a price it gives an amount")
        return weight

    def _without_numbers(self, column: int, name: str, weight: Weight) -> Weight:
        """Cells such as '5 pcs' are bad quantities, but a column of 'kg' under 'Units' is none."""
        content = self.content(column)
        if (
            content.kind == "text"
            and weight.value >= _CLEAR
            and all(text[0].isdigit() for text in content.cells)
        ):
            return weight
        return Weight(LEAST_WEIGHT, weight.why) if self.is_spelled(column, name) else NOTHING

    def _unless_money(self, column: int, name: str, weight: Weight) -> Weight:
        """Headings such as 'Sales' and 'Amount' may stand over money."""
        content = self.content(column)
        if any(product.amount == column for product in self._products):
            return NOTHING
        for other in self._numeric_columns:
            values = self.content(other).values
            if self.heading(other).says("price") and relations.is_multiple(content.values, values):
                return NOTHING
            is_count = self.heading(other).says("quantity") and self._by_heading(other, name).named
            if is_count and relations.dwarfs(content.values, values):
                return Weight(LEAST_WEIGHT, f"{weight.why}, but it is far larger than the quantity")
        if content.marked or not content.whole:
            return Weight(min(weight.value, _COUNTS + 0.5), f"{weight.why}, though it may be money")
        return weight

    def _as_counts(self, column: int) -> Weight:
        """The weight of a column whose heading says nothing."""
        content = self.content(column)
        if content.kind != "numbers" or content.marked:
            return NOTHING
        if any(product.units == column for product in self._products):
            return Weight(_CLEAR, "times a price it gives an amount", named=False)
        if any(column in (product.price, product.amount) for product in self._products):
            return NOTHING
        if content.serial and not self.table.headings[column]:
            return NOTHING
        if content.binary and len(self._numeric_columns) > 1:
            return NOTHING
        if content.whole:
            return Weight(_COUNTS, "it holds whole numbers", named=False)
        return Weight(_FRACTIONS, "it holds numbers", named=False)

    @cached_property
    def _numeric_columns(self) -> list[int]:
        return [column for column in self.columns if self.content(column).kind == "numbers"]

    @cached_property
    def _products(self) -> list[relations.Product]:
        """Among the columns that could be a count, a price or an amount."""
        telling = ("quantity", "count", "demand", "sales", "amount", "total", "rate", "open", *MONEY)
        columns = [c for c in self._numeric_columns if self._is_unknown(c) or self.heading(c).says(*telling)]
        if len(columns) > _MOST_FACTORS:
            return []
        counts = [c for c in columns if self.content(c).whole and not self.heading(c).says(*MONEY)]
        found = relations.products({column: self.content(column).values for column in columns}, counts)
        return [
            one for one in found if one.price is None or not self.heading(one.price).says("quantity", "count")
        ]
