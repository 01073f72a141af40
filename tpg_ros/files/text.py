"""Decode a file, and compare and quote the names and numbers in it."""

from __future__ import annotations

import codecs
import difflib
import logging
import re
import unicodedata
from collections.abc import Collection, Iterable
from pathlib import Path

from tpg_ros.errors import InputError

MAX_FILE_BYTES = 2 * 2**20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark is its first half.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Western text has its accents one or two at a time, beside plain letters. Other scripts come in
# runs, and these bytes are letters elsewhere but hardly ever part of a name in Windows-1252.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81-\x84\x86-\x89\x8d-\x90\x9d\xa5\xb9\xbe]")
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff"))
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def read_text(path: Path, encoding: str | None = None) -> str:
    """Return a file's text with plain newlines. `encoding` is for a file that is not Unicode."""
    data = _read_bytes(path)
    try:
        text = _decode(data, path, encoding)
    except UnicodeError as error:
        raise InputError(f"{path}: cannot be decoded: {error}") from None
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{printable(str(path))}: cannot be read: {cause}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a workbook or an archive; save it as CSV")
    return data


def _decode(data: bytes, path: Path, code_page: str | None) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if data.count(0) > len(data) / 4:
        little_endian = data[1::2].count(0) > data[::2].count(0)
        return data.decode("utf-16-le" if little_endian else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if code_page:
        return data.decode(code_page)
    advice = "save the file as UTF-8, or name its encoding (tpg plan --encoding cp1251)"
    if _NOT_WESTERN.search(data):
        raise InputError(f"{path}, line {line}: not UTF-8, and the code page is unclear; {advice}")
    logging.getLogger("tpg_ros").warning(
        "%s, line %d: not UTF-8, so read as Windows-1252. If names look wrong, %s",
        *(path, line, advice),
    )
    return data.decode("cp1252")


def tidy(name: str) -> str:
    """Compose accents and drop stray spaces, so that equal-looking names are equal."""
    return " ".join(unicodedata.normalize("NFC", name).translate(_INVISIBLE).split())


def folded(name: str) -> str:
    """The form in which names are compared: tidy, and without letter case or typographic forms."""
    return unicodedata.normalize("NFKC", tidy(name)).casefold().replace("\u2019", "'")


def keyword(name: str) -> str:
    """The form in which keys and column names are compared."""
    return re.sub("[ -]", "_", folded(name))


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot steer a terminal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match.group())[1:-1], text)


def quoted(value: object) -> str:
    """Quote a user's text for a message, cut to a readable length."""
    text = str(value)
    return f"'{printable(text if len(text) <= 60 else text[:57] + '...')}'"


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known name of which `word` looks like a misspelling."""
    names = {folded(name): name for name in known}
    matches = difflib.get_close_matches(folded(word)[:100], names, n=1, cutoff=0.55)
    return names[matches[0]] if matches else None


def suggestion(word: str, known: Collection[str]) -> str:
    """Return a clause that suggests the nearest known name, or lists them if they are few."""
    if meant := nearest(word, known):
        return f"; did you mean {quoted(meant)}?"
    return "; known: " + ", ".join(map(printable, known)) if 0 < len(known) <= 12 else ""


def as_number(text: str) -> float | None:
    """Read a decimal number, or return None. Unlike `float`, this refuses `nan` and `1_0`."""
    text = unicodedata.normalize("NFKC", text).strip().replace("\u2212", "-")
    return float(text) if _NUMBER.fullmatch(text) else None
