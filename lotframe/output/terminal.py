"""Keeps the text of a user's files from steering a terminal, in the formats that otherwise pass it on."""

import re
from typing import IO

from lotframe.errors import STEERING, printable


def write_csv_text(text: str, stream: IO[bytes]) -> None:
    """A file or a pipe gets every character as it is."""
    stream.write((printable(text) if stream.isatty() else text).encode())


def write_json_text(text: str, stream: IO[bytes]) -> None:
    """A terminal gets JSON's own escapes, which leave the meaning as it is."""
    if stream.isatty():
        text = re.sub(STEERING, lambda found: f"\\u{ord(found[0]):04x}", text)
    stream.write(text.encode())
