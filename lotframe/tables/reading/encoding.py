"""Turns a text file's bytes into UTF-8."""

import codecs
import itertools
import re

from lotframe.errors import InputError, note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)
]


def as_utf8(name: str, data: bytes, chosen: str | None) -> bytes:
    """Without a byte-order mark, and with plain line ends. A mark outranks `chosen`, which serves all files."""
    encoding = _marked(data) or chosen or _guessed(name, data)
    try:
        if not (encoding == "utf-8" and data.isascii()):
            data = data.decode(encoding).lstrip("\ufeff").encode()
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, utf-16 or cp1252") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: this is not {encoding} text; name it with --encoding"
        ) from None
    data = data.rstrip(b"\x1a\x00")
    if b"\x00" in data:
        raise _not_text(name)
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _guessed(name: str, data: bytes) -> str:
    start = data[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes):
            return encoding
    if b"\x00" in start.rstrip(b"\x00"):
        raise _not_text(name)
    try:
        data.isascii() or data.decode()
    except UnicodeDecodeError:
        return _code_page(name, data)
    return "utf-8"


def _code_page(name: str, data: bytes) -> str:
    from charset_normalizer import from_bytes

    words = re.finditer(rb"[A-Za-z ]{0,20}[\x80-\xff][^,;\t\r\n]{0,60}", data)
    sample = list(dict.fromkeys(match[0] for match in itertools.islice(words, 5000)))
    matches = list(from_bytes(b" ".join(sample), cp_isolation=_CODE_PAGES, threshold=1.0))
    if not matches:
        raise _not_text(name)
    # A few accents fit many code pages. Western European is the likeliest unless it reads as gibberish.
    western = [
        m for m in matches if "cp1252" in m.could_be_from_charset and m.chaos <= matches[0].chaos + 0.1
    ]
    lone_accents = not any(re.search(rb"[\x80-\xff]{3}", word) for word in sample)
    fits = any("cp1252" in match.could_be_from_charset for match in matches)
    encoding = "cp1252" if western or (lone_accents and fits) else matches[0].encoding
    example = sample[0].decode(encoding, "replace").strip()
    note(
        f"{name} is not UTF-8, so it was read as {encoding} ({example!r}); if that looks wrong, use --encoding"
    )
    return encoding


def _not_text(name: str) -> InputError:
    return InputError(f"{name} is not CSV text, a workbook or Parquet; if it is text, give --encoding")
