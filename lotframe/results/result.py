"""What all results have in common."""

from __future__ import annotations

import html
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

if TYPE_CHECKING:
    import polars as pl


@frozen(eq=False, repr=False)
class Result(ABC):
    settings: Mapping[str, Any] = field(kw_only=True)
    """What it takes to repeat this result, for people to read."""
    _inputs: Sequence[str] = field(kw_only=True, default=())
    """The files that it was made from, which must not be written over."""

    @abstractmethod
    def summary(self) -> str:
        """The result in plain words."""

    @abstractmethod
    def table(self) -> pl.DataFrame:
        """The result's figures."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"

    def _repr_html_(self) -> str:
        return notebook_view(self.summary(), self._main_table())

    def _main_table(self) -> pl.DataFrame:
        return self.table()


def notebook_view(summary: str, table: pl.DataFrame) -> str:
    """What a notebook shows of a result."""
    return f"<p>{html.escape(summary)}</p>{table._repr_html_()}"
