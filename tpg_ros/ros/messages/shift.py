"""Jobs, shifts and timed tours to and from messages."""

from __future__ import annotations

import dataclasses
import datetime as dt
import math
from typing import Any

from std_msgs.msg import Header

from tpg_ros import msg
from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted
from tpg_ros.mission import Charger, Limits, Mission, Task
from tpg_ros.mission.limits import LIMIT_KEYS
from tpg_ros.mission.task import check_task_count
from tpg_ros.planning import Tour
from tpg_ros.ros.messages.mission import (
    MissionReader,
    location_to_ros,
    mission_to_ros,
    naming,
    task_to_ros,
)
from tpg_ros.ros.messages.tour import tour_from_ros, tour_to_ros

_DEFAULTS = msg.Shift()
_FLAGS = ("allow_late", "home_charges")
_VALUES = ("start_time", "latest_return", "objective", "carry_slots", "idle_power", "charge_power")
_TIMING = {"wait": float, "departure_time": float, "lateness": float, "charged": float, "note": str}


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
    check_task_count(len(request.jobs))
    site = reader.site_of(request.mission)
    reader = dataclasses.replace(reader, site=site)
    limits = site.limits
    if request.shift.ignore_site:
        limits = Limits(**{key: getattr(limits, key) for key in LIMIT_KEYS})
    limits = dataclasses.replace(limits, **_settings(reader, request.shift))
    reader = dataclasses.replace(reader, site=dataclasses.replace(site, limits=limits))
    jobs = [_read_job(reader, job, number) for number, job in enumerate(request.jobs, 1)]
    return reader.site.mission(jobs + reader.tasks(flat(request)))


def shift_to_ros(mission: Mission, frame: str, message: Any) -> Any:
    """Fill in the `jobs`, `mission` and `shift` of `message`, and return it."""
    limits, calendar = mission.limits, mission.calendar
    mission_to_ros(dataclasses.replace(mission, tasks=()), frame, message.mission)
    message.jobs = [_job_to_ros(mission, task, frame) for task in mission.tasks]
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
        msg.Timing(**{k: kind(getattr(w, k)) for k, kind in _TIMING.items()})
        for w in tour.waypoints
    ]
    return msg.TimedTour(
        tour=tour_to_ros(tour, header), timings=timings, finish_time=float(tour.finish_time)
    )


def timed_tour_from_ros(message: msg.TimedTour) -> Tour:
    tour = tour_from_ros(message.tour)
    waypoints = tuple(
        dataclasses.replace(waypoint, **{key: getattr(timing, key) for key in _TIMING})
        for waypoint, timing in zip(tour.waypoints, message.timings, strict=True)
    )
    return dataclasses.replace(tour, waypoints=waypoints, finish_time=message.finish_time)


def _settings(reader: MissionReader, shift: msg.Shift) -> dict[str, Any]:
    given = {key: getattr(shift, key) for key in (*_VALUES, *_FLAGS)}
    given = {key: value for key, value in given.items() if value != getattr(_DEFAULTS, key)}
    given |= {key: bool(given[key]) for key in _FLAGS if key in given}
    if shift.chargers:
        given["chargers"] = [_read_charger(reader, charger) for charger in shift.chargers]
    return given


def _read_charger(reader: MissionReader, message: msg.Charger) -> Charger:
    if (location := reader.location(message.place, "a charger")) is None:
        raise InputError("a charger has no place")
    return Charger(location, message.power or None, message.dock_id)


def _read_job(reader: MissionReader, job: msg.Job, number: int) -> Task:
    with naming(f"job {quoted(job.task.id)}" if job.task.id else f"job number {number}"):
        return dataclasses.replace(
            reader.task(job.task),
            earliest=job.earliest or None,
            latest=job.latest or None,
            priority=job.priority,
            after=job.after,
        )


def _job_to_ros(mission: Mission, task: Task, frame: str) -> msg.Job:
    earliest, latest = map(_text, mission.window(task))
    return msg.Job(
        task=task_to_ros(task, frame),
        earliest=earliest,
        latest=latest,
        priority=task.priority,
        after=list(task.after),
    )


def _text(seconds: float) -> str:
    return repr(float(seconds)) if math.isfinite(seconds) else ""
