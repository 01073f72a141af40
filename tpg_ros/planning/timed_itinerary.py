"""The stops of a mission that needs the scheduler."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tpg_ros import scheduler
from tpg_ros.errors import StrandedError
from tpg_ros.mission import Mission, Task
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.shift import problem_of, stops_along
from tpg_ros.planning.stop import Stop
from tpg_ros.solver import TOLERANCE
from tpg_ros.trips import Monitor

_SECONDS_A_TASK = 2e-4  # Of the time limit, for laying a task out and then explaining it.


@dataclass(frozen=True)
class TimedItinerary:
    """It answers the same questions as an `Itinerary`."""

    mission: Mission
    solution: scheduler.Schedule
    stops: list[Stop]

    @property
    def skipped(self) -> list[Task]:
        return [self.mission.tasks[number] for number in self.solution.skipped]

    @property
    def driven_stops(self) -> list[Stop]:
        if self.mission.return_home:
            return self.stops
        return self.stops[: 1 + max((n for n, s in enumerate(self.stops) if s.task), default=0)]

    def timetable(self, table: LegTable) -> scheduler.Timetable:
        return scheduler.Timekeeper(problem_of(self.mission, table)).time(self.solution.routes[0])

    def length(self, table: LegTable) -> float:
        return sum(table.along(self.mission.origin, self.driven_stops))

    def team(self, table: LegTable) -> dict[str, float]:
        return self.solution.team

    def fits(self, table: LegTable) -> bool:
        """A robot with no work goes home, however late it gets there."""
        fault = self.timetable(table).fault
        return not fault or (fault == "time" and not any(stop.task for stop in self.stops))

    def beats(self, other: TimedItinerary, table: LegTable, by: float = 0.0) -> bool:
        """Whether this is the better; if it serves the same, by more than the share `by`."""
        return is_better(
            [self.skipped, other.skipped],
            lambda: zip(self.aims(table), other.aims(table), strict=True),
            by,
        )

    def aims(self, table: LegTable) -> tuple[float, float, float]:
        times = self.timetable(table)
        return times.lateness, times.objective, times.metres

    def lower_bound(self, table: LegTable) -> float:
        """Each place with work must be reached from another, and so must home."""
        mission = self.mission
        start, home = table.indices([mission.origin, mission.home])
        places = set(table.indices(stop.location for stop in self.stops if stop.task)) - {start}
        if mission.return_home and (places or start != home):
            places.add(home)
        ways_in = table.lengths[:, sorted(places)]
        ways_in[sorted(places), range(len(places))] = math.inf
        return float(np.sum(ways_in.min(axis=0)))


def schedule_stops(
    mission: Mission,
    table: LegTable,
    settings: Settings,
    monitor: Monitor,
    earlier: TimedItinerary | None = None,
    on_length: Callable[[float], None] = lambda length: None,
) -> TimedItinerary | None:
    """Like `order_stops`."""
    initial = earlier.solution.routes if earlier else None
    try:
        solution = search(problem_of(mission, table), settings, monitor, initial, on_length)
    except StrandedError:
        return None
    return TimedItinerary(mission, solution, stops_along(mission, solution.routes[0]))


def search(
    problem: scheduler.Problem,
    settings: Settings,
    monitor: Monitor,
    initial: Sequence[Sequence[scheduler.Visit]] | None,
    on_length: Callable[[float], None],
) -> scheduler.Schedule:
    seconds = settings.time_within(monitor.time_left)
    solution = scheduler.schedule(
        problem,
        time_limit=max(seconds / 2, seconds - _SECONDS_A_TASK * len(problem.jobs)),
        seed=settings.seed,
        threads=settings.threads,
        team_only=settings.method == "team",
        initial=initial,
        max_iterations=settings.max_iterations,
        cancelled=monitor.cancelled,
        on_progress=lambda _, length: on_length(length),
    )
    monitor.check_cancelled()
    return solution


def is_better(
    skipped: Sequence[Sequence[Task]], aims: Callable[[], Iterable[tuple[float, float]]], by: float
) -> bool:
    """Compare two plans by the tasks that each skips, and then by pairs of their aims."""
    missed, theirs = (Counter(task.priority for task in tasks) for tasks in skipped)
    for priority in sorted(missed | theirs, reverse=True):
        if missed[priority] != theirs[priority]:
            return missed[priority] < theirs[priority]
    for ours, rival in aims():
        if abs(ours - rival) > 10 * TOLERANCE:
            return bool(ours * (1 + by) < rival)
    return False
