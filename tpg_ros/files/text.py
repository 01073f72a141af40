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


class OnlyOnce(logging.Filter):
    """Lets each warning through once, since a file may be read many times."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        is_new = record.getMessage() not in self._said
        self._said.add(record.getMessage())
        return is_new


def read_text(path: Path, encoding: str | None = None, most_bytes: int = MAX_FILE_BYTES) -> str:
    """Return a file's text with plain newlines. `encoding` is for a file that is not Unicode."""
    return decoded(read_bytes(path, most_bytes), path, encoding)


def decoded(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The same for bytes that have been read already."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a workbook or an archive; save it as CSV")
    try:
        text = _decode(data, path, encoding)
    except UnicodeError as error:
        raise InputError(f"{path}: cannot be decoded: {error}") from None
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def stamp_of(path: Path | None) -> object:
    """Something that changes whenever the file does."""
    try:
        status = path.stat() if path else None
    except (OSError, ValueError):
        return None
    return status and (status.st_mtime_ns, status.st_size)


def read_bytes(path: Path, most_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{printable(str(path))}: cannot be read: {cause}") from None
    if len(data) > most_bytes:
        raise InputError(f"{path}: larger than the limit of {most_bytes >> 20} MiB")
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
    advice = "save the file as UTF-8, or name its encoding (--encoding cp1251, or encoding:=cp1251)"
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


def nearest(word: str, known: Iterable[str], likeness: float = 0.55) -> str | None:
    """The known name of which `word` looks like a misspelling."""
    names = {folded(name): name for name in known}
    matches = difflib.get_close_matches(folded(word)[:100], names, n=1, cutoff=likeness)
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
