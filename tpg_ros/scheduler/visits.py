"""Routes as the caller sees them, and their timetables."""

from __future__ import annotations

import enum
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tpg_ros.compiled import Floats, Ints
from tpg_ros.errors import InputError
from tpg_ros.scheduler import timing
from tpg_ros.scheduler.building import build_model
from tpg_ros.scheduler.exact import departures
from tpg_ros.scheduler.model import FAR, FIRST, HOME, LAST, START, Model
from tpg_ros.scheduler.problem import Problem

_FAULTS = ("", "fuel", "range", "duration", "load", "loading", "path", "slots", "time")


class Call(enum.Enum):
    START = enum.auto()
    HOME = enum.auto()
    CHARGER = enum.auto()
    SOURCE = enum.auto()
    GOAL = enum.auto()


class Visit(NamedTuple):
    call: Call
    number: int = 0  # Of the charger or the job.


@dataclass(frozen=True)
class Timetable:
    """Each array has an entry for each visit. What is left is counted before any refill."""

    fault: str  # The first thing that runs out or goes wrong. Empty if the route fits.
    fault_at: int
    metres: float
    lateness: float
    objective: float
    arrival: Floats
    begin: Floats
    departure: Floats
    charged: Floats
    left: dict[str, Floats]  # Of fuel, range, duration and load.


class Timekeeper:
    def __init__(self, problem: Problem) -> None:
        self._model = build_model(problem)

    def time(self, visits: Sequence[Visit], robot: int = 0) -> Timetable:
        """Time a route from START to HOME, whose order is taken as it is."""
        return timetable_of(self._model, visits, robot)

    def faults_without_each_dock(self, visits: Sequence[Visit], robot: int = 0) -> dict[int, str]:
        """By the index of each visit to a dock but the last, the route's fault without it."""
        route = route_of(self._model, visits)
        times, totals = np.zeros((len(route), timing.TIME_COLUMNS)), np.zeros(timing.TOTALS)
        route[LAST] -= 1
        faults = {}
        for index, (call, _) in enumerate(visits[:-1]):
            if call in (Call.HOME, Call.CHARGER):
                shorter = np.delete(route, FIRST + index)
                timing.drive_checked(self._model, robot, shorter, times, totals)
                faults[index] = _FAULTS[int(totals[timing.FAULT])]
        return faults


def timetable_of(model: Model, visits: Sequence[Visit], robot: int = 0) -> Timetable:
    route = route_of(model, visits)
    times, totals = np.zeros((len(route), timing.TIME_COLUMNS)), np.zeros(timing.TOTALS)
    if robot == 0 and departures.is_affordable(model):
        departures.drive_at_best(model, route, times, totals)
    else:
        timing.drive_checked(model, robot, route, times, totals)
    columns = np.where(times[FIRST:] > FAR / 2, math.inf, times[FIRST:]).T
    return Timetable(
        fault=_FAULTS[int(totals[timing.FAULT])],
        fault_at=int(totals[timing.FAULT_AT]) - FIRST,
        metres=float(totals[timing.METRES]),
        lateness=float(totals[timing.LATENESS]),
        objective=float(timing.objective_of(model, totals)),
        arrival=columns[timing.ARRIVAL],
        begin=columns[timing.BEGIN],
        departure=columns[timing.DEPARTURE],
        charged=columns[timing.CHARGED],
        left={
            "fuel": columns[timing.FUEL_LEFT],
            "range": columns[timing.RANGE_LEFT],
            "duration": columns[timing.DURATION_LEFT],
            "load": columns[timing.LOAD_LEFT],
        },
    )


def route_of(model: Model, visits: Sequence[Visit]) -> Ints:
    nodes: dict[Call, Sequence[int] | Ints] = {
        Call.START: [START],
        Call.HOME: [HOME],
        Call.CHARGER: range(HOME + 1, model.first_stop),
        Call.SOURCE: model.jobs.first,
        Call.GOAL: model.jobs.last,
    }
    if not all(0 <= number < len(nodes[call]) for call, number in visits):
        raise InputError("a visit names a charger or a job that does not exist")
    return np.array([len(visits), *(nodes[call][number] for call, number in visits)], np.int64)


def visits_of(model: Model, route: Ints) -> list[Visit]:
    def visit(node: int) -> Visit:
        if node <= HOME:
            return Visit(Call.HOME if node == HOME else Call.START)
        if node < model.first_stop:
            return Visit(Call.CHARGER, node - HOME - 1)
        job = int(model.nodes.job[node])
        return Visit(Call.GOAL if node == model.jobs.last[job] else Call.SOURCE, job)

    return [visit(node) for node in route[FIRST : route[LAST] + 1].tolist()]
