"""Build the tree of a CSV text: a list with one mapping a row, keyed by the header."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from tpg_ros.errors import InputError
from tpg_ros.files.text import as_number, keyword, nearest, quoted, tidy
from tpg_ros.files.tree import Mapping, Node, Scalar, Sequence

MAX_ROWS = 10_000
MAX_COLUMNS = 256

_DELIMITERS = ",;\t|"
_HEADER_WITHIN_LINES = 50
_DECIMAL_COMMA = re.compile(r"[+\u2212-]?\d*,\d+([eE][+-]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[+\u2212-]?[1-9]\d{0,2}([.,])\d{3}")


@dataclass(frozen=True)
class Cell(Scalar):
    """A scalar that may have a decimal comma."""

    thousands_mark: str = ","  # What could group digits in this file, and so is ambiguous.

    def number(self, what: str) -> float:
        text = self.text(what)
        grouped = _MAYBE_THOUSANDS.fullmatch(text)
        if grouped and grouped[1] == self.thousands_mark:
            raise self.error(
                f"{what} {quoted(text)} is ambiguous: {quoted(grouped[1])} may mark decimals or "
                "thousands. Use one decimal mark in the whole file, and no thousands mark"
            )
        value = as_number(text.replace(",", ".")) if _DECIMAL_COMMA.fullmatch(text) else None
        return super().number(what) if value is None else value


def parse_csv(text: str, file: str, columns: Collection[str], required: Collection[str]) -> Node:
    """Parse the rows under the first line that names the `required` columns."""
    delimiter, skipped = _find_header(text, file, required)
    rows = _rows(text.split("\n", skipped)[-1], delimiter, file, skipped)
    header_line, header = next(rows)
    keys = _header_keys(header, columns, Node(file, header_line))
    body = list(itertools.islice(rows, MAX_ROWS + 1))
    if len(body) > MAX_ROWS:
        raise InputError(f"{file}: more than the limit of {MAX_ROWS} rows")
    decimal_commas = delimiter != "," and any(
        _DECIMAL_COMMA.fullmatch(cell) for _, cells in body for cell in cells
    )
    mark = "." if decimal_commas else ","
    records = [
        _record(keys, columns, cells, Node(file, line), mark)
        for line, cells in body
        if cells != header  # Tables pasted under each other repeat it.
    ]
    return Sequence(file, header_line, records)


def _find_header(text: str, file: str, required: Collection[str]) -> tuple[str, int]:
    """Return the delimiter and the number of lines above the header."""
    for index, line in enumerate(text.split("\n", _HEADER_WITHIN_LINES)[:_HEADER_WITHIN_LINES]):
        for delimiter in _DELIMITERS:
            names = {keyword(cell.strip().strip('"')) for cell in line[:2000].split(delimiter)}
            if names.issuperset(required):
                return delimiter, index
    raise Node(file, 1).error(f"no header row with the columns {', '.join(required)} was found")


def _rows(text: str, delimiter: str, file: str, offset: int) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows that hold anything, each with its line."""
    padding = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|$)', re.MULTILINE)
    stream = io.StringIO(padding.sub("", text))
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = offset + 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield line, [tidy(cell) for cell in cells]
            line = offset + reader.line_num + 1
    except csv.Error as error:
        raise Node(file, line).error(f"not valid CSV ({error}); check the quotes") from None


def _header_keys(header: list[str], columns: Collection[str], where: Node) -> list[str]:
    if len(header) > MAX_COLUMNS:
        raise where.error(f"more than the limit of {MAX_COLUMNS} columns")
    keys = [keyword(name) for name in header]
    for name, key in zip(header, keys, strict=True):
        if key and keys.count(key) > 1:
            raise where.error(f"duplicate column {quoted(name)}")
        if key and key not in columns:
            if meant := nearest(name, set(columns) - set(keys)):
                raise where.error(f"unknown column {quoted(name)}; did you mean '{meant}'?")
            # Spreadsheets often have a column of remarks.
            where.warn(f"the column {quoted(name)} is not used; known: {', '.join(columns)}")
    return keys


def _record(
    keys: list[str], columns: Collection[str], cells: list[str], where: Node, thousands_mark: str
) -> Node:
    pairs: list[tuple[Scalar, Node]] = []
    for key, cell in itertools.zip_longest(keys, cells, fillvalue=""):
        if cell and not key:
            raise where.error(
                f"{quoted(cell)} is under no column; put a value that holds the delimiter in quotes"
            )
        if cell and key in columns:
            value = Cell(where.file, where.line, cell, thousands_mark=thousands_mark)
            pairs.append((Scalar(where.file, where.line, key), value))
    return Mapping(where.file, where.line, pairs)
