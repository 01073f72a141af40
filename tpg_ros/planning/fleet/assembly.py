"""Turn a fleet's itinerary into a tour for each robot, with causes and warnings."""

from __future__ import annotations

import dataclasses
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping

from tpg_ros.files.text import quoted
from tpg_ros.mission import Location, Mission, Pose, Task
from tpg_ros.mission.robot import why_none_can
from tpg_ros.planning.assembly import assemble
from tpg_ros.planning.explain import Explainer
from tpg_ros.planning.explain_shift import ShiftExplainer
from tpg_ros.planning.fleet.itinerary import FleetItinerary, own_table
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.planning.tour import Action, FleetPlan, SkippedTask, Tour
from tpg_ros.trips import Leg, Trip

_NEAREST_MISS = ("crowded_out", "too_late", "gripper_full", "over_limit", "unreachable")
_MOST_LATE_ROBOTS = 3  # If so many of the soonest are too late, the others are not looked at.
_MOST_MEETINGS = 10

FailureOf = Callable[[Leg], str]


def assemble_fleet(
    itinerary: FleetItinerary,
    table: LegTable,
    failure_of: FailureOf,
    trips: Mapping[Leg, Trip],
    posed: Callable[[Pose], Pose] = lambda pose: pose,
) -> FleetPlan:
    mission, tours, warnings = itinerary.mission, [], []
    for number, robot in enumerate(mission.robots):
        tour = Tour()
        if share := itinerary.shares.get(number):
            explainer = Explainer(share.mission, own_table(share, table), failure_of)
            tour = assemble(share, explainer, trips, posed)
        else:
            why = Explainer(mission.alone[number], table, failure_of).stranded()
            warnings.append(f"{quoted(robot.name)} is given nothing, as {why}")
        # Another sharing of the tasks could shorten any one tour, so none has a bound.
        tours.append(dataclasses.replace(tour, robot=robot.name, lower_bound=0.0))
    causes = _Causes(itinerary, table, failure_of)
    warnings += itertools.islice(_meetings(mission, tours), _MOST_MEETINGS)
    return FleetPlan(
        tours=tuple(tours),
        skipped=tuple(map(causes.skipped, itinerary.skipped)),
        warnings=tuple(warnings),
    )


def soonest_first(itinerary: FleetItinerary, task: Task, table: LegTable) -> list[int]:
    """The robots that could have been given this task."""

    def arrival(robot: int) -> float:
        alone = itinerary.mission.alone[robot]
        return alone.busy_for + table.length(alone.origin, task.first_location) / alone.limits.speed

    able = itinerary.able[itinerary.numbers[task.id]]
    return sorted(sorted(able & itinerary.routes.keys()), key=arrival)


class _Causes:
    def __init__(self, itinerary: FleetItinerary, table: LegTable, failure_of: FailureOf) -> None:
        self._itinerary, self._table, self._failure_of = itinerary, table, failure_of
        self._mission = mission = itinerary.mission
        self._skipped = {task.id for task in itinerary.skipped}
        self._own_fault = [  # The others follow one of these.
            itinerary.numbers[task_id]
            for task_id in self._skipped
            if self._skipped.isdisjoint(mission.predecessors.get(task_id, ()))
        ]
        self._explainer = functools.cache(self._explainer_of)

    def skipped(self, task: Task) -> SkippedTask:
        for other in self._mission.predecessors.get(task.id, ()):
            if other in self._skipped:
                cause = f"it must come after {quoted(other)}, which is skipped"
                return SkippedTask(task.id, "predecessor", cause)
        misses: list[SkippedTask] = []
        for robot in soonest_first(self._itinerary, task, self._table):
            explainer, numbers = self._explainer(robot)
            miss, name = explainer.skipped(numbers[task.id]), self._mission.robots[robot].name
            if miss.reason == "crowded_out":
                return miss
            misses.append(dataclasses.replace(miss, message=f"{miss.message} (for {quoted(name)})"))
            if sum(miss.reason == "too_late" for miss in misses) == _MOST_LATE_ROBOTS:
                break
        if misses:
            return min(misses, key=lambda miss: _NEAREST_MISS.index(miss.reason))
        return SkippedTask(task.id, "no_robot", self._why_no_robot(task))

    def _why_no_robot(self, task: Task) -> str:
        if self._itinerary.able[self._itinerary.numbers[task.id]]:
            return "no robot that can do it can get home"
        shared = "it must share a robot with the tasks that it follows, and none can do them all"
        return why_none_can(self._mission.robots, task) or shared

    def _explainer_of(self, robot: int) -> tuple[ShiftExplainer, dict[str, int]]:
        itinerary = self._itinerary
        share = itinerary.share_of(
            robot, [n for n in self._own_fault if robot in itinerary.able[n]]
        )
        explainer = Explainer(share.mission, own_table(share, self._table), self._failure_of)
        numbers = {task.id: number for number, task in enumerate(share.mission.tasks)}
        return ShiftExplainer(share, explainer), numbers


def _meetings(mission: Mission, tours: list[Tour]) -> Iterator[str]:
    """A plan takes each charger to be free, so say where two robots count on one."""
    stays = sorted(
        (stop.arrival_time, stop.departure_time, tour.robot, (stop.x, stop.y), stop.place)
        for tour, alone in zip(tours, mission.alone, strict=True)
        for stop in tour.waypoints[:-1]
        if stop.action is Action.CHARGE
        or (stop.action is Action.DEPOT and alone.limits.home_charges and stop.reason != "loading")
    )
    taken: dict[tuple[float, float], tuple[float, str]] = {}
    for arrival, departure, robot, spot, place in stays:
        until, other = taken.get(spot, (0.0, robot))
        if arrival < until and other != robot:
            yield (
                f"{quoted(other)} and {quoted(robot)} would both charge at "
                f"{Location(*spot, name=place)} at {mission.calendar.tell(arrival)}"
            )
        taken[spot] = max((until, other), (departure, robot))
