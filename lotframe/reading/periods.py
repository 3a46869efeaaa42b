"""Turns the labels of periods into a calendar without gaps."""

import datetime as dt
import itertools
import re
from calendar import monthrange
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from lotframe.errors import InputError, listing, note
from lotframe.model.arrays import Integers
from lotframe.model.calendar import Calendar, Dated, Labelled, Numbered
from lotframe.model.limits import MAX_EMPTY_PERIODS, MAX_EMPTY_YEARS
from lotframe.reading.dates import MONTHS, Stamp, date_order, from_number, stamp_of
from lotframe.reading.file_format import FileFormat
from lotframe.reading.frames import label_of
from lotframe.reading.headings import plain
from lotframe.reading.totals import longer_periods

_NUMBERED = re.compile(r"([^\W\d][^\d]*|)(-?\d{1,15})(?:[.,]0+)?")
_DATE_LIKE = re.compile(r"\d+([-/.])\d+\1\d+|\d{4}[-/.]\d+|\d+[-/]\d{4}")
_WEEKDAYS = {
    name: k
    for k, day in enumerate(["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"], 1)
    for name in (day, day[:3])
}

Refuse = Callable[[list[int], str], None]
"""Raises an error that names the cells of these labels."""


class Labels(NamedTuple):
    """The distinct labels of a table's periods, in the order they appear."""

    texts: Sequence[str]
    source: str
    heading: str
    refuse: Refuse


def timeline(labels: Labels, file_format: FileFormat) -> tuple[Calendar, Integers]:
    """The calendar that the labels belong to, and each label's period in it."""
    fault = "is longer than the other periods; if it is a total, remove it"
    labels.refuse(np.flatnonzero(longer_periods(labels.texts)).tolist(), fault)
    if stamps := _stamps(labels, file_format.date_order):
        return _dated(labels, stamps, file_format.bucket)
    if file_format.bucket:
        raise InputError(f"--bucket needs dates, but {labels.source} has periods such as {labels.texts[0]!r}")
    return _numbered(labels) or _named(labels)


def locate(labels: Labels, calendar: Calendar, file_format: FileFormat) -> Integers:
    """Each label's period in a given calendar. It may lie before the first or after the last."""
    found: list[int | None]
    if isinstance(calendar, Dated):
        hint = "week" if calendar.style == "week" else "date"
        stamps = _stamps(labels._replace(heading=hint), file_format.date_order) or [None] * len(labels.texts)
        found = [stamp and _index_of(stamp, calendar) for stamp in stamps]
    elif isinstance(calendar, Numbered):
        matches = [_NUMBERED.fullmatch(text) for text in labels.texts]
        found = [
            int(m[2]) - calendar.first if m and plain(m[1]) in ("", plain(calendar.prefix)) else None
            for m in matches
        ]
    else:
        places = {name.casefold(): index for index, name in enumerate(calendar.names)}
        found = [_named_index(text.casefold(), places) for text in labels.texts]
    labels.refuse(
        [k for k, index in enumerate(found) if index is None], f"is not a period like {calendar.label(0)}"
    )
    return np.array(found, dtype=np.int64)


def locate_periods(
    periods: Sequence[Any], calendar: Calendar, file_format: FileFormat, name: str
) -> Integers:
    """The index of each period that the user names."""
    texts = [label_of(period).strip() for period in periods]

    def refuse(wrong: list[int], fault: str) -> None:
        if wrong:
            raise InputError(f"{name} {texts[wrong[0]]!r} {fault}")

    return locate(Labels(texts, name, "", refuse), calendar, file_format)


def is_period(text: str) -> bool:
    """Whether a label reads as a date or a number."""
    return bool(text.isdigit() or stamp_of(text, "dmy") or stamp_of(text, "mdy") or text.lower() in MONTHS)


def _named_index(text: str, places: dict[str, int]) -> int | None:
    """'Dec+2' is the second period after 'Dec'."""
    later = re.fullmatch(r"(.+)\+(\d{1,6})", text)
    if text not in places and later and later[1] in places:
        return places[later[1]] + int(later[2])
    return places.get(text)


def _index_of(stamp: Stamp, calendar: Dated) -> int:
    # An ISO week names the weekly period that starts in it, on whichever day.
    late = stamp.kind == "week" and (calendar.unit, calendar.step) == ("day", 7)
    return calendar.index(stamp.date + dt.timedelta(days=6 * late))


def _stamps(labels: Labels, chosen_order: str | None) -> list[Any]:
    """A stamp for each label, or none at all if the labels are not dates."""
    texts, heading = labels.texts, plain(labels.heading)
    if all(text.isdecimal() for text in texts):
        return _stamps_of_numbers(labels, [int(text) for text in texts])
    order = date_order(texts, chosen_order, labels.source)
    # 2026-09 is a week if the heading says so.
    weekly = (
        [re.sub(r"^(\d{4})[-/.](\d\d?)$", r"\1-W\2", text) for text in texts] if "week" in heading else texts
    )
    stamps = [stamp_of(text, order) for text in weekly]
    if any(stamps):
        stamps = [
            s or (from_number(int(t), "serial") if t.isdecimal() else None)
            for s, t in zip(stamps, texts, strict=True)
        ]
    elif not any(_DATE_LIKE.fullmatch(text) for text in texts):
        return []
    labels.refuse(
        [k for k, stamp in enumerate(stamps) if stamp is None], "is not a valid date from 1900 to 2200"
    )
    return stamps


def _stamps_of_numbers(labels: Labels, numbers: list[int]) -> list[Any]:
    heading = plain(labels.heading)
    kinds = ["date", "week"] if "week" in heading else ["date", "month", "week"]
    steps = np.diff(np.unique(numbers[:1000])) if max(numbers) < 10**9 else np.ones(1)
    if re.search("dat|^ds$|day", heading) or (len(steps) and steps.min() >= 7):
        kinds.append("serial")
    for kind in kinds:
        if from_number(numbers[0], kind) and all(stamps := [from_number(number, kind) for number in numbers]):
            first = stamps[0] and stamps[0].date
            note(
                f"{labels.source}: read {numbers[0]} as the {kind.replace('serial', 'Excel date')} of {first}"
            )
            return stamps
    return []


def _dated(labels: Labels, stamps: list[Stamp], bucket: str | None) -> tuple[Calendar, Integers]:
    dates, kinds = sorted({stamp.date for stamp in stamps}), {stamp.kind for stamp in stamps}
    for before, after in itertools.pairwise(dates):
        if (after - before).days > 366 * MAX_EMPTY_YEARS:
            stray = after if dates.index(after) >= len(dates) / 2 else before
            fault = f"is over {MAX_EMPTY_YEARS} years (the limit) from the next date; a typing error?"
            labels.refuse([k for k, stamp in enumerate(stamps) if stamp.date == stray], fault)
    if bucket and kinds - {"date", "week" if bucket != "day" else "date", bucket}:
        raise InputError(
            f"{labels.source}: periods such as {labels.texts[0]!r} cannot be split into {bucket}s"
        )
    calendar = _bucketed(dates[0], bucket) if bucket else _spacing(dates, kinds)
    indices = np.array([calendar.index(stamp.date) for stamp in stamps])
    if kinds == {"month"} and 2 * len(dates) <= indices.max() and not re.search(r"\d{4}", labels.texts[0]):
        labels.refuse([0], "could be a month and a year, or a month and a day; write the year in full")
    if bucket and calendar.periods_per_year != _spacing(dates, kinds).periods_per_year:
        note(f"{labels.source}: grouped by {bucket}, so holding_cost and lead_time count in {bucket}s")
    if not bucket and calendar.style == "date" and len(dates) <= indices.max():
        spacing = f"{calendar.step} {calendar.unit}{'s' * (calendar.step > 1)}"
        note(f"{labels.source}: took a period to be {spacing}; --bucket day, week or month sets it")
    return calendar, indices


def _bucketed(first: dt.date, bucket: str) -> Dated:
    if bucket == "month":
        return Dated(first.replace(day=1), "month", style="month")
    return (
        Dated(first - dt.timedelta(days=first.weekday()), "day", 7)
        if bucket == "week"
        else Dated(first, "day")
    )


def _spacing(dates: list[dt.date], kinds: set[Any]) -> Dated:
    """The longest usual period that fits the dates."""
    first = dates[0]
    days = np.diff([date.toordinal() for date in dates])
    months = np.diff([date.year * 12 + date.month for date in dates])
    if kinds == {"week"}:
        return Dated(first, "day", 7, "week")
    if kinds & {"month", "quarter"} and all(date.day == 1 for date in dates):
        return Dated(first, "month", 3 if kinds == {"quarter"} else 1, "month")
    if not len(days):
        return Dated(first, "day")
    month_ends = all(date.day == monthrange(date.year, date.month)[1] for date in dates)
    same_day = all(date.day == min(first.day, monthrange(date.year, date.month)[1]) for date in dates)
    weekly = not (days % 7).any()
    if month_ends or same_day or (not weekly and (months == 1).all() and days.min() >= 25):
        step = next(step for step in (12, 3, 1) if step == 1 or (len(days) > 1 and not (months % step).any()))
        return Dated(first, "month", step, "month-end" if month_ends else "date")
    if weekly:
        return Dated(first, "day", int(days[0]) if len(days) > 2 and np.ptp(days) == 0 else 7)
    return Dated(first, "day")


def _numbered(labels: Labels) -> tuple[Calendar, Integers] | None:
    matches = [_NUMBERED.fullmatch(text) for text in labels.texts]
    found = [match for match in matches if match]
    if len(found) < len(matches) < 2 * len(found) or (
        len(found) < len(matches) and any(not m[1] for m in found)
    ):
        labels.refuse(
            [k for k, match in enumerate(matches) if not match], f"is not a period like {found[0][0]}"
        )
    if len(found) < len(matches) or len({plain(match[1]) for match in found}) > 1:
        return None
    numbers = np.array([int(match[2]) for match in found])
    ordered = np.unique(numbers)
    gaps = np.diff(ordered, prepend=ordered[0])
    if gaps.max() > MAX_EMPTY_PERIODS:
        fault = f"is over {MAX_EMPTY_PERIODS:,} periods (the limit) after the one before; a typing error?"
        labels.refuse(np.flatnonzero(numbers == ordered[gaps.argmax()]).tolist(), fault)
    wraps = np.flatnonzero(np.isin(numbers[:-1], (12, 52, 53)) & (numbers[1:] == 1)) + 1
    if gaps.max() > 1 and (np.diff(numbers) != 1).sum() == len(wraps) and len(ordered) > 2:
        labels.refuse(wraps.tolist(), "starts the count again; write periods with their year, as in 2027-W01")
    digits = min(len(match[2]) for match in found)
    return Numbered(int(ordered[0]), found[0][1], digits), numbers - ordered[0]


def _named(labels: Labels) -> tuple[Calendar, Integers]:
    """Names of months or weekdays follow the calendar. Other labels keep the order they come in."""
    texts = labels.texts
    for names, count in ((MONTHS, 12), (_WEEKDAYS, 7)):
        if all(text.lower().rstrip(".") in names for text in texts):
            numbers = np.array([names[text.lower().rstrip(".")] - 1 for text in texts])
            in_turn = (np.diff((numbers - numbers[0]) % count) > 0).all()
            ordered = np.unique(numbers)
            first = numbers[0] if in_turn else ordered[np.diff(ordered, prepend=ordered[-1] - count).argmax()]
            indices = (numbers - first) % count
            if not in_turn:
                note(f"{labels.source}: took {texts[int(indices.argmin())]} to be the first period")
            spelled = {(k - 1 - first) % count: name[:3].title() for name, k in reversed(names.items())}
            spelled |= dict(zip(indices.tolist(), texts, strict=True))
            return Labelled(tuple(spelled[index] for index in range(indices.max() + 1))), indices
    note(f"{labels.source}: took the periods in the order they first appear: {listing(texts)}")
    return Labelled(tuple(texts)), np.arange(len(texts))
