"""Turns a text file's bytes into UTF-8."""

import codecs
import itertools
import re

from lotframe.errors import InputError
from lotframe.reading.file_format import setting
from lotframe.reading.journal import note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_EAST_ASIAN = {
    "cp932": "Japanese",
    "cp936": "simplified Chinese",
    "cp949": "Korean",
    "cp950": "traditional Chinese",
}
_CODE_PAGES = [f"cp{number}" for number in range(1250, 1258)] + list(_EAST_ASIAN)


def as_utf8(name: str, data: bytes, chosen: str | None) -> bytes:
    """With plain line ends and no byte-order mark. A mark outranks `chosen`, which serves all files."""
    encoding = _marked(data) or chosen or _guessed(name, data)
    try:
        if not (encoding == "utf-8" and data.isascii()):
            data = data.decode(encoding).lstrip("\ufeff").encode()
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, utf-16 or cp1252") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: this is not {encoding} text; name it with {setting(encoding=None)}"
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
    return "utf-8" if _is_utf8(data) else _code_page(name, data)


def _code_page(name: str, data: bytes) -> str:
    from charset_normalizer import from_bytes

    words = re.finditer(rb"[A-Za-z ]{0,20}[\x80-\xff][^,;\t\r\n]{0,60}", data)
    sample = list(dict.fromkeys(match[0] for match in itertools.islice(words, 5000)))
    text = b" ".join(sample)
    lenient = text.decode(errors="replace")
    if sum(not letter.isascii() for letter in lenient) > 4 * lenient.count("\ufffd"):
        return "utf-8"  # With a stray byte, which decoding will point out.
    matches = list(from_bytes(text, cp_isolation=_CODE_PAGES, threshold=1.0))
    if not matches:
        raise _not_text(name)
    # A few accents fit many code pages. Western European is the likeliest, unless it reads as gibberish.
    western = any("cp1252" in match.could_be_from_charset for match in matches)
    encoding = "cp1252" if western and not re.search(rb"[\x80-\xff]{3}", text) else matches[0].encoding
    if encoding in _EAST_ASIAN and sum(match.encoding in _EAST_ASIAN for match in matches) > 1:
        choices = ", ".join(f"{page} ({script})" for page, script in _EAST_ASIAN.items())
        raise InputError(
            f"{name} is not UTF-8, and fits several code pages; give {setting(encoding=None)}: {choices}"
        )
    example = sample[0].decode(encoding, "replace").strip()
    override = setting(encoding=None)
    note(f"{name} is not UTF-8, so it was read as {encoding} ({example!r}); {override} overrides that")
    return encoding


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _not_text(name: str) -> InputError:
    return InputError(
        f"{name} is not CSV text, a workbook or Parquet; if it is text, give {setting(encoding=None)}"
    )
