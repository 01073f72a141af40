"""Jobs, shifts and timed tours to and from messages."""

from __future__ import annotations

import dataclasses
import datetime as dt
import math
from collections.abc import Sequence
from typing import Any

from std_msgs.msg import Header

from tpg_ros import msg
from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, quoted
from tpg_ros.mission import Charger, Limits, Location, Mission, Robot, Task
from tpg_ros.mission.limits import LIMIT_KEYS
from tpg_ros.mission.robot import OWN_LIMITS
from tpg_ros.mission.task import check_task_count
from tpg_ros.mission.times import Calendar
from tpg_ros.planning import Tour
from tpg_ros.ros.messages.geometry import pose_from_ros
from tpg_ros.ros.messages.mission import (
    MissionReader,
    given_limits,
    location_to_ros,
    naming,
    remaining_from_ros,
    settings_to_ros,
    task_to_ros,
)
from tpg_ros.ros.messages.tour import tour_from_ros, tour_to_ros

_DEFAULTS = msg.Shift()
_FLAGS = ("allow_late", "home_charges")
_VALUES = ("start_time", "latest_return", "objective", "carry_slots", "idle_power", "charge_power")
_TIMING: dict[str, type] = {"note": str}
_TIMING |= dict.fromkeys(("wait", "departure_time", "lateness", "charged", "delay"), float)


class Flat:
    """A request that holds a `mission`, as one that has the mission's fields itself."""

    def __init__(self, request: Any) -> None:
        self._request = request

    def __getattr__(self, name: str) -> Any:
        owner = self._request if hasattr(self._request, name) else self._request.mission
        return getattr(owner, name)


def flat(request: Any) -> Any:
    return Flat(request) if hasattr(request, "shift") else request


def read_shift(reader: MissionReader, request: Any) -> Mission:
    """Read a request that has `jobs`, a `mission` and a `shift`."""
    site = reader.site_of(request.mission)
    reader = dataclasses.replace(reader, site=site)
    limits, robots = site.limits, site.robots
    if request.shift.ignore_site:
        limits, robots = Limits(**{key: getattr(limits, key) for key in LIMIT_KEYS}), ()
    limits = dataclasses.replace(limits, **_settings(reader, request.shift))
    robots = [_read_robot(reader, one, robots) for one in getattr(request, "robots", ())] or robots
    site = dataclasses.replace(site, limits=limits, robots=robots)
    reader = dataclasses.replace(reader, site=site)
    return site.mission(
        read_jobs(reader, getattr(request, "jobs", ())) + reader.tasks(flat(request))
    )


def read_jobs(reader: MissionReader, jobs: Sequence[msg.Job]) -> list[Task]:
    check_task_count(len(jobs))
    return [_read_job(reader, job, number) for number, job in enumerate(jobs, 1)]


def shift_to_ros(mission: Mission, frame: str, message: Any) -> Any:
    """Fill in the `mission` and `shift` of `message`, and any `jobs` and `robots`. Return it."""
    limits, calendar = mission.limits, mission.calendar
    settings_to_ros(mission, frame, message.mission)
    if hasattr(message, "jobs") and mission.tasks:
        message.jobs = [job_to_ros(calendar, task, frame) for task in mission.tasks]
    if mission.robots:
        message.robots = [
            shift_to_ros(alone, frame, _robot_to_ros(robot))
            for robot, alone in zip(mission.robots, mission.alone, strict=True)
        ]
    message.shift = msg.Shift(
        start_time=limits.start_time.isoformat()
        if isinstance(limits.start_time, dt.datetime)
        else "",
        latest_return=_text(calendar.seconds(limits.latest_return, math.inf)),
        objective=limits.objective or "",
        allow_late=int(limits.allow_late),
        carry_slots=limits.carry_slots,
        idle_power=float(limits.idle_power),
        charge_power=float(limits.charge_power),
        chargers=[
            msg.Charger(
                place=location_to_ros(charger.location, frame),
                power=float(charger.power or 0),
                dock_id=charger.dock_id,
            )
            for charger in limits.chargers
        ],
        home_charges=int(limits.home_charges),
        ignore_site=True,
    )
    return message


def timed_tour_to_ros(tour: Tour, header: Header) -> msg.TimedTour:
    timings = [
        msg.Timing(
            via=[location_to_ros(Location(*corner), header.frame_id) for corner in w.via],
            **{k: kind(getattr(w, k)) for k, kind in _TIMING.items()},
        )
        for w in tour.waypoints
    ]
    return msg.TimedTour(
        tour=tour_to_ros(tour, header),
        timings=timings,
        finish_time=float(tour.finish_time),
        robot=tour.robot,
    )


def timed_tour_from_ros(message: msg.TimedTour) -> Tour:
    tour = tour_from_ros(message.tour)
    waypoints = tuple(
        dataclasses.replace(
            waypoint,
            via=tuple(pose_from_ros(corner.pose.pose) for corner in timing.via),
            **{key: getattr(timing, key) for key in _TIMING},
        )
        for waypoint, timing in zip(tour.waypoints, message.timings, strict=True)
    )
    return dataclasses.replace(
        tour, waypoints=waypoints, finish_time=message.finish_time, robot=message.robot
    )


def _settings(
    reader: MissionReader, shift: msg.Shift, with_chargers: bool = True
) -> dict[str, Any]:
    given = {key: getattr(shift, key) for key in (*_VALUES, *_FLAGS)}
    given = {key: value for key, value in given.items() if value != getattr(_DEFAULTS, key)}
    given |= {key: bool(given[key]) for key in _FLAGS if key in given}
    if shift.chargers and with_chargers:
        given["chargers"] = [_read_charger(reader, charger) for charger in shift.chargers]
    return given


def _read_charger(reader: MissionReader, message: msg.Charger) -> Charger:
    if (location := reader.location(message.place, "a charger")) is None:
        raise InputError("a charger has no place")
    return Charger(location, message.power or None, message.dock_id)


def _read_robot(reader: MissionReader, message: msg.Robot, known: Sequence[Robot]) -> Robot:
    with naming(f"the robot {quoted(message.name)}"):
        if message.mission.tasks:
            raise InputError("its mission has tasks; send them as jobs that name it")
        same = (robot for robot in known if folded(robot.name) == folded(message.name))
        robot, shift = next(same, None) or Robot(message.name), message.shift
        limits = given_limits(message.mission) | _settings(reader, shift, with_chargers=False)
        own = {key: value for key, value in limits.items() if key in OWN_LIMITS}
        return dataclasses.replace(
            robot,
            home=reader.location(message.mission.home, "home") or robot.home,
            start=reader.location(message.mission.start, "start") or robot.start,
            skills=message.skills or robot.skills,
            limits={**robot.limits, **own},
            remaining=robot.remaining.updated(remaining_from_ros(message.mission)),
            busy_for=message.busy_for,
            last_plan=message.last_plan,
        )


def _robot_to_ros(robot: Robot) -> msg.Robot:
    return msg.Robot(
        name=robot.name,
        skills=list(robot.skills),
        busy_for=float(robot.busy_for),
        last_plan=list(robot.last_plan),
    )


def _read_job(reader: MissionReader, job: msg.Job, number: int) -> Task:
    with naming(f"job {quoted(job.task.id)}" if job.task.id else f"job number {number}"):
        return dataclasses.replace(
            reader.task(job.task),
            earliest=job.earliest or None,
            latest=job.latest or None,
            priority=job.priority,
            after=job.after,
            robot=job.robot,
            needs=job.needs,
        )


def job_to_ros(calendar: Calendar, task: Task, frame: str) -> msg.Job:
    earliest, latest = map(_text, calendar.window(task.earliest, task.latest))
    return msg.Job(
        task=task_to_ros(task, frame),
        earliest=earliest,
        latest=latest,
        priority=task.priority,
        after=list(task.after),
        robot=task.robot,
        needs=list(task.needs),
    )


def _text(seconds: float) -> str:
    return repr(float(seconds)) if math.isfinite(seconds) else ""
