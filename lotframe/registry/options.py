"""A strategy's options: read from its attrs fields, and parsed from `NAME:key=value,key=value`."""

import math
import types
import typing
from collections.abc import Callable
from typing import Any, Literal

import attrs

from lotframe.errors import InputError, unknown

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@attrs.frozen
class Option:
    """One option of a strategy."""

    name: str
    type: Any
    """Without the `| None`, if it has one."""
    optional: bool
    default: Any
    """`attrs.NOTHING` where the option is required."""
    help: str

    @property
    def required(self) -> bool:
        return self.default is attrs.NOTHING

    @property
    def type_name(self) -> str:
        if typing.get_origin(self.type) is Literal:
            return "|".join(map(str, typing.get_args(self.type)))
        return str(getattr(self.type, "__name__", self.type)).lower()

    def parse(self, text: str) -> Any:
        """The value that `text` stands for."""
        if self.optional and text.lower() == "none":
            return None
        if typing.get_origin(self.type) is Literal:
            choices = {str(choice): choice for choice in typing.get_args(self.type)}
            if text not in choices:
                raise unknown(self.name, text, choices)
            return choices[text]
        try:
            value = _TRUTH[text.lower()] if self.type is bool else self.type(text)
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{self.name} must be of type {self.type_name}, not {text!r}") from None
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"{self.name} must be a finite number, not {text!r}")
        return value


def options_of(factory: Callable[..., Any]) -> dict[str, Option]:
    """The options of an attrs class. Anything else has none."""
    if not isinstance(factory, type) or not attrs.has(factory):
        return {}
    try:
        hints = typing.get_type_hints(factory)
    except NameError:
        hints = {}
    fields = [field for field in attrs.fields(factory) if field.init]
    return {field.alias: _option(field, hints.get(field.name)) for field in fields}


def split_spec(spec: str) -> tuple[str, dict[str, str]]:
    """`NAME:key=value,key=value` as the name and the text of each option."""
    name, _, rest = spec.partition(":")
    settings: dict[str, str] = {}
    for part in filter(str.strip, rest.split(",")):
        key, equals, text = (piece.strip() for piece in part.partition("="))
        key = key.replace("-", "_")
        if not equals:
            raise InputError(f"cannot read {part!r} in {spec!r}: write NAME:key=value,key=value")
        if key in settings:
            raise InputError(f"{key} is given twice in {spec!r}")
        settings[key] = text
    return name.strip(), settings


def _option(field: Any, hint: Any) -> Option:
    default = field.default
    if hasattr(default, "factory"):
        default = None if default.takes_self else default.factory()
    if hint is None:
        hint = type(default) if isinstance(default, int | float) else str
    members = typing.get_args(hint) if typing.get_origin(hint) in (types.UnionType, typing.Union) else (hint,)
    kinds = [member for member in members if member is not type(None)]
    kind = float if float in kinds else kinds[0]
    return Option(field.alias, kind, len(kinds) < len(members), default, field.metadata.get("help", ""))
