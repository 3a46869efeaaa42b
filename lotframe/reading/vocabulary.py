"""Loads `vocabulary.toml`, and reads a heading as the meanings of its words."""

import functools
import re
import tomllib
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from attrs import field, frozen

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))

CURRENCY = "[$€£¥₹]"
TOTAL = f"(?i){_DATA['totals']['total']}"
AVERAGE: str = _DATA["totals"]["average"]
MENTIONS_TOTAL = f"(?i){_DATA['totals']['total']}|{AVERAGE}|{_DATA['totals']['mention']}"

LEAST_WEIGHT = 3.0
"""A column needs this weight to get a role."""

_SPELLED_WEIGHT = 8.0
_LONGEST_PHRASE = 4
_LONGEST_COMPOUND = 40
_SHORTEST_STEM = 5
_SHORT_STEMS = frozenset(_DATA["compounds"]["stems"].split())
_SHORT_ENDINGS = frozenset(_DATA["compounds"]["endings"].split())
_SHORT_WORDS = frozenset(_DATA["compounds"]["others"].split())
_LETTERS = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "œ": "oe"})
# Only a unit that cannot change a column's meaning is dropped: "Holding cost (per year)" keeps its year.
_UNIT = re.compile(r"[(\[]\s*(units?|pcs|pieces|ea|each|kg)\s*[)\]]")


class Heading(NamedTuple):
    """What a heading says."""

    meanings: frozenset[str]
    strange: bool
    """Some of its words are not known."""

    def says(self, *meanings: str) -> bool:
        """Whether it has any of these meanings."""
        return not self.meanings.isdisjoint(meanings)

    def says_only(self, *meanings: str) -> bool:
        """Whether all of its words are known, and one has any of these meanings."""
        return not self.strange and self.says(*meanings)


def _by_meanings(weights: Mapping[str, float]) -> dict[frozenset[str], float]:
    return {frozenset(meanings.split()): weight for meanings, weight in weights.items()}


def _spellings(text: str) -> frozenset[str]:
    return frozenset(text.replace("_", "").split())


@frozen
class Role:
    """How much a heading speaks for a role. `vocabulary.toml` explains the fields."""

    name: str
    signs: dict[frozenset[str], float] = field(factory=dict, converter=_by_meanings)
    alone: dict[frozenset[str], float] = field(factory=dict, converter=_by_meanings)
    allows: Mapping[str, float] = field(factory=dict)
    spellings: frozenset[str] = field(default="", converter=_spellings)
    stranger: float = 4.0
    own: float = 0.0
    usual: float = 0.0

    def weigh(self, text: str, holds_dates: bool = False) -> float:
        """0 for a heading that does not speak for the role."""
        heading = read_heading(text)
        if holds_dates:
            heading = Heading(heading.meanings | {"date"}, heading.strange)
        weight = self._weigh_words(heading)
        if not self.is_spelled(text):
            return weight
        if self.name not in KEY_ROLES:
            return _TERM_WEIGHT + 2 * (plain(text) == plain(self.name))
        if heading.strange or not weight:
            weight = max(weight, _SPELLED_WEIGHT)
        return weight + self.usual + self.own * (plain(text) == self.name)

    def is_spelled(self, text: str) -> bool:
        """Whether a heading is a usual one. A percentage is only a rate, and money only a cost."""
        heading = read_heading(text)
        if heading.says("percent") and not self.name.endswith(("_rate", "_level")):
            return False
        if heading.says("currency") and not self.name.endswith("_cost"):
            return False
        words = (word for word in _tokens(_UNIT.sub("", text.casefold())) if word not in _MARKS)
        return "".join(words) in self.spellings

    def _weigh_words(self, heading: Heading) -> float:
        if not heading.strange and heading.meanings in self.alone:
            return self.alone[heading.meanings]
        weights = [0.0]
        for sign, weight in self.signs.items():
            further = heading.meanings - sign
            if sign <= heading.meanings and further <= self.allows.keys():
                changes = [0.0, *(self.allows[meaning] for meaning in further)]
                weights.append(weight + max(changes) + min(changes) - self.stranger * heading.strange)
        return max(weights)


KEY_ROLES = ("item", "location", "period", "year", "demand", "quantity")
_TERM_WEIGHT = 12.5

ROLES = {key: Role(key.rpartition(".")[2], **entry) for key, entry in _DATA["roles"].items()}
SHEETS = {kind: [frozenset(name.split()) for name in names] for kind, names in _DATA["sheets"].items()}


def _meanings_by_word() -> dict[str, frozenset[str]]:
    meanings: dict[str, frozenset[str]] = {}
    for meaning, words in _DATA["words"].items():
        for word in words.split():
            meanings[word] = meanings.get(word, frozenset()) | {meaning}
    return meanings


def _numbered(key: str) -> dict[str, int]:
    return {name: number for number, names in enumerate(_DATA["cells"][key], 1) for name in names.split()}


_WORDS = _meanings_by_word()
_MARKS = frozenset(["percent", *_DATA["words"]["currency"].split()])
MONTHS = _numbered("months")
WEEKDAYS = _numbered("weekdays")


@functools.cache
def cell_words(kind: str) -> frozenset[str]:
    """The words that mean such a thing in a cell, such as 'true' or 'cancelled'."""
    return frozenset(_DATA["cells"][kind].split())


def role_in(kind: str, name: str) -> Role:
    """A role, as it is weighed in this kind of table. A role without an entry goes by its own name."""
    return ROLES.get(f"{kind}.{name}") or ROLES.get(name) or Role(name, spellings=plain(name))


def folded(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def plain(text: str) -> str:
    """Without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", folded(text))


def words_of(text: str) -> list[str]:
    """The words of a cell."""
    return re.findall(r"[^\W\d_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


@functools.lru_cache(maxsize=2**14)
def read_heading(text: str) -> Heading:
    """The meanings of a heading's words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text[:200])
    tokens = _tokens(re.sub(r"(?i)\bn[°º]", " no ", spaced).replace("#", " no "))
    words = [word for token in _joined(tokens) for word in _split(token)]
    meanings = frozenset().union(*(_meanings_of(word) for word in words))
    return Heading(meanings - {"filler"}, strange=not all(map(_meanings_of, words)))


@functools.lru_cache(maxsize=2**14)
def role_of(text: str) -> str | None:
    """The role that a heading names beyond doubt."""
    if not any(map(str.isalpha, text)):
        return None
    for role in ROLES.values():
        if role.is_spelled(text):
            return role.name
    if read_heading(text).strange:
        return None
    best = max(ROLES.values(), key=lambda role: role.weigh(text))
    return best.name if best.weigh(text) >= 2 * LEAST_WEIGHT else None


def _tokens(text: str) -> list[str]:
    marked = re.sub(CURRENCY, " currency ", text).replace("%", " percent ")
    return re.findall(r"[^\W\d_]+|\d+", folded(marked))


def _meanings_of(word: str) -> frozenset[str]:
    if word in _WORDS:
        return _WORDS[word]
    if len(word) > 2 and word.endswith("s") and len(word[:-1]) > 1:
        singular = word[:-3] + "y" if word.endswith("ies") else word[:-1]
        return _WORDS.get(singular, frozenset())
    return frozenset()


def _joined(tokens: list[str]) -> list[str]:
    """Joins neighbours that form one known word, such as 'lead' and 'time'."""
    words = []
    start = 0
    while start < len(tokens):
        ends = range(min(start + _LONGEST_PHRASE, len(tokens)), start + 1, -1)
        end = next((end for end in ends if _meanings_of("".join(tokens[start:end]))), start + 1)
        words.append("".join(tokens[start:end]))
        start = end
    return words


def _split(token: str) -> list[str]:
    """A compound, such as 'quantityordered', as its words."""
    if _meanings_of(token) or len(token) > _LONGEST_COMPOUND:
        return [token]
    return _wholly_known(token) or _partly_known(token)


def _wholly_known(token: str) -> list[str]:
    """The fewest known words that spell the token. Short words fit by chance, so one must be longer."""
    shortest: dict[int, list[str]] = {0: []}
    for end in range(2, len(token) + 1):
        ways = [[*words, token[start:end]] for start, words in shortest.items() if _is_part(token[start:end])]
        if ways:
            shortest[end] = min(ways, key=len)
    words = shortest.get(len(token), [])
    is_abbreviation = len(words) == 2 and len(words[0]) == 3 and words[1] in _SHORT_ENDINGS
    return words if is_abbreviation or any(len(word) > 3 or word in _SHORT_STEMS for word in words) else []


def _is_part(word: str) -> bool:
    if len(word) == 2:
        return word in _SHORT_ENDINGS or word in _SHORT_WORDS
    return bool(_meanings_of(word))


def _partly_known(token: str) -> list[str]:
    """A long known word at the end or else at the start, and the rest."""
    for cut in range(3, len(token) - 2):
        if _is_stem(token[cut:]):
            return [token[:cut], token[cut:]]
    for cut in range(len(token) - 3, 2, -1):
        if _is_stem(token[:cut]):
            return [token[:cut], token[cut:]]
    return [token]


def _is_stem(word: str) -> bool:
    return word in _WORDS and (len(word) >= _SHORTEST_STEM or word in _SHORT_STEMS)
