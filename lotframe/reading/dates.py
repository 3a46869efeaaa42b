"""Reads one label as a date, a week, a month or a quarter."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from lotframe.errors import InputError, note

TIME_OF_DAY = r"[T ]\s*\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([AaPp][Mm])?\s*(Z|UTC|[+-]\d\d:?\d\d)?$"

_YEARS = range(1900, 2201)
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_MONTH_NAMES = (
    "january januar",
    "february februar",
    "march märz mrz",
    "april",
    "may mai",
    "june juni",
    "july juli",
    "august",
    "september sept",
    "october oktober",
    "november",
    "december dezember",
)
MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
}

Kind = Literal["date", "week", "month", "quarter"]


class Stamp(NamedTuple):
    """A period's first day, and the length that its label gives it."""

    date: dt.date
    kind: Kind = "date"


def stamp_of(label: str, order: str) -> Stamp | None:
    """None if the label is no date. `order` is 'dmy', 'mdy' or 'ymd', for dates that do not show theirs."""
    text = re.sub(TIME_OF_DAY, "", label).lower().strip()
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|(?<=\d)(st|nd|rd|th)\b", "", text)
    if not re.fullmatch(r"[\w\s./,'-]+", text):
        return None
    try:
        stamp = _from_parts(re.findall(r"\d+|[^\W\d_]+", text), order)
    except (ValueError, OverflowError):
        return None
    return stamp if stamp and stamp.date.year in _YEARS else None


def from_number(number: int, kind: str) -> Stamp | None:
    """20260309 as a 'date', 202603 as a 'month' or a 'week', or an Excel day count as a 'serial'."""
    if kind == "serial":
        return Stamp(_EXCEL_EPOCH + dt.timedelta(days=number)) if 20_000 < number < 80_000 else None
    text = str(number)
    spelled = {"date": f"{text[:4]}-{text[4:6]}-{text[6:]}", "month": f"{text[:4]}-{text[4:]}"}
    return (
        stamp_of(spelled.get(kind, f"{text[:4]}-W{text[4:]}"), "ymd")
        if len(text) == (8 if kind == "date" else 6)
        else None
    )


def date_order(labels: Sequence[str], chosen: str | None, source: str) -> str:
    """Whether day or month comes first in labels such as 03/04/2026. One label that shows it settles all."""
    if chosen:
        return chosen
    dmy, mdy = ([stamp_of(label, order) for label in labels] for order in ("dmy", "mdy"))
    if dmy.count(None) != mdy.count(None):
        return "dmy" if dmy.count(None) < mdy.count(None) else "mdy"
    doubtful = [
        label for label, one, other in zip(labels, dmy, mdy, strict=True) if one and other and one != other
    ]
    if doubtful and all("." in label for label in doubtful):
        note(f"{source}: read {doubtful[0]!r} with the day first; if not, give --date-order mdy")
    elif doubtful:
        raise InputError(
            f"{source}: {doubtful[0]!r} is ambiguous, as no date shows whether the day or the month comes "
            "first; give --date-order dmy or --date-order mdy"
        )
    return "dmy"


def _from_parts(parts: list[str], order: str) -> Stamp | None:
    words = [part for part in parts if not part.isdigit()]
    digits = [part for part in parts if part.isdigit()]
    if len(words) > 1 or not digits:
        return None
    if words and words[0] in MONTHS:
        return _with_month_name(MONTHS[words[0]], digits, order)
    if len(digits) == 3 and not words:
        year, month, day = (
            digits[("ymd" if len(digits[0]) > 2 else order).index(letter)] for letter in "ymd"
        )
        return Stamp(dt.date(_year(year), int(month), int(day)))
    if len(digits) != 2 or sum(len(part) == 4 for part in digits) != 1:
        return None
    number, year = sorted(digits, key=len)
    if words in ([], ["m"]):
        return Stamp(dt.date(int(year), int(number), 1), "month")
    if words[0] in ("w", "wk", "week", "kw", "cw"):
        return Stamp(dt.date.fromisocalendar(int(year), int(number), 1), "week")
    return Stamp(dt.date(int(year), 3 * int(number) - 2, 1), "quarter") if words == ["q"] else None


def _with_month_name(month: int, digits: list[str], order: str) -> Stamp | None:
    if len(digits) == 1:
        return Stamp(dt.date(_year(digits[0]), month, 1), "month")
    day, year = reversed(digits) if len(digits[0]) == 4 or (order == "ymd" and len(digits[1]) < 4) else digits
    return Stamp(dt.date(_year(year), month, int(day)))


def _year(text: str) -> int:
    if len(text) != 2:
        return int(text)
    return int(text) + (2000 if int(text) < 70 else 1900)
