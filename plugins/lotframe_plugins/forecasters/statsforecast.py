import ast
import difflib
import inspect
from typing import Any

import numpy as np
from attrs import field, frozen

from lotframe import InputError, Vector, import_extra, note


@frozen
class StatsForecast:
    """Any model of the statsforecast library, fitted anew for each item and period. Needs that extra.

    In Python, `model` may also be a configured model object. While the history is too short for the model,
    its mean stands in.
    """

    model: str = field(default="AutoETS", metadata={"help": "a class in statsforecast.models"})
    season_length: int | None = field(default=None, metadata={"help": "for a model that takes one"})
    arguments: str = field(default="", metadata={"help": "for the model, as in alpha_d=0.1;alpha_p=0.2"})
    _built: Any = field(init=False, repr=False, eq=False)

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "_built", self._build() if isinstance(self.model, str) else self.model)

    def forecast(self, history: Vector, periods: int) -> Vector:
        try:
            with np.errstate(all="ignore"):
                expected = self._built.new().forecast(y=history.copy(), h=periods)["mean"]
        except Exception:
            # Each model signals a short history in its own way. With a long one, the failure is real.
            if len(history) > 2 * _longest_season(self._built) + 10 and history.any():
                raise
            expected = np.full(periods, np.nan)
        if not np.isfinite(expected).all():
            note(
                f"{self._built} cannot fit every history, mostly short ones; the mean stands in for it there"
            )
            return np.full(periods, history.mean())
        return np.asarray(np.maximum(expected, 0.0), dtype=np.float64)

    def _build(self) -> Any:
        module = import_extra("statsforecast.models", "statsforecast")
        models = {
            name: model
            for name, model in inspect.getmembers(module, inspect.isclass)
            if hasattr(model, "forecast")
        }
        if self.model not in models:
            nearest = difflib.get_close_matches(self.model, models, n=1, cutoff=0)
            raise InputError(f"statsforecast has no model {self.model!r}; did you mean {nearest[0]!r}?")
        pairs = (part.partition("=") for part in self.arguments.split(";") if part)
        arguments = {name.strip(): _literal(text.strip()) for name, _, text in pairs}
        if self.season_length is not None:
            arguments["season_length"] = self.season_length
        try:
            return models[self.model](**arguments)
        except TypeError as error:
            raise InputError(f"{error}; give the model's own options as arguments=a=1;b=2") from None


def _longest_season(model: Any) -> int:
    """A model may have no season length, one, or a list of them."""
    lengths = getattr(model, "season_length", None)
    return 1 if lengths is None else int(np.max(lengths, initial=1))


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text
