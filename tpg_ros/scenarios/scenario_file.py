"""Load a scenario file."""

from __future__ import annotations

import dataclasses
import math
import os
import re
from pathlib import Path

from tpg_ros.execution import State
from tpg_ros.files.text import folded, quoted, read_text, suggestion
from tpg_ros.files.tree import Node, Scalar
from tpg_ros.files.yaml_file import parse_yaml
from tpg_ros.mission import Mission, Site, Task, load_site, parse_command
from tpg_ros.mission.limits import check_amount
from tpg_ros.mission.mission_file import check_version, load_tasks, read_mission_keys
from tpg_ros.mission.place_reader import read_location
from tpg_ros.scenarios.scenario import (
    Battery,
    Bounds,
    Box,
    Event,
    Expected,
    Pause,
    Removal,
    Scenario,
)
from tpg_ros.scenarios.trace import FIGURES

FORMAT_VERSION = 1
_ROLES = ("planner", "executor")
_KEYS = (
    *("version", "site", "mission", "command", "simulation"),
    *_ROLES,
    *("battery", "events", "expect", "timeout"),
)
_FILES = ("world", "map", "params_file", "robot_sdf")
_HAPPENINGS = ("box", "remove_box", "pause")
_STATES = [state.value for state in State]
_NAMESPACE = r"/?([A-Za-z_]\w*(/[A-Za-z_]\w*)*)?"


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    root = parse_yaml(read_text(Path(path)), str(path))
    check_version(root, FORMAT_VERSION)
    fields = root.fields("the scenario", _KEYS)
    with root.blamed():
        mission = _mission(fields)
    if not mission.tasks:
        raise root.error("the scenario has no tasks; give it a command, or a mission with tasks")
    return Scenario(
        Path(path).stem,
        mission,
        simulation=_simulation(fields["simulation"]) if "simulation" in fields else {},
        parameters={role: fields[role] for role in _ROLES if role in fields},
        battery=_battery(fields["battery"], mission) if "battery" in fields else None,
        events=_events(fields["events"], mission.site) if "events" in fields else (),
        expected=_expected(fields["expect"], mission) if "expect" in fields else Expected(),
        timeout=_amount(fields, "timeout", Scenario.timeout),
    )


def _file(node: Node, what: str) -> Path:
    path = (Path(node.file).parent / os.path.expanduser(node.text(what))).absolute()
    if not os.path.isfile(path):
        raise node.error(f"{what} names {quoted(node.text(what))}, which is no file")
    return path


def _amount(fields: dict[str, Node], key: str, default: float, *, zero: bool = False) -> float:
    if key not in fields:
        return default
    with fields[key].blamed():
        check_amount(key, value := fields[key].number(key), zero=zero)
    return value


def _mission(fields: dict[str, Node]) -> Mission:
    site = load_site(_file(fields["site"], "site")) if "site" in fields else Site()
    tasks: list[Task] = []
    if isinstance(node := fields.get("mission"), Scalar):
        site, tasks = load_tasks(_file(node, "mission"), site)
    elif node:
        site, tasks = read_mission_keys(node, site)
    if "command" in fields:
        with fields["command"].blamed():
            tasks += parse_command(fields["command"].text("command"), site)
    return site.mission(tasks)


def _simulation(node: Node) -> dict[str, str]:
    fields = node.fields("simulation", ("namespace", *_FILES))
    arguments = {key: str(_file(fields[key], key)) for key in _FILES if key in fields}
    if name := fields.get("namespace"):
        arguments["namespace"] = name.text("namespace")
        if not re.fullmatch(_NAMESPACE, arguments["namespace"], re.ASCII):
            raise name.error(f"{quoted(arguments['namespace'])} is no ROS namespace")
    return arguments


def _battery(node: Node, mission: Mission) -> Battery:
    fields = node.fields("battery", [field.name for field in dataclasses.fields(Battery)])
    if "range" not in fields:
        raise node.error("a battery needs its range, the metres that it lasts from full")
    if math.isinf(min(mission.limits.max_tour_length, mission.limits.battery_capacity)):
        raise node.error("a battery needs max_tour_length or battery_capacity in the mission")
    battery = Battery(**{key: _amount(fields, key, 0.0) for key in fields})
    if battery.charge > 1:
        raise fields["charge"].error(f"charge must be at most 1, not {battery.charge:g}")
    return battery


def _events(node: Node, site: Site) -> list[Event]:
    events: list[Event] = []
    for entry in node.items("events"):
        fields = entry.fields("an event", ("when", "after", "size", *_HAPPENINGS))
        if sum(key in fields for key in _HAPPENINGS) != 1:
            raise entry.error(f"an event needs exactly one of {', '.join(_HAPPENINGS)}")
        if "size" in fields and "box" not in fields:
            raise fields["size"].error("only a box has a size")
        event = Event(
            _happening(fields, site, events), after=_amount(fields, "after", 0, zero=True)
        )
        events.append(_cued(event, fields["when"], site) if "when" in fields else event)
    return events


def _happening(fields: dict[str, Node], site: Site, earlier: list[Event]) -> Box | Removal | Pause:
    if "pause" in fields:
        return Pause(_amount(fields, "pause", 0.0))
    if "box" in fields:
        return Box(read_location(fields["box"], site, "box"), _amount(fields, "size", Box.size))
    place = read_location(fields["remove_box"], site, "remove_box")
    for event in reversed(earlier):
        if isinstance(event.what, Box) and not event.what.gap_to(place.x, place.y):
            return Removal(event.what)
    raise fields["remove_box"].error(f"no event above this one puts a box at {place}")


def _cued(event: Event, node: Node, site: Site) -> Event:
    state, *rest = node.text("when").split(maxsplit=2) or [""]
    if (
        folded(state) not in _STATES
        or (rest and folded(rest[0]) not in ("to", "at"))
        or len(rest) == 1
    ):
        raise node.error(
            f"when must be like 'driving to shelf' or 'handling', not {quoted(node.text('when'))}"
            + suggestion(state, _STATES) * (folded(state) not in _STATES)
        )
    with node.blamed():
        place = site.locate(rest[1]) if rest else None
    return dataclasses.replace(event, state=State(folded(state)), place=place)


def _expected(node: Node, mission: Mission) -> Expected:
    fields = node.fields("expect", ("tolerance", "failed", "returned", *FIGURES))
    failed = fields["failed"].pairs("failed") if "failed" in fields else []
    returned = fields["returned"].items("returned") if "returned" in fields else []
    return Expected(
        _amount(fields, "tolerance", Expected.tolerance),
        {_task_id(task, mission): reason.text("a reason") for task, reason in failed},
        [_task_id(task, mission) for task in returned],
        {name: _bounds(fields[name], name) for name in FIGURES if name in fields},
    )


def _task_id(node: Node, mission: Mission) -> str:
    name, known = node.text("a task's id"), [task.id for task in mission.tasks]
    if name not in known:
        raise node.error(f"no task has the id {quoted(name)}{suggestion(name, known)}")
    return name


def _bounds(node: Node, name: str) -> Bounds:
    ends = [node, node] if isinstance(node, Scalar) else node.items(name)
    numbers = [end.number(name) for end in ends]
    if len(numbers) != 2 or not numbers[0] <= numbers[1]:
        raise node.error(f"{name} must be a number, or [least, most]")
    return Bounds(*numbers)
