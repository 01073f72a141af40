"""Load mission and site files: YAML or JSON, with tables of places or tasks also as CSV."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tpg_ros.errors import InputError
from tpg_ros.files.csv_file import parse_csv
from tpg_ros.files.text import quoted, read_text
from tpg_ros.files.tree import Mapping, Node, Scalar, Sequence
from tpg_ros.files.yaml_file import parse_json, parse_yaml
from tpg_ros.maps.costmap import INFLATION_KEYS
from tpg_ros.mission.limits import LIMIT_KEYS, REMAINING_KEYS, SHIFT_HELP
from tpg_ros.mission.place_reader import (
    PLACE_COLUMNS,
    REQUIRED_PLACE_COLUMNS,
    is_rviz_file,
    read_location,
    read_places,
)
from tpg_ros.mission.robot_reader import read_robots
from tpg_ros.mission.shift_reader import read_chargers, read_shift
from tpg_ros.mission.site import Mission, Site
from tpg_ros.mission.task import Task
from tpg_ros.mission.task_reader import ALL_TASK_COLUMNS, REQUIRED_TASK_COLUMNS, read_tasks

FORMAT_VERSION = 1
KEYS = (
    *("version", "map", "home", "places", "items", "tasks", "start", "return_home"),
    *LIMIT_KEYS,
    *REMAINING_KEYS,
    *INFLATION_KEYS,
)

_SIMPLE_LIMITS = (
    *LIMIT_KEYS,
    "carry_slots",
    "idle_power",
    "charge_power",
    "home_charges",
    "allow_late",
)
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_FILE_SUFFIXES = (*_TABLE_SUFFIXES, ".json", ".yaml", ".yml")


def load_site(path: str | os.PathLike[str], *, encoding: str | None = None) -> Site:
    """Load a site file, a mission file without its tasks, or a bare table of places."""
    reader = _Reader(Path(path), encoding)
    root = reader.parse(reader.path, PLACE_COLUMNS, REQUIRED_PLACE_COLUMNS)
    if _is_table_of_places(root):
        return Site(places=read_places(root))
    return reader.site(_fields(root), Site())


def load_mission(
    path: str | os.PathLike[str], site: Site | None = None, *, encoding: str | None = None
) -> Mission:
    """Load a mission file or a bare table of tasks. What the file says overrides `site`."""
    site, tasks = load_tasks(path, site, encoding=encoding)
    with Node(str(path), 1).blamed():
        return site.mission(tasks)


def load_tasks(
    path: str | os.PathLike[str],
    site: Site | None = None,
    *,
    encoding: str | None = None,
    adjust: Callable[[Site], Site] = lambda site: site,
) -> tuple[Site, list[Task]]:
    """Like `load_mission`, but return the parts. `adjust` changes the site before tasks use it."""
    reader = _Reader(Path(path), encoding)
    root = reader.parse(reader.path, ALL_TASK_COLUMNS, REQUIRED_TASK_COLUMNS)
    fields = _fields(root) if isinstance(root, Mapping) else {"tasks": root}
    return reader.parts(fields, site or Site(), adjust)


def read_mission_keys(node: Node, site: Site) -> tuple[Site, list[Task]]:
    """Read the keys of a mission file that stand within another file."""
    return _Reader(Path(node.file), None).parts(_fields(node), site)


def check_version(root: Node, known: int) -> None:
    """This comes first, since a newer file may well have keys that are unknown here."""
    for key, value in root.pairs("the file"):
        if key.value == "version" and value.number("version") != known:
            version = quoted(value.text("version"))
            raise value.error(f"format version {version} is not {known}; upgrade tpg_ros")


def _fields(root: Node) -> dict[str, Node]:
    check_version(root, FORMAT_VERSION)
    return root.fields("the file", (*KEYS, *SHIFT_HELP, "robots"))


def _is_table_of_places(root: Node) -> bool:
    if not isinstance(root, Mapping):
        return isinstance(root, Sequence)
    only_poses = all(isinstance(value, Sequence) for _, value in root.value)
    lists_robots = any(
        isinstance(entry, Mapping)
        for _, value in root.value
        if only_poses
        for entry in value.items("")
    )
    return is_rviz_file(root) or (
        only_poses and root.keys() & set(KEYS) <= {"home"} and not lists_robots
    )


@dataclass(frozen=True)
class _Reader:
    path: Path
    encoding: str | None

    def parse(self, path: Path, columns: Collection[str], required: Collection[str]) -> Node:
        text, suffix = read_text(path, self.encoding), path.suffix.lower()
        if suffix in _TABLE_SUFFIXES:
            return parse_csv(text, str(path), columns, required)
        return (parse_json if suffix == ".json" else parse_yaml)(text, str(path))

    def follow(self, node: Node, columns: Collection[str], required: Collection[str]) -> Node:
        """Return the table that `node` is, or the one in the file that it names."""
        if isinstance(node, Scalar) and node.value.lower().endswith(_FILE_SUFFIXES):
            with node.blamed():
                return self.parse(self._beside(node, "a file"), columns, required)
        return node

    def parts(
        self,
        fields: dict[str, Node],
        base: Site,
        adjust: Callable[[Site], Site] = lambda site: site,
    ) -> tuple[Site, list[Task]]:
        site = adjust(self.site(fields, base))
        if "tasks" not in fields:
            return site, []
        table = self.follow(fields["tasks"], ALL_TASK_COLUMNS, REQUIRED_TASK_COLUMNS)
        return site, read_tasks(table, site)

    def site(self, fields: dict[str, Node], base: Site) -> Site:
        site = dataclasses.replace(base, **self._settings(fields, base))
        if "places" in fields:
            table = self.follow(fields["places"], PLACE_COLUMNS, REQUIRED_PLACE_COLUMNS)
            site = dataclasses.replace(site, places={**site.places, **read_places(table)})
        for key in ("home", "start"):
            if key in fields:
                location: Any = read_location(fields[key], site, key)
                site = dataclasses.replace(site, **{key: location})
        if "chargers" in fields:
            chargers = {"chargers": read_chargers(fields["chargers"], site)}
            site = dataclasses.replace(site, limits=_updated(site.limits, fields, {}, chargers))
        if "items" in fields:
            items = {
                name.text("an item"): read_location(place, site, "an item's place")
                for name, place in fields["items"].pairs("items")
            }
            site = dataclasses.replace(site, items={**site.items, **items})
        if "robots" in fields:
            site = dataclasses.replace(site, robots=read_robots(fields["robots"], site))
        return site

    def _settings(self, fields: dict[str, Node], base: Site) -> dict[str, Any]:
        settings: dict[str, Any] = {
            "limits": _updated(
                base.limits, fields, {k: k for k in _SIMPLE_LIMITS}, read_shift(fields)
            ),
            "inflation": _updated(base.inflation, fields, {key: key for key in INFLATION_KEYS}),
            "remaining": _updated(base.remaining, fields, REMAINING_KEYS),
        }
        if "return_home" in fields:
            settings["return_home"] = fields["return_home"].flag("return_home")
        if "map" in fields:
            settings["map"] = self._beside(fields["map"], "map")
        return settings

    def _beside(self, node: Node, what: str) -> Path:
        return self.path.parent / os.path.expanduser(node.text(what))


def _updated(
    base: Any, fields: dict[str, Node], names: dict[str, str], read: dict[str, Any] | None = None
) -> Any:
    """Replace values of a dataclass. They must agree with each other, so they go in together."""
    keys = [key for key in names if key in fields]
    values = dict(read or {})
    for key in keys:
        node, is_flag = fields[key], isinstance(getattr(base, names[key]), bool)
        values[names[key]] = node.flag(key) if is_flag else node.number(key)
    try:
        return dataclasses.replace(base, **values)
    except InputError as error:
        keys += read or {}
        named = sorted((key for key in keys if key in str(error)), key=str(error).index)
        raise fields[(named or keys)[0]].error(str(error)) from None
