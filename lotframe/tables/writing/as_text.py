"""Lays results out for a terminal."""

import io
from collections.abc import Iterator
from typing import IO

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from lotframe.digest import Block, Result, blocks_of, frame_block, grid_blocks
from lotframe.errors import printable
from lotframe.rolling.schedule import Schedule
from lotframe.tables.writing.views import view_of

_PROSE_WIDTH = 100
_UNLIMITED = 10_000


def write_text(result: Result, view: str | None, stream: IO[bytes]) -> None:
    """A digest of the result, or all of one view."""
    if view is None:
        blocks = blocks_of(result)
    elif view == "grid" and isinstance(result, Schedule):
        blocks = grid_blocks(result)
    else:
        blocks = [frame_block("", view_of(result, view))]
    print_blocks(blocks, stream, result.summary())


def print_blocks(blocks: list[Block], stream: IO[bytes], closing: str = "") -> None:
    terminal = stream.isatty()
    console = Console(file=io.StringIO(), force_terminal=terminal, width=None if terminal else _UNLIMITED)
    prose = min(console.width, _PROSE_WIDTH)
    with console.capture() as captured:
        for block in blocks:
            if block.title:
                console.print(_text(block.title, "bold"), width=prose)
            for table in _tables(block, console.width if terminal else 160):
                console.print(table)
            if block.caption:
                console.print(_text(block.caption, "dim"), width=prose)
            console.print()
        console.print(_text(closing, "bold"), width=prose)
    for line in captured.get().rstrip().split("\n"):
        stream.write(f"{line.rstrip()}\n".encode())


def _text(content: str, style: str = "") -> Text:
    return Text(printable(content), style)


def _tables(block: Block, width: int) -> Iterator[RenderableType]:
    """A table that is too wide is continued below, with its first column repeated."""
    columns = list(zip(*([block.headings] if block.headings else []), *block.rows, strict=True))
    widths = [max(map(len, column)) + 2 for column in columns]
    start = 1
    while start < len(columns):
        end = start + 1
        while end < len(columns) and widths[0] + sum(widths[start : end + 1]) <= width + 2:
            end += 1
        shown = [0, *range(start, end)]
        table = Table(box=None, pad_edge=False, show_header=bool(block.headings), header_style="underline")
        for k in shown:
            justify = "left" if k in block.text_columns else "right"
            table.add_column(_text(columns[k][0]), justify=justify, overflow="fold")  # type: ignore[arg-type]
        for row in block.rows:
            table.add_row(*(_text(row[k]) for k in shown))
        if start > 1:
            yield ""
        yield table
        start = end
