"""Build the tree of a CSV text: a list with one mapping a row, keyed by the header."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field

from tpg_ros.errors import InputError
from tpg_ros.files.spreadsheet import Row, is_totals, units_in
from tpg_ros.files.text import as_number, keyword, nearest, quoted, tidy
from tpg_ros.files.tree import Mapping, Node, Scalar, Sequence

MAX_ROWS = 10_000
MAX_COLUMNS = 256

_DELIMITERS = ",;\t|"
_HEADER_WITHIN_LINES = 50
_DECIMAL_COMMA = re.compile(r"[+\u2212-]?\d*,\d+([eE][+-]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[+\u2212-]?[1-9]\d{0,2}([.,])\d{3}")
_NOT_SECONDS = ("min", "mins", "minutes", "h", "hours", "ms")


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


@dataclass(frozen=True)
class Table:
    file: str
    line: int
    delimiter: str
    header: list[str]
    body: list[Row]
    units: list[str] = field(default_factory=list)  # By column, from a row under the header.

    def records(self, keys: list[str], used: Collection[str]) -> Node:
        """A mapping for each row, with the cells whose column's key is `used`."""
        decimal_commas = self.delimiter != "," and any(
            _DECIMAL_COMMA.fullmatch(cell) for _, cells in self.body for cell in cells
        )
        mark = "." if decimal_commas else ","
        rows = [
            _record(keys, used, cells, Node(self.file, line), mark) for line, cells in self.body
        ]
        return Sequence(self.file, self.line, rows)


def parse_csv(text: str, file: str, columns: Collection[str], required: Collection[str]) -> Node:
    """Parse the rows under the first line that names the `required` columns."""
    table = find_table(text, file, lambda cells: set(map(keyword, cells)).issuperset(required))
    if table is None:
        raise Node(file, 1).error(f"no header row with the columns {', '.join(required)} was found")
    where, keys = Node(file, table.line), [keyword(name) for name in table.header]
    for name, key, unit in itertools.zip_longest(table.header, keys, table.units):
        if key in columns and unit in _NOT_SECONDS:
            raise where.error(f"the column {quoted(name)} is in {unit}; give it in seconds")
        if key and key not in columns:
            if meant := nearest(name, set(columns) - set(keys)):
                raise where.error(f"unknown column {quoted(name)}; did you mean '{meant}'?")
            # Spreadsheets often have a column of remarks.
            where.warn(f"the column {quoted(name)} is not used; known: {', '.join(columns)}")
    return table.records(keys, columns)


def find_table(text: str, file: str, is_header: Callable[[list[str]], bool]) -> Table | None:
    """A row of units, and rows of totals, are not part of its body."""
    lines = enumerate(text.split("\n", _HEADER_WITHIN_LINES)[:_HEADER_WITHIN_LINES])
    for (skipped, line), delimiter in itertools.product(lines, _DELIMITERS):
        if is_header([cell.strip().strip('"') for cell in line[:2000].split(delimiter)]):
            (at, header), *body = _rows(text.split("\n", skipped)[-1], delimiter, file, skipped)
            _check_header(header, Node(file, at))
            body = [row for row in body if row[1] != header]  # Pasted tables repeat it.
            units = units_in(body[0][1], len(header)) if body else []
            return Table(
                file, at, delimiter, header, _without_totals(body[bool(units) :], file), units
            )
    return None


def headless_rows(text: str, file: str) -> tuple[list[Row], str]:
    """The rows of a table with no header, and its delimiter, which may be spaces."""
    lines = ["" if line.lstrip().startswith("#") else line for line in text.split("\n")]
    first = next((line for line in lines if line.strip()), "")
    delimiter = next((mark for mark in "\t;|," if mark in first), " ")
    lines = [" ".join(line.split()) for line in lines] if delimiter == " " else lines
    return _without_totals(_rows("\n".join(lines), delimiter, file, 0), file), delimiter


def _without_totals(body: list[Row], file: str) -> list[Row]:
    kept: list[Row] = []
    for row in body:
        if is_totals(row[1], kept, is_last=row is body[-1]):
            Node(file, row[0]).warn("this row looks like totals, and is left out")
        else:
            kept.append(row)
    return kept


def _rows(text: str, delimiter: str, file: str, offset: int) -> list[Row]:
    rows = list(itertools.islice(_each_row(text, delimiter, file, offset), MAX_ROWS + 2))
    if len(rows) > MAX_ROWS + 1:
        raise InputError(f"{file}: more than the limit of {MAX_ROWS} rows")
    return rows


def _each_row(text: str, delimiter: str, file: str, offset: int) -> Iterator[Row]:
    """Yield the rows that hold anything, each with its line."""
    padding = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|$)', re.MULTILINE)
    stream = io.StringIO(padding.sub("", text))
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True)
    line = offset + 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield line, [tidy(cell) for cell in cells]
            line = offset + reader.line_num + 1
    except csv.Error as error:
        raise Node(file, line).error(f"not valid CSV ({error}); check the quotes") from None


def _check_header(header: list[str], where: Node) -> None:
    if len(header) > MAX_COLUMNS:
        raise where.error(f"more than the limit of {MAX_COLUMNS} columns")
    keys = [keyword(name) for name in header]
    for name, key in zip(header, keys, strict=True):
        if key and keys.count(key) > 1:
            raise where.error(f"duplicate column {quoted(name)}")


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
