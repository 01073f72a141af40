"""Write a task in the operator's language, so that `parse_command` reads it back."""

from __future__ import annotations

import datetime as dt
import re

from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted
from tpg_ros.mission.command import KEYWORDS
from tpg_ros.mission.location import Location
from tpg_ros.mission.site import Site
from tpg_ros.mission.task import Task, TaskType
from tpg_ros.mission.times import Time

_QUOTES = ("''", '""', "\u201c\u201d", "\u2018\u2019")


def as_clause(task: Task, site: Site) -> str:
    words = [task.type.name]
    if task.type is not TaskType.MOVE:
        words.append(as_word(task.item))
    if task.source:
        words += ["FROM", _location(task.source, site)]
    words += ["TO", _location(task.goal, site)]
    options = [
        ("LOAD", task.load != Task.load and _number(task.load)),
        ("WAIT", task.service_time is not None and _number(task.service_time)),
        ("NOT BEFORE", task.earliest is not None and time_as_text(task.earliest)),
        ("BY", task.latest is not None and time_as_text(task.latest)),
        ("PRIORITY", task.priority and str(task.priority)),
        ("AS", task.id and as_word(task.id)),
        *(("AFTER", as_word(other)) for other in task.after),
        ("ROBOT", task.robot and as_word(task.robot)),
        *(("NEEDS", as_word(skill)) for skill in task.needs),
    ]
    words += [f"{option} {value}" for option, value in options if value]
    return " ".join(words + ["ONBOARD"] * task.on_board)


def as_word(name: str) -> str:
    """The name, in quotes if it needs them."""
    if re.fullmatch(r"\w[\w-]*", name) and name.upper() not in KEYWORDS:
        return name
    for pair in _QUOTES:
        if set(pair).isdisjoint(name):
            return f"{pair[0]}{name}{pair[1]}"
    raise InputError(f"{quoted(name)} has every kind of quote, so no command can name it")


def time_as_text(time: Time | str) -> str:
    if isinstance(time, dt.time):
        return time.isoformat("seconds" if time.second else "minutes")
    if isinstance(time, dt.datetime):
        return time.isoformat()
    return time if isinstance(time, str) else _number(time)


def _location(location: Location, site: Site) -> str:
    if location.name and site.find_place(location.name) == location:
        return as_word(location.name)
    return f"({', '.join(repr(float(value)) for value in location.pose if value is not None)})"


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
