"""The files and flags that make up a mission, for every command that takes one."""

from __future__ import annotations

import argparse
import dataclasses
import functools
from pathlib import Path
from typing import Any

from tpg_ros.mission import Site, Task, load_site, parse_command
from tpg_ros.mission.limits import DESCRIPTIONS, LIMIT_KEYS, OBJECTIVES, REMAINING_KEYS, SHIFT_HELP
from tpg_ros.mission.mission_file import load_tasks
from tpg_ros.mission.places.hints import HINT_KEYS, Hints

_SHIFT_FLAGS: dict[str, dict[str, Any]] = {
    "carry_slots": {"type": int, "metavar": "N"},
    "chargers": {"action": "append", "metavar": "PLACE"},
    "objective": {"choices": OBJECTIVES},
    **{key: {"type": float, "metavar": "W"} for key in ("idle_power", "charge_power")},
    **{key: {"metavar": "TIME"} for key in ("start_time", "latest_return")},
    **{key: {"action": argparse.BooleanOptionalAction} for key in ("home_charges", "allow_late")},
}


def add_sources(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("mission", nargs="?", type=Path, help="a mission file, or tasks as CSV or JSON")
    add("--site", type=Path, help="a site file, or a table of places")
    add("--command", default="", help="more tasks, as in 'BRING cup FROM lab TO hall'")
    add("--map", type=Path, help="a map_server YAML file, instead of the mission's")
    add("--encoding", help="the code page of files that are not Unicode, such as cp1251")
    add("--json", action="store_true", help="print JSON instead of a table")
    add_hints(parser)


def add_hints(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for a file of places that is ambiguous").add_argument
    add("--angle-unit", default="", metavar="UNIT", help="radians or degrees")
    add("--quaternion-order", default="", metavar="ORDER", help="xyzw or wxyz")
    add("--place-columns", default="", metavar="NAMES", help="of bare numbers, as in x,y,yaw")
    add("--places-under", default="", metavar="KEY", help="the part of the file to read")
    add("--map-frame", default="", metavar="FRAME", help="the map's frame, if it is not 'map'")


def hints_in(arguments: argparse.Namespace) -> Hints:
    return Hints(**{key: getattr(arguments, key) for key in HINT_KEYS})


def add_overrides(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("overrides of the files").add_argument
    add("--home", metavar="PLACE", help="a name, or coordinates such as '(-2, 0.5)'")
    add("--start", metavar="PLACE", help="where the robot is now")
    add("--return-home", action=argparse.BooleanOptionalAction, help="end at the depot")
    for key, description in DESCRIPTIONS.items():
        add("--" + key.replace("_", "-"), type=float, metavar="X", help=description)

    add = parser.add_argument_group("shifts").add_argument
    for key, description in SHIFT_HELP.items():
        flag = "--charger" if key == "chargers" else "--" + key.replace("_", "-")
        add(flag, dest=key, help=description, **_SHIFT_FLAGS[key])


def read_inputs(arguments: argparse.Namespace) -> tuple[Site, list[Task]]:
    how: dict[str, Any] = {"encoding": arguments.encoding, "hints": hints_in(arguments)}
    site = load_site(arguments.site, **how) if arguments.site else Site()
    override = functools.partial(_overridden, flags=vars(arguments))
    tasks: list[Task] = []
    if arguments.mission:
        site, tasks = load_tasks(arguments.mission, site, adjust=override, **how)
    else:
        site = override(site)
    return site, [*tasks, *parse_command(arguments.command, site)]


def _overridden(site: Site, flags: dict[str, Any]) -> Site:
    given = {key: value for key, value in flags.items() if value is not None}
    limits = {key: given[key] for key in (*LIMIT_KEYS, *SHIFT_HELP) if key in given}
    if "chargers" in limits:
        limits["chargers"] = [site.locate(place) for place in limits["chargers"]]
    remaining = {name: given[key] for key, name in REMAINING_KEYS.items() if key in given}
    changes: dict[str, Any] = {key: given[key] for key in ("map", "return_home") if key in given}
    changes |= {key: site.locate(given[key]) for key in ("home", "start") if key in given}
    return dataclasses.replace(
        site,
        limits=dataclasses.replace(site.limits, **limits),
        remaining=dataclasses.replace(site.remaining, **remaining),
        **changes,
    )
