"""Reads a heading as the meanings of its words."""

import functools
import re
from typing import NamedTuple

from lotframe.reading.vocabulary.words import CURRENCY, DATA, folded

_LONGEST_PHRASE = 4
_LONGEST_COMPOUND = 40
_SHORTEST_STEM = 5
_SHORT_STEMS = frozenset(DATA["compounds"]["stems"].split())
_SHORT_ENDINGS = frozenset(DATA["compounds"]["endings"].split())
_SHORT_WORDS = frozenset(DATA["compounds"]["others"].split())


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


def _meanings_by_word() -> dict[str, frozenset[str]]:
    meanings: dict[str, frozenset[str]] = {}
    for meaning, words in DATA["words"].items():
        for word in words.split():
            meanings[word] = meanings.get(word, frozenset()) | {meaning}
    return meanings


_WORDS = _meanings_by_word()


@functools.lru_cache(maxsize=2**14)
def read_heading(text: str) -> Heading:
    """The meanings of a heading's words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text[:200])
    tokens = tokens_of(re.sub(r"(?i)\bn[°º]", " no ", spaced).replace("#", " no "))
    words = [word for token in _joined(tokens) for word in _split(token)]
    meanings = frozenset().union(*(_meanings_of(word) for word in words))
    if _is_inflow(words):
        meanings |= {"received"}
    return Heading(meanings - {"filler"}, strange=not all(map(_meanings_of, words)))


def _is_inflow(words: list[str]) -> bool:
    """'In' says nothing in 'Qty in kg', but it is the opposite of 'Out' in 'Qty In'."""
    is_first = len(words) == 2 and words[0] == "in" and "quantity" in _meanings_of(words[1])
    return is_first or words[-1:] == ["in"]


def tokens_of(text: str) -> list[str]:
    marked = re.sub(CURRENCY, " currency ", text).replace("%", " percent ")
    return re.findall(r"[^\W\d_]+|\d+", folded(marked))


def _meanings_of(word: str) -> frozenset[str]:
    if word in _WORDS:
        return _WORDS[word]
    if len(word) > 2 and word.endswith("s") and len(word[:-1]) > 1:
        singular = word[:-3] + "y" if word.endswith("ies") else word[:-1]
        return _WORDS.get(singular, frozenset())
    if len(word) > _SHORTEST_STEM + 2 and word.endswith(("te", "ne")):
        return _WORDS.get(word[:-1], frozenset())  # A German participle, as in 'gelieferte Menge'.
    return frozenset()


def _joined(tokens: list[str]) -> list[str]:
    """Joins neighbours that form one known word, such as 'lead' and 'time'."""
    words = []
    start = 0
    while start < len(tokens):
        ends = range(min(start + _LONGEST_PHRASE, len(tokens)), start + 1, -1)
        end = next((end for end in ends if _is_phrase(tokens[start:end])), start + 1)
        words.append("".join(tokens[start:end]))
        start = end
    return words


def _is_phrase(tokens: list[str]) -> bool:
    """'W/E' is one, but 'demand_a' is not 'demanda'."""
    has_suffix = len(tokens[-1]) == 1 and len(tokens[-2]) > 2
    return not has_suffix and bool(_meanings_of("".join(tokens)))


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
