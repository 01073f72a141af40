"""One robot of a fleet."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, quoted, suggestion
from tpg_ros.mission.limits import LIMIT_KEYS, Limits, Remaining, check_amount
from tpg_ros.mission.location import Location
from tpg_ros.mission.task import MAX_NAME_LENGTH, Task, as_names
from tpg_ros.mission.times import read_time

MAX_ROBOTS = 200
LONE_ROBOT = "robot"  # The name of the one robot of a site that lists none.
# The rest of `Limits` holds for the whole fleet.
OWN_LIMITS = (*LIMIT_KEYS, "carry_slots", "idle_power", "charge_power", "home_charges")
OWN_LIMITS += ("latest_return",)

_NAMESPACE = re.compile(r"/|/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*/?|", re.ASCII)


@dataclass(frozen=True)
class Robot:
    """What it leaves out, it takes from its mission."""

    name: str
    _: KW_ONLY
    home: Location | None = None
    start: Location | None = None
    skills: Sequence[str] = ()
    limits: Mapping[str, Any] = field(default_factory=dict, hash=False)  # Keywords of `Limits`.
    remaining: Remaining = field(default_factory=Remaining)
    namespace: str | None = None  # Of its Nav2 and its executor. None is its name.
    busy_for: float = 0.0  # Seconds until it is at its start, and free.
    last_plan: Sequence[str] = ()  # The task of each stop that it had so far; "" is home.

    def __post_init__(self) -> None:
        if not 0 < len(self.name) <= MAX_NAME_LENGTH:
            raise InputError(f"a robot needs a name, of at most {MAX_NAME_LENGTH} characters")
        for key in ("skills", "last_plan"):
            object.__setattr__(self, key, as_names(getattr(self, key)))
        for key in self.limits:
            if key not in OWN_LIMITS:
                hint = suggestion(key, OWN_LIMITS)
                raise InputError(f"{quoted(key)} is no setting that a robot has of its own{hint}")
        if (back_by := self.limits.get("latest_return")) is not None:
            limits = {**self.limits, "latest_return": read_time(back_by, "latest_return")}
            object.__setattr__(self, "limits", limits)
        check_amount("busy_for", self.busy_for)

    def limits_from(self, fleet: Limits) -> Limits:
        return dataclasses.replace(fleet, **self.limits) if self.limits else fleet

    def may_be_given(self, task: Task) -> bool:
        return not task.robot or folded(task.robot) == folded(self.name)

    def can_do(self, task: Task) -> bool:
        has_skills = not task.needs or {*map(folded, task.needs)} <= {*map(folded, self.skills)}
        return self.may_be_given(task) and (has_skills or task.on_board)

    def is_in(self, namespace: str) -> bool:
        own = self.name if self.namespace is None else self.namespace
        if own.startswith("/"):
            return own.strip("/") == namespace.strip("/")
        return namespace.endswith(f"/{own.strip('/')}") or not own

    def namespace_under(self, parent: str) -> str:
        """A namespace with no leading slash lies under `parent`."""
        own = self.name if self.namespace is None else self.namespace
        if not _NAMESPACE.fullmatch(own):
            raise InputError(
                f"{quoted(own)} is no ROS namespace; give the robot {quoted(self.name)} a "
                "'namespace' of letters, digits and underscores"
            )
        return "/" + (own if own.startswith("/") else f"{parent}/{own}").strip("/")


def check_fleet(robots: Sequence[Robot], tasks: Sequence[Task] = ()) -> None:
    if len(robots) > MAX_ROBOTS:
        raise InputError(f"more than the limit of {MAX_ROBOTS} robots")
    names: dict[str, str] = {}
    for robot in robots:
        if folded(robot.name) in names:
            raise InputError(f"two robots are named {quoted(robot.name)}")
        names[folded(robot.name)] = robot.name
    for task in tasks:
        if (task.robot or task.needs) and not robots:
            raise InputError(f"{quoted(task.id)} names a robot or needs a skill; list 'robots'")
        if task.robot and folded(task.robot) not in names:
            raise InputError(
                f"{quoted(task.id)} is for {quoted(task.robot)}, which is no robot's name"
                + suggestion(task.robot, names.values())
            )
        if task.on_board and not task.robot and len(robots) > 1:
            raise InputError(f"{quoted(task.id)} is on_board, so it must name its robot")


def why_none_can(robots: Sequence[Robot], task: Task) -> str:
    """Empty if one of them can do the task."""
    if any(robot.can_do(task) for robot in robots):
        return ""
    skills = " and ".join(map(quoted, task.needs))
    if task.robot:
        return f"it needs {skills}, which is not among the skills of {quoted(task.robot)}"
    return f"it needs {skills}, which no one robot has among its skills"
