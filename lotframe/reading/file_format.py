"""What a user can say about a file, where it does not say so itself."""

from typing import Any, Literal, get_args, get_origin, get_type_hints

import attrs

from lotframe.errors import unknown


@attrs.frozen(kw_only=True)
class FileFormat:
    """How to read a table. Whatever is left at None is worked out from the table."""

    sheet: str | None = None
    """Of the demand workbook, by name or number."""
    items_sheet: str | None = None
    receipts_sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    layout: Literal["long", "items-in-rows", "items-in-columns"] | None = None
    item_column: str | None = None
    location_column: str | None = None
    period_column: str | None = None
    demand_column: str | None = None
    bucket: Literal["day", "week", "month"] | None = None
    """The period into which dates are grouped."""
    returns: Literal["net", "zero"] | None = None
    """Negative demand is set against the demand that follows, or counts as none. By default it is refused."""

    def __attrs_post_init__(self) -> None:
        for name, value in self.chosen().items():
            if choices_of(name) and value not in choices_of(name):
                raise unknown(name, str(value), choices_of(name))

    def chosen(self) -> dict[str, Any]:
        """The settings that are not None."""
        return attrs.asdict(self, filter=lambda _, value: value is not None)


def choices_of(name: str) -> tuple[str, ...]:
    """The values that a setting can take; none if it takes any text."""
    kind = get_args(get_type_hints(FileFormat)[name])[0]
    return get_args(kind) if get_origin(kind) is Literal else ()
