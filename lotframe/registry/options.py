"""A strategy's options: read from its attrs fields, and parsed from `NAME:key=value,key=value`."""

import math
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, Literal

import attrs

from lotframe.errors import InputError, unknown
from lotframe.protocols import BatchForecaster, BatchPlanner, Forecaster, Planner, StatefulPlanner, Valuation
from lotframe.registry.forms import Kind

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}

_STRATEGY_TYPES: dict[object, Kind] = {
    Planner: "planner",
    BatchPlanner: "planner",
    StatefulPlanner: "planner",
    Forecaster: "forecaster",
    BatchForecaster: "forecaster",
    Valuation: "valuation",
}


@attrs.frozen
class Option:
    """One option of a strategy."""

    name: str
    type: Any
    """The field's annotation, without its `| None` if it has one."""
    optional: bool
    default: object
    """The value if none is given; `attrs.NOTHING` where the option is required."""
    help: str

    @property
    def required(self) -> bool:
        return self.default is attrs.NOTHING

    @property
    def strategy_kind(self) -> Kind | None:
        """The kind of strategy that the option holds, if it holds one."""
        return _STRATEGY_TYPES.get(self.type)

    @property
    def type_name(self) -> str:
        if typing.get_origin(self.type) is Literal:
            return "|".join(map(str, typing.get_args(self.type)))
        return str(getattr(self.type, "__name__", self.type)).lower()

    def parse(self, text: str) -> object:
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


def options_of(factory: Callable[..., object]) -> dict[str, Option]:
    """The options of an attrs class. Anything else has none."""
    if not isinstance(factory, type) or not attrs.has(factory):
        return {}
    try:
        hints = typing.get_type_hints(factory)
    except NameError:
        hints = {}
    fields = [field for field in attrs.fields(factory) if field.init]
    return {field.alias: _option(field, hints.get(field.name)) for field in fields}


def strategy_name(spec: str) -> str:
    """The NAME of `NAME:key=value,key=value`."""
    return spec.partition(":")[0].strip()


def option_texts(spec: str, options: Mapping[str, Option]) -> dict[str, str]:
    """The text of each option in `NAME:key=value,key=value`.

    An option that holds a strategy may have options of its own, as in `eiv:valuation=eoq:span=2,start=1`. A
    key belongs to that inner strategy if the outer one has no such option, or has it already.
    """
    texts: dict[str, str] = {}
    inner = None
    for part in filter(str.strip, spec.partition(":")[2].split(",")):
        key, equals, text = (piece.strip() for piece in part.partition("="))
        key = key.replace("-", "_")
        if not equals:
            raise InputError(f"cannot read {part!r} in {spec!r}: write NAME:key=value,key=value")
        if inner is not None and (key not in options or key in texts):
            texts[inner] += f",{part}"
            continue
        if key in texts:
            raise InputError(f"{key} is given twice in {spec!r}")
        texts[key] = text
        has_own_options = key in options and options[key].strategy_kind and ":" in text
        inner = key if has_own_options else None
    return texts


def _option(field: Any, hint: Any) -> Option:
    default = field.default
    if hasattr(default, "factory"):
        default = None if default.takes_self else default.factory()
    if hint is None:
        hint = type(default) if isinstance(default, int | float) else str
    is_union = typing.get_origin(hint) in (types.UnionType, typing.Union)
    members = typing.get_args(hint) if is_union else (hint,)
    kinds = [member for member in members if member is not type(None)]
    return Option(
        name=field.alias,
        type=float if float in kinds else kinds[0],
        optional=len(kinds) < len(members),
        default=default,
        help=field.metadata.get("help", ""),
    )
