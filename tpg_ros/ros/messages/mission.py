"""Missions to and from requests. Every request type, and `msg/Mission`, has the same fields."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from tpg_ros import msg
from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted
from tpg_ros.mission import Location, Mission, Pose, Remaining, Site, Task, TaskType, parse_command
from tpg_ros.mission.limits import LIMIT_KEYS, REMAINING_KEYS
from tpg_ros.mission.task import check_task_count
from tpg_ros.ros.messages.geometry import frame_of, pose_from_ros, pose_to_ros

NOT_GIVEN = -1.0

_TASK_TYPES = {getattr(msg.Task, kind.name): kind for kind in TaskType}
_DEFAULTS = msg.Mission()


def location_to_ros(location: Location | None, frame: str) -> msg.Location:
    if location is None:
        return msg.Location()
    return msg.Location(name=location.name, pose=pose_to_ros(location.pose, frame))


def task_to_ros(task: Task, frame: str) -> msg.Task:
    return msg.Task(
        type=getattr(msg.Task, task.type.name),
        id=task.id,
        item=task.item,
        source=location_to_ros(task.source, frame),
        goal=location_to_ros(task.goal, frame),
        load=float(task.load),
        service_time=_or_not_given(task.service_time),
        on_board=task.on_board,
    )


def mission_to_ros(mission: Mission, frame: str, message: Any) -> Any:
    """Fill in `message`, and return it."""
    message.tasks = [task_to_ros(task, frame) for task in mission.tasks]
    return settings_to_ros(mission, frame, message)


def settings_to_ros(mission: Mission, frame: str, message: Any) -> Any:
    """The same, without the tasks."""
    message.home = location_to_ros(mission.home, frame)
    message.start = location_to_ros(mission.start, frame)
    message.return_home = mission.return_home
    for key in LIMIT_KEYS:
        setattr(message, key, float(getattr(mission.limits, key)))
    for key, name in REMAINING_KEYS.items():
        setattr(message, key, _or_not_given(getattr(mission.remaining, name)))
    return message


def remaining_from_ros(request: Any) -> Remaining:
    keys = [key for key in REMAINING_KEYS if _is_given(request, key)]
    return Remaining(**{REMAINING_KEYS[key]: getattr(request, key) for key in keys})


def given_limits(request: Any) -> dict[str, Any]:
    return {key: getattr(request, key) for key in LIMIT_KEYS if _is_given(request, key)}


def _is_given(request: Any, key: str) -> bool:
    return bool(getattr(request, key) != getattr(_DEFAULTS, key))


def _or_not_given(value: float | None) -> float:
    return NOT_GIVEN if value is None else float(value)


@dataclass(frozen=True)
class MissionReader:
    """Reads a request, taking what it leaves out from `site`."""

    site: Site = dataclasses.field(default_factory=Site)
    to_map_frame: Callable[[Pose, str], Pose] = lambda pose, frame: pose

    def mission(self, request: Any) -> Mission:
        site = self.site_of(request)
        return site.mission(dataclasses.replace(self, site=site).tasks(request))

    def tasks(self, request: Any) -> list[Task]:
        check_task_count(len(request.tasks))
        tasks = []
        for number, message in enumerate(request.tasks, 1):
            with naming(f"task {quoted(message.id)}" if message.id else f"task number {number}"):
                tasks.append(self.task(message))
        return tasks + parse_command(getattr(request, "command", ""), self.site)

    def task(self, message: msg.Task) -> Task:
        if message.type not in _TASK_TYPES:
            raise InputError(f"type {message.type} is not BRING (1), DISTRIBUTE (2) or MOVE (3)")
        goal = self.location(message.goal, "goal")
        if goal is None:
            raise InputError("it has no goal; to mean the origin, set the pose's frame_id")
        return self.site.task(
            _TASK_TYPES[message.type],
            goal,
            id=message.id,
            item=message.item,
            source=self.location(message.source, "source"),
            load=message.load,
            service_time=None if message.service_time == NOT_GIVEN else message.service_time,
            on_board=message.on_board,
        )

    def location(self, message: msg.Location, what: str) -> Location | None:
        with naming(what):
            pose, frame = pose_from_ros(message.pose.pose), frame_of(message.pose)
            if not any(pose) and not frame:
                return self.site.place(message.name) if message.name else None
            # A frame alone does not move a known place to the origin.
            if not any(pose) and (known := self.site.find_place(message.name)):
                return known
            Location(*pose)  # Refuses NaN before a transform spreads it to the other axis.
            return Location(*self.to_map_frame(pose, frame), name=message.name)

    def site_of(self, request: Any) -> Site:
        site = self.site
        return dataclasses.replace(
            site,
            home=self.location(request.home, "home") or site.home,
            start=self.location(request.start, "start") or site.start,
            limits=dataclasses.replace(site.limits, **given_limits(request)),
            remaining=site.remaining.updated(remaining_from_ros(request)),
            return_home=site.return_home and request.return_home,
        )


@contextlib.contextmanager
def naming(subject: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None
