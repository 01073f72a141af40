"""Tell the rows that a spreadsheet has beside its data: units under the header, totals below."""

from __future__ import annotations

import math
import re

from tpg_ros.files.text import as_number, folded

Row = tuple[int, list[str]]  # Its line, and its cells.

_UNITS = {"m", "metres", "meters", "cm", "mm", "px", "ft", "rad", "radians", "deg", "degrees", "°"}
_UNITS |= {"s", "sec", "secs", "seconds", "ms", "min", "mins", "minutes", "h", "hours", "hh:mm"}
_UNITS |= {"kg", "g", "l", "pcs", "%", "wh", "eur", "usd", "€", "$"}
_NO_UNIT = {"", "-", "unit", "units", "text", "n/a"}
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|totale|totaal|somme"
    r"|average|mean|count|合计|合計)( \(?\d+( \w+)?\)?)?:?"
)


def units_in(cells: list[str], width: int) -> list[str]:
    """The unit of each column, or nothing if this is a row of data."""
    words = [folded(cell).strip("()[] ").removeprefix("in ") for cell in cells[:width]]
    has_a_unit = _UNITS.intersection(words) or {"-"} == set(words) - {""}
    if not (has_a_unit and (_UNITS | _NO_UNIT).issuperset(words)):
        return []
    return [word if word in _UNITS else "" for word in words] + [""] * (width - len(words))


def is_totals(cells: list[str], above: list[Row], *, is_last: bool) -> bool:
    """A place may be called Total. So the row must also add up, or lack what the others have."""
    texts = [folded(cell) for cell in cells if cell and _number(cell) is None and cell[0] != "="]
    is_labelled = len(texts) == 1 and bool(_TOTAL.fullmatch(texts[0]))
    if not above or not (is_labelled or (is_last and not texts and len(above) > 1)):
        return False
    columns = [
        [row[n] if n < len(row) else "" for _, row in above] for n in range(len(above[0][1]))
    ]
    pairs = list(zip([*cells, *[""] * len(columns)], columns, strict=False))
    has_gap = any(not cell and all(column) for cell, column in pairs)
    sums = [_adds_up(cell, column) for cell, column in pairs if cell and folded(cell) not in texts]
    if is_labelled:
        return has_gap or any(sums)
    return has_gap and bool(sums) and all(sums)


def _adds_up(cell: str, column: list[str]) -> bool:
    numbers = [number for text in column if (number := _number(text)) is not None]
    value, total = _number(cell), sum(numbers)
    if value is None or not numbers:
        return cell.startswith("=")
    return any(math.isclose(value, aim, abs_tol=0.011) for aim in (total, total / len(numbers)))


def _number(cell: str) -> float | None:
    return as_number(cell.replace(",", "."))
