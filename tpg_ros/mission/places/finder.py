"""Walk a parsed file, and collect whatever has the shape of a place."""

from __future__ import annotations

import dataclasses
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from tpg_ros.files.text import as_number, folded, quoted
from tpg_ros.files.tree import Mapping, Node, Scalar, Sequence
from tpg_ros.mission.location import Location
from tpg_ros.mission.places.hints import HINT_KEYS
from tpg_ros.mission.places.pose import (
    Reading,
    as_row,
    location_of,
    name_in,
    parts_in_row,
    parts_of,
    refuse_misspelt_yaw,
)
from tpg_ros.mission.places.roles import CONTAINERS, NAMES, role_of, words_of

Pairs = list[tuple[str, Node]]

_NUMBERED = re.compile(r"[a-z_ ]*\d+", re.IGNORECASE)
_SUFFIXED = re.compile(r"(.+?)[._]((?:pose_|pos_|position_|orientation_)?[a-z]+(?:_deg|_rad)?)")


@dataclass(frozen=True)
class _Found:
    name: str  # Empty for one in a list, until it is numbered.
    location: Location
    node: Node
    section: str = ""  # The key of the list or mapping that holds it.


def find_places(root: Node, reading: Reading) -> dict[str, Location]:
    """Those with no name are waypoint0, waypoint1 and so on, as RViz calls them."""
    if wanted := reading.hints.places_under:
        root, reading = _section(root, reading, wanted)
    found = _in_collection(root, reading)
    if any(not entry.name for entry in found) and len({entry.section for entry in found}) > 1:
        _refuse_several_lists(root, found)
    first: dict[str, _Found] = {}
    unnamed = (f"waypoint{number}" for number in range(len(found)))
    for entry in found:
        entry = dataclasses.replace(entry, name=entry.name or next(unnamed))
        if (other := first.setdefault(folded(entry.name), entry)) is not entry:
            hint = "; choose a part with places_under" * (other.section != entry.section)
            cause = f"duplicate place {quoted(entry.name)}, first on line {other.node.line}"
            raise entry.node.error(cause + hint)
    return {entry.name: entry.location for entry in first.values()}


def _refuse_several_lists(root: Node, found: list[_Found]) -> None:
    """One list, with a few single poses beside it, is clear."""
    sections = list(dict.fromkeys(entry.section for entry in found if entry.section))
    if len(sections) > 1:
        raise root.error(
            f"there are places under {' and '.join(map(quoted, sections[:5]))}, and some have no "
            "names. Say which are meant, as in places_under: " + quoted(sections[0])
        )


def _section(root: Node, reading: Reading, wanted: str) -> tuple[Node, Reading]:
    def search(node: Node, reading: Reading, path: str) -> Iterator[tuple[Node, Reading]]:
        if f".{folded(path)}".endswith(f".{folded(wanted)}"):
            yield node, reading
        elif isinstance(node, Mapping):
            for key, child in (pairs := _pairs(node)):
                yield from search(child, reading.within(pairs), f"{path}.{key}")

    if len(matches := list(search(root, reading, ""))) != 1:
        raise root.error(f"places_under names {quoted(wanted)}, which {len(matches)} keys match")
    return matches[0]


def _in_collection(node: Node, reading: Reading) -> list[_Found]:
    if isinstance(node, Sequence):
        return _in_list(node, reading)
    if not isinstance(node, Mapping):
        return []
    pairs = _pairs(node)
    reading = reading.within(pairs)
    if rows := _side_by_side(pairs):
        return _in_list(Sequence(node.file, node.line, rows), reading)
    if _has_coordinates(pairs, is_root=True):
        return [_place(node, pairs, reading)]
    return _by_name(pairs, reading)


def _in_list(node: Sequence, reading: Reading) -> list[_Found]:
    if (row := as_row(node)) and (width := len(reading.hints.columns)) and len(row) % width == 0:
        rows = [row[at : at + width] for at in range(0, len(row), width)]
        return [_from_row(values[0], values, reading) for values in rows]
    groups = [_in_entry(entry, reading) for entry in node.value]
    if any(groups):
        for entry, group in zip(node.value, groups, strict=True):
            if not group and not entry.is_null:
                raise entry.error("this entry has no x and y, unlike the others in its list")
    return [entry for group in groups for entry in group]


def _in_entry(node: Node, reading: Reading) -> list[_Found]:
    """It is one place, or holds more."""
    if row := as_row(node):
        is_flat_list = len(row) > len(reading.hints.columns) > 0 and isinstance(node, Sequence)
        found = _in_list(node, reading) if is_flat_list else []  # type: ignore[arg-type]
        return found or [_from_row(node, row, reading)]
    if isinstance(node, Sequence) and len(node.value) > 1 and isinstance(node.value[0], Scalar):
        label, *rest = node.value
        values = rest[0] if len(rest) == 1 else Sequence(node.file, node.line, rest)
        if row := as_row(values):
            return [dataclasses.replace(_from_row(node, row, reading), name=label.text("a name"))]
    if not isinstance(node, Mapping):
        return _in_collection(node, reading)
    pairs = _pairs(node)
    if _has_coordinates(pairs, is_root=False) and not _side_by_side(pairs):
        return [_place(node, pairs, reading.within(pairs))]
    found = _in_collection(node, reading)
    name = name_in(parts_of([pair for pair in pairs if isinstance(pair[1], Scalar)], reading.hints))
    return [dataclasses.replace(found[0], name=name)] if name and len(found) == 1 else found


def _by_name(pairs: Pairs, reading: Reading) -> list[_Found]:
    pairs = [pair for pair in _regrouped(pairs) if pair[0] not in HINT_KEYS]
    # A long list of numbers beside places is something else, such as a colour or a covariance.
    odd = [key for key, node in pairs if len(as_row(node)) > 3 and not reading.hints.columns]
    groups = {key: _in_entry(node, reading) for key, node in pairs if key not in odd}
    if not any(
        len(group) > 1 or isinstance(dict(pairs)[key], Mapping)
        for key, group in groups.items()
        if group
    ):
        groups |= {key: _in_entry(node, reading) for key, node in pairs if key in odd}
    singles = [group[0] for group in groups.values() if len(group) == 1]
    are_alike = len(singles) > 1 and len({entry.name for entry in singles}) == 1
    found = []
    for key, node in pairs:
        group = groups.get(key, [])
        is_one = len(group) == 1 and (group[0].node is node or (are_alike and group[0].name))
        if is_one:
            has_better = group[0].name and not are_alike and _NUMBERED.fullmatch(key)
            found.append(dataclasses.replace(group[0], name=group[0].name if has_better else key))
        else:
            found += [dataclasses.replace(entry, section=entry.section or key) for entry in group]
    return found


def _has_coordinates(pairs: Pairs, is_root: bool) -> bool:
    """Under a loose key such as `goal`, they count only if nothing beside it may be a place."""

    def holds(key: str, node: Node) -> bool:
        part = role_of(key).part
        if isinstance(node, Mapping) and part in ("pose", "location"):
            return any(holds(inner, child) for inner, child in _pairs(node))
        return part in ("x", "y", "gps") or (part in ("pose", "location") and bool(as_row(node)))

    holders = [(key, node) for key, node in pairs if holds(key, node)]
    if any(isinstance(n, Scalar) or CONTAINERS.issuperset(words_of(k)) for k, n in holders):
        return True
    others = (n for k, n in pairs if role_of(k).part not in ("turn", "rpy") and k != "header")
    return len(holders) == 1 and not is_root and sum(not isinstance(n, Scalar) for n in others) == 1


def _place(node: Node, pairs: Pairs, reading: Reading) -> _Found:
    parts = parts_of(pairs, reading.hints)
    if "x" not in parts or "y" not in parts:
        is_gps = "gps" in parts
        cause = (
            "a latitude and a longitude are no place on a map; give" if is_gps else "a place needs"
        )
        raise node.error(f"{cause} both x and y")
    refuse_misspelt_yaw(pairs, parts)
    return _Found(name_in(parts), location_of(parts, reading, node), node)


def _from_row(node: Node, row: list[Node], reading: Reading) -> _Found:
    parts = parts_in_row(node, row, reading.hints)
    if "x" not in parts or "y" not in parts:
        raise node.error("place_columns must name both x and y")
    return _Found(name_in(parts), location_of(parts, reading, node), node)


def _side_by_side(pairs: Pairs) -> list[Node]:
    """A parameter file has no lists of mappings, so it may hold a list for each coordinate."""
    columns: dict[str, Sequence] = {}
    for key, node in pairs:
        words = words_of(key)
        last = (
            words[-1]
            if words and words[-1] in ("x", "y")
            else "".join(words[-1:]).removesuffix("s")
        )
        names = (
            name
            for name in (key, "_".join(words[1:]), last)
            if role_of(name).part not in ("", "pose")
        )
        if isinstance(node, Sequence) and all(isinstance(v, Scalar) for v in node.value):
            columns[next(names, "")] = node
    columns.pop("", None)
    parts = {role_of(name).part for name in columns}
    if not parts >= {"x", "y"} or len(columns) < sum(bool(as_row(n)) for _, n in pairs) / 2:
        return []
    first, *others = columns.values()
    for other in others:
        if len(other.value) != len(first.value):
            raise other.error(
                f"this list has {len(other.value)} values, and another {len(first.value)}"
            )
    keys = [Scalar(first.file, first.line, name) for name in columns]
    rows = zip(*(column.value for column in columns.values()), strict=True)
    return [Mapping(row[0].file, row[0].line, list(zip(keys, row, strict=True))) for row in rows]


def _regrouped(pairs: Pairs) -> Pairs:
    """`lab.x` and `lab.y`, or `lab_x` and `lab_y`, are one place."""
    groups: dict[str, list[tuple[Scalar, Node]]] = defaultdict(list)
    for key, node in pairs:
        match = _SUFFIXED.fullmatch(key) if isinstance(node, Scalar) else None
        match = match if match and role_of(match[2]).part not in ("", *NAMES) else None
        name, _, inner = key.partition(".") if not match or "." in key else (match[1], "", match[2])
        if inner and as_number(key) is None and " " not in key:
            groups[name].append((Scalar(node.file, node.line, inner), node))
    grouped = {
        name: Mapping(inner[0][0].file, inner[0][0].line, inner)
        for name, inner in groups.items()
        if len(inner) > 1
    }
    used = {id(node) for mapping in grouped.values() for _, node in mapping.value}
    return [*((key, node) for key, node in pairs if id(node) not in used), *grouped.items()]


def _pairs(node: Mapping) -> Pairs:
    return [(key.text("a key"), value) for key, value in node.value]
