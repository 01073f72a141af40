"""Load mission and site files: YAML or JSON, with tables of places or tasks also as CSV."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections import abc
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tpg_ros.errors import InputError
from tpg_ros.files.csv_file import parse_csv
from tpg_ros.files.text import folded, keyword, nearest, quoted, read_text
from tpg_ros.files.tree import Mapping, Node, Scalar, Sequence
from tpg_ros.files.yaml_file import parse_json, parse_yaml
from tpg_ros.maps.costmap import INFLATION_KEYS
from tpg_ros.mission.limits import LIMIT_KEYS, REMAINING_KEYS, SHIFT_HELP
from tpg_ros.mission.location import Location
from tpg_ros.mission.nav2.reader import NAV2_KEYS, with_docks_as_chargers, with_nav2_files
from tpg_ros.mission.place_reader import (
    read_location,
    read_places,
)
from tpg_ros.mission.places.hints import HINT_KEYS, Hints
from tpg_ros.mission.places.roles import is_context
from tpg_ros.mission.places.table import parse_places_csv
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

_ALL_KEYS = (*KEYS, *SHIFT_HELP, "robots", "more_places", *NAV2_KEYS, *HINT_KEYS)
_POSES = ("home", "start")
_COMMON = ("version", "map", "speed")  # Other programs' files of places have these too.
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


def load_site(
    path: str | os.PathLike[str], *, encoding: str | None = None, hints: Hints | None = None
) -> Site:
    """Load a site file, a mission file without its tasks, or any file of places."""
    reader = _Reader(Path(path), encoding, hints or Hints())
    return reader.any_site(read_text(reader.path, encoding))


def parse_site(text: str, path: Path, encoding: str | None = None) -> tuple[Site, list[Task]]:
    """What `path` would give if it held this text. Here an empty text is an empty site."""
    reader = _Reader(path, encoding)
    if _is_blank(text):
        return Site(), []
    if is_site_file(text, path):
        return reader.parts(_fields(parse_text(text, str(path), _plain_table)), Site())
    return reader.any_site(text), []


def is_site_file(text: str, path: Path) -> bool:
    """Whether it has the keys of a site file, and is no file of places in another form."""
    if _is_blank(text):
        return path.suffix.lower() not in _TABLE_SUFFIXES
    root = parse_text(text, str(path), _plain_table)
    is_plain = isinstance(root, Mapping) and root.keys() <= {"places", *HINT_KEYS}
    return is_plain or not _is_table_of_places(root)


def _plain_table(text: str, file: str) -> Node:
    return parse_places_csv(text, file, Hints())


def _is_blank(text: str) -> bool:
    return all(line.strip()[:1] in ("", "#") for line in text.split("\n"))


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
    hints: Hints | None = None,
) -> tuple[Site, list[Task]]:
    """Like `load_mission`, but return the parts. `adjust` changes the site before tasks use it."""
    reader = _Reader(Path(path), encoding, hints or Hints())
    root = reader.parse(reader.path, parse_tasks_csv)
    fields = _fields(root) if isinstance(root, Mapping) else {"tasks": root}
    return reader.parts(fields, site or Site(), adjust)


def read_mission_keys(node: Node, site: Site) -> tuple[Site, list[Task]]:
    """Read the keys of a mission file that stand within another file."""
    return _Reader(Path(node.file), None).parts(_fields(node), site)


def parse_text(text: str, file: str, as_table: Callable[[str, str], Node]) -> Node:
    """The file's suffix says whether it is a table, JSON or YAML."""
    suffix = Path(file).suffix.lower()
    if suffix in _TABLE_SUFFIXES:
        return as_table(text, file)
    return (parse_json if suffix == ".json" else parse_yaml)(text, file)


def parse_tasks_csv(text: str, file: str) -> Node:
    return parse_csv(text, file, ALL_TASK_COLUMNS, REQUIRED_TASK_COLUMNS)


def check_version(root: Node, known: int) -> None:
    """This comes first, since a newer file may well have keys that are unknown here."""
    for key, value in root.pairs("the file"):
        if key.value == "version" and value.number("version") != known:
            version = quoted(value.text("version"))
            raise value.error(f"format version {version} is not {known}; upgrade tpg_ros")


def _fields(root: Node) -> dict[str, Node]:
    check_version(root, FORMAT_VERSION)
    return root.fields("the file", _ALL_KEYS)


def _places(root: Node, hints: Hints) -> dict[str, Location]:
    """A file of places may settle itself, with the keys that a site file has for that."""
    pairs = {keyword(key.value): v for key, v in root.value} if isinstance(root, Mapping) else {}
    hints = hints.with_keys(pairs)
    if pairs.keys() - set(HINT_KEYS) == {"places"}:  # Our own form, in which a yaw is radians.
        return read_places(pairs["places"], hints, is_own=True)
    return read_places(root, hints)


def _is_table_of_places(root: Node) -> bool:
    """Our own files are strict, so one that is nearly ours counts as ours."""
    if not isinstance(root, Mapping):
        return isinstance(root, Sequence)
    pairs = {keyword(key.value): value for key, value in root.value}
    strangers = {k: v for k, v in pairs.items() if k not in _ALL_KEYS and not is_context(k)}
    own = {
        k for k, v in pairs.items() if k in _ALL_KEYS and (k not in _POSES or isinstance(v, Scalar))
    }
    if "places" in pairs:
        has_settings = own - {"places", *HINT_KEYS} or pairs.keys() & set(_POSES)
        return not (has_settings or strangers or isinstance(pairs["places"], Scalar))
    is_misspelt = any(nearest(k, _ALL_KEYS, 0.75) and not _is_pose(v) for k, v in strangers.items())
    holds_more = any(
        not isinstance(value, Scalar) or "_" in key or "." in key
        for key, value in strangers.items()
    )
    if (
        own - {*_COMMON, *HINT_KEYS}
        or is_misspelt
        or not (holds_more or pairs.keys() == {"home"} - own)
    ):
        return False
    if pairs.keys() >= {"home", "start"} and all(isinstance(v, Sequence) for v in pairs.values()):
        return bool(strangers)
    for key in sorted(own & {"map", "speed"}):
        pairs[key].warn(f"'{key}' is not used, as this is read as a file of places")
    return True


def _is_pose(node: Node) -> bool:
    if isinstance(node, Mapping):
        return bool({"x", "pose", "position"} & node.keys())
    return isinstance(node, Sequence) and all(isinstance(value, Scalar) for value in node.value)


@dataclass(frozen=True)
class _Reader:
    path: Path
    encoding: str | None
    hints: Hints = dataclasses.field(default_factory=Hints)

    def parse(self, path: Path, as_table: Callable[[str, str], Node]) -> Node:
        return parse_text(read_text(path, self.encoding), str(path), as_table)

    def any_site(self, text: str) -> Site:
        as_table = functools.partial(parse_places_csv, hints=self.hints)
        root = parse_text(text, str(self.path), as_table)
        if isinstance(root, Mapping) and root.keys() >= {"image", "resolution"}:
            raise root.error("this is a map, and no site; name it under 'map', or with --map")
        if _is_table_of_places(root):
            return Site(places=_places(root, self.hints))
        return self.site(_fields(root), Site())

    def follow(self, node: Node, as_table: Callable[[str, str], Node]) -> Node:
        """Return the table that `node` is, or the one in the file that it names."""
        if isinstance(node, Scalar) and node.value.lower().endswith(_FILE_SUFFIXES):
            with node.blamed():
                return self.parse(self._beside(node, "a file"), as_table)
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
        as_written = dataclasses.replace(site, hints=self.hints.with_keys(fields))
        return site, read_tasks(self.follow(fields["tasks"], parse_tasks_csv), as_written)

    def site(self, fields: dict[str, Node], base: Site) -> Site:
        hints = self.hints.with_keys(fields)
        base = with_nav2_files(base, fields, self._beside, hints.frame, self.encoding)
        site = dataclasses.replace(base, hints=hints, **self._settings(fields, base))
        if node := fields.get("places"):
            table = self.follow(node, functools.partial(parse_places_csv, hints=hints))
            own = read_places(table, hints, strict=True) if table is node else _places(table, hints)
            site = dataclasses.replace(site, places={**site.places, **own})
        if node := fields.get("more_places"):
            more = read_places(node, hints, strict=True)
            site = dataclasses.replace(site, places=_overridden(site.places, more))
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
        with Node(str(self.path), 1).blamed():
            site = with_docks_as_chargers(site) if site.docks else site
        return dataclasses.replace(site, hints=Hints())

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


def _overridden(old: abc.Mapping[str, Location], new: dict[str, Location]) -> dict[str, Location]:
    names = set(map(folded, new))
    return {name: place for name, place in old.items() if folded(name) not in names} | new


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
