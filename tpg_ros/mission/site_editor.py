"""Add, move, rename and remove the places of a site file, keeping all else as it is written."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, quoted, tidy
from tpg_ros.files.yaml_edit import Editor, Part, children, value_at
from tpg_ros.mission.location import Location
from tpg_ros.mission.mission_file import is_site_file, parse_site
from tpg_ros.mission.places.hints import Hints
from tpg_ros.mission.site import Site
from tpg_ros.mission.task import MAX_NAME_LENGTH

_TABLES = ("more_places", "places")
_AXES = ("x", "y", "yaw")
_DIGITS = 3  # Millimetres.


@dataclass(frozen=True)
class Edits:
    changed: Mapping[str, Location] = field(default_factory=dict)  # By the name that each had.
    added: Sequence[Location] = ()
    removed: Sequence[str] = ()
    home: str | None = None  # A place, by its new name.

    def __bool__(self) -> bool:
        return bool(self.changed or self.added or self.removed or self.home)


def edit_site(text: str, path: Path, edits: Edits, encoding: str | None = None) -> str:
    """Return the new text. It has been read back, and says just what was asked for."""
    if not is_site_file(text, path):
        raise InputError(
            f"{path.name} is a file of places, which is left as it is. To edit them, name it under "
            "'places' in a site file"
        )
    site, _ = parse_site(text, path, encoding)
    wanted = _places_after(site, edits)
    writer = _Writer(text, path.suffix.lower() == ".json")
    for name in edits.removed:
        writer.remove(name)
    writer.add([*edits.added, *writer.change(site, edits.changed)])
    if edits.home:
        writer.set("home", edits.home)
    found = parse_site(writer.text, path, encoding)[0].places
    poses = {folded(name): place for name, place in found.items()}
    for name in sorted(poses.keys() | wanted.keys()):
        if not _is_same(poses.get(name), wanted.get(name)):
            raise InputError(
                f"{quoted(name)} comes from another file, or is written in a way that cannot be "
                "changed from here; edit it by hand"
            )
    return writer.text


def with_map(text: str, path: Path, map_file: Path) -> str:
    """The text with a `map`, unless it has one. Its path counts from the site's folder."""
    writer = _Writer(text, path.suffix.lower() == ".json")
    if value_at(writer.editor().root, "map") is None:
        writer.set("map", os.path.relpath(map_file.resolve(), path.parent.resolve()))
    return writer.text


def own_places(text: str, path: Path) -> set[str]:
    """The folded names of those that stand in the file itself, and so can be renamed."""
    editor = Editor(text, path.suffix.lower() == ".json")
    return {folded(entry.name.value) for entry in _entries(editor)}


def _places_after(site: Site, edits: Edits) -> dict[str, Location]:
    places = {folded(name): place for name, place in site.places.items()}
    docks = {folded(dock.name) for dock in site.docks}
    for name in (*edits.removed, *edits.changed):
        if folded(name) in docks:
            raise InputError(f"{quoted(name)} is a dock; move it in Nav2's dock database")
        if places.pop(folded(name), None) is None:
            raise InputError(f"there is no place {quoted(name)} to change")
    for place in (*edits.changed.values(), *edits.added):
        if not 0 < len(tidy(place.name)) <= MAX_NAME_LENGTH:
            raise InputError(f"a place needs a name of 1 to {MAX_NAME_LENGTH} characters")
        if places.setdefault(folded(place.name), place) is not place:
            raise InputError(f"two places are named {quoted(place.name)}")
    return places


def _is_same(one: Location | None, other: Location | None) -> bool:
    if one is None or other is None or (one.yaw is None) != (other.yaw is None):
        return False
    turn = math.remainder((one.yaw or 0.0) - (other.yaw or 0.0), math.tau)
    return max(one.pose.distance_to(other.pose), abs(turn)) < 2 * 10**-_DIGITS


@dataclass(frozen=True)
class _Entry:
    table: Part
    position: int
    name: Part
    pose: Part

    @property
    def is_row(self) -> bool:
        return isinstance(self.table, yaml.SequenceNode)


def _entries(editor: Editor) -> Iterator[_Entry]:
    for table in filter(None, (value_at(editor.root, key) for key in _TABLES)):
        for index, pose in enumerate(children(table)):
            is_named = isinstance(table, yaml.MappingNode)
            if name := table.value[index][0] if is_named else value_at(pose, "name"):
                yield _Entry(table, index, name, pose)


def _mentions(root: Part) -> Iterator[Part]:
    """Every value that may name a place."""
    for holder in (root, *children(value_at(root, "robots"))):
        yield from (value_at(holder, key) for key in ("home", "start"))
        chargers = value_at(holder, "chargers")
        yield from (value_at(one, "place") or one for one in children(chargers) or [chargers])
    yield from children(value_at(root, "items"))
    for task in children(value_at(root, "tasks")):
        yield from (value_at(task, key) for key in ("from", "to", "move"))


class _Writer:
    def __init__(self, text: str, is_json: bool) -> None:
        self.text, self._is_json = text if text.strip() or not is_json else "{}\n", is_json
        unit = value_at(self.editor().root, "angle_unit")
        self._is_in_degrees = Hints(angle_unit=unit.value if unit else "").angle_unit == "degrees"

    def remove(self, name: str) -> None:
        editor = self.editor()
        if any(part and folded(str(part.value)) == folded(name) for part in _mentions(editor.root)):
            raise InputError(
                f"{quoted(name)} cannot be removed, as the site uses it for a home, a charger, an "
                "item or a task"
            )
        if entry := next(
            (e for e in _entries(editor) if folded(e.name.value) == folded(name)), None
        ):
            editor.remove(entry.table, entry.position)
        self.text = editor.edited()

    def change(self, site: Site, changed: Mapping[str, Location]) -> list[Location]:
        """Return those from other files, which an entry of the site's own must override."""
        editor, left = self.editor(), {folded(name): place for name, place in changed.items()}
        for part in _mentions(editor.root):
            if part and (place := left.get(folded(str(part.value)))) and place.name != part.value:
                editor.replace(part, place.name)
        for entry in _entries(editor):
            if place := left.pop(folded(entry.name.value), None):
                self._rewrite(editor, entry, site.place(entry.name.value), place)
        self.text = editor.edited()
        return list(left.values())

    def add(self, places: Sequence[Location]) -> None:
        if not places:
            return
        editor = self.editor()
        table = value_at(editor.root, "places")
        names_a_file = isinstance(table, yaml.ScalarNode) and "." in table.value
        key = "more_places" if names_a_file else "places"
        if not children(table := value_at(editor.root, key)):
            editor.add_block(key, {place.name: self._numbers(place) for place in places})
        for place in places if children(table) else ():
            if isinstance(table, yaml.MappingNode):
                editor.add(table, self._numbers(place), place.name)
            else:
                editor.add(table, self._row(place))
        self.text = editor.edited()

    def set(self, key: str, value: str) -> None:
        editor = self.editor()
        if part := value_at(editor.root, key):
            editor.replace(part, value)
        else:
            editor.add(editor.root, value, key)
        self.text = editor.edited()

    def _rewrite(self, editor: Editor, entry: _Entry, old: Location, new: Location) -> None:
        """Numbers are changed one by one where they can be, since comments may lie between."""
        numbers, parts = self._numbers(new), children(entry.pose)
        if is_named := isinstance(entry.pose, yaml.MappingNode):
            is_plain = len(parts) == entry.is_row + len(self._numbers(old))
            parts = [value_at(entry.pose, axis) for axis in _AXES[: len(parts) - entry.is_row]]
            parts = parts if is_plain and all(parts) else []
        has_moved = dataclasses.replace(new, name="") != dataclasses.replace(old, name="")
        if has_moved and not 2 <= len(parts) <= len(numbers):
            editor.replace(entry.pose, self._row(new) if entry.is_row else numbers)
            if entry.is_row:
                return
        elif has_moved:
            for part, number, was, now in zip(parts, numbers, old.pose, new.pose, strict=False):
                if was != now:
                    editor.replace(part, number)
            if len(parts) < len(numbers):
                editor.add(entry.pose, numbers[-1], "yaw" if is_named else None)
        if new.name != entry.name.value:
            editor.replace(entry.name, new.name)

    def _numbers(self, place: Location) -> list[float]:
        numbers = [place.x, place.y]
        if place.yaw is not None:
            yaw = math.remainder(place.yaw, math.tau)
            numbers.append(math.degrees(yaw) if self._is_in_degrees else yaw)
        return [round(number, _DIGITS) + 0.0 for number in numbers]

    def _row(self, place: Location) -> dict[str, object]:
        return {"name": place.name, **dict(zip(_AXES, self._numbers(place), strict=False))}

    def editor(self) -> Editor:
        return Editor(self.text, self._is_json)
