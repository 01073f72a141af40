"""Parse a CSV table of places, whatever its columns are called, or if it has no header."""

from __future__ import annotations

from tpg_ros.files.csv_file import Table, find_table, headless_rows
from tpg_ros.files.text import as_number, nearest, quoted
from tpg_ros.files.tree import Node
from tpg_ros.mission.places.hints import Hints
from tpg_ros.mission.places.roles import NAMES, role_of

_HARMLESS = ("roll", "pitch")


def parse_places_csv(text: str, file: str, hints: Hints) -> Node:
    table = find_table(text, file, _is_header) or _without_header(text, file, hints)
    where, parts = Node(file, table.line), [role_of(name).part for name in table.header]
    missing = ["yaw"] * {"yaw", "qw", "w", "turn"}.isdisjoint(parts)
    missing += ["name"] * set(NAMES).isdisjoint(parts)
    for name, part in zip(table.header, parts, strict=True):
        if name and not part and name.lower() not in _HARMLESS:
            if meant := nearest(name, missing):
                raise where.error(f"unknown column {quoted(name)}; did you mean '{meant}'?")
            where.warn(f"the column {quoted(name)} is not used")
    units = table.units or [""] * len(parts)
    keys = [
        f"{name} {unit}" if part in ("x", "y", "yaw", "turn") and unit else name
        for name, part, unit in zip(table.header, parts, units, strict=True)
    ]
    return table.records(keys, [key for key, part in zip(keys, parts, strict=True) if part])


def _is_header(cells: list[str]) -> bool:
    parts = {role_of(cell).part for cell in cells}
    return parts >= {"x", "y"} or "gps" in parts


def _without_header(text: str, file: str, hints: Hints) -> Table:
    rows, delimiter = headless_rows(text, file)
    line, cells = rows[0] if rows else (1, [])
    header = hints.columns
    is_number = [as_number(cell.replace(",", ".")) is not None for cell in cells]
    if len(cells) < 2 or not all(is_number[1:]):
        raise Node(file, line).error("no header row with the columns x and y was found")
    if not header and sum(is_number) == 2:
        header = ["name", "x", "y"][-len(cells) :]
    if len(header) != len(cells):
        example = [*["name"] * (not is_number[0]), "x", "y", "yaw", *["?"] * (sum(is_number) - 3)]
        subject = "third column" if len(cells) == sum(is_number) == 3 else "layout"
        raise Node(file, line).error(
            f"the table has no header, so its {subject} "
            "is ambiguous: a yaw and a height z look alike. Add a header row, or say what its "
            f"{len(cells)} columns are, as in place_columns: [{', '.join(example)}]"
        )
    return Table(file, line, delimiter, header, rows)
