"""Read a list of tasks: commands, short entries and table rows."""

from __future__ import annotations

import re
from typing import Any

from tpg_ros.files.text import folded, quoted, suggestion
from tpg_ros.files.tree import Node, Scalar
from tpg_ros.mission.command import parse_command
from tpg_ros.mission.place_reader import read_location
from tpg_ros.mission.shift_reader import read_time_node
from tpg_ros.mission.site import Site
from tpg_ros.mission.task import SHIFT_DETAILS, Task, TaskType, check_task_count

TASK_COLUMNS = ("id", "type", "item", "from", "to", "load", "service_time", "on_board")
ALL_TASK_COLUMNS = (*TASK_COLUMNS, *SHIFT_DETAILS)
REQUIRED_TASK_COLUMNS = ("type", "to")

_TYPES = {kind.value: kind for kind in TaskType}


def read_tasks(node: Node, site: Site) -> list[Task]:
    entries = [node] if isinstance(node, Scalar) else node.items("tasks")
    with node.blamed():
        check_task_count(len(entries))
    tasks: list[Task] = []
    first_lines: dict[str, int] = {}
    for entry in entries:
        with entry.blamed():
            if isinstance(entry, Scalar):
                tasks += parse_command(entry.value, site)
                check_task_count(len(tasks))
                continue
            task = _read_task(entry, site)
        if task.id and task.id in first_lines:
            first = first_lines[task.id]
            raise entry.error(f"duplicate task id {quoted(task.id)}, first on line {first}")
        first_lines[task.id] = entry.line
        tasks.append(task)
    return tasks


def _read_task(entry: Node, site: Site) -> Task:
    fields = entry.fields("a task", (*ALL_TASK_COLUMNS, *_TYPES))
    kind = _take_type(entry, fields)
    if "to" not in fields:
        raise entry.error(f"a {kind.name} needs 'to'")
    details: dict[str, Any] = {}
    for key, value in fields.items():
        if key in ("id", "item", "robot"):
            details[key] = value.text(key)
        elif key in ("load", "service_time", "priority"):
            details[key] = value.number(key)
        elif key in ("earliest", "latest"):
            details[key] = read_time_node(value, key)
        elif key in ("after", "needs"):
            details[key] = read_names(value, key)
        elif key == "on_board":
            details[key] = value.flag(key)
        elif key == "from":
            details["source"] = read_location(value, site, "'from'")
    return site.task(kind, read_location(fields["to"], site, "'to'"), **details)


def read_names(node: Node, what: str) -> list[str]:
    """A list or, as in a table's cell, names with commas or semicolons between them."""
    if isinstance(node, Scalar):
        return [name for part in re.split("[,;]", node.text(what)) if (name := part.strip())]
    return [entry.text(f"each entry of '{what}'") for entry in node.items(what)]


def _take_type(entry: Node, fields: dict[str, Node]) -> TaskType:
    """Find the task's type, and rewrite `bring: cup` or `move: lab` as the columns of a row."""
    markers = [key for key in fields if key == "type" or key in _TYPES]
    if len(markers) != 1:
        raise entry.error("a task needs exactly one type: bring, distribute or move")
    value = fields.pop(markers[0])
    if markers[0] == "type":
        name = value.text("type")
        if folded(name) not in _TYPES:
            hint = suggestion(name, TaskType.__members__)
            raise value.error(f"unknown task type {quoted(name)}{hint}")
        return _TYPES[folded(name)]
    column = "to" if markers[0] == "move" else "item"
    if fields.setdefault(column, value) is not value:
        raise entry.error(f"'{markers[0]}' and '{column}' say the same thing; keep one")
    return _TYPES[markers[0]]
