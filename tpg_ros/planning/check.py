"""Check a tour against its mission. On purpose, this shares no code with planning."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator

from tpg_ros.mission import Location, Mission, Pose, Task, TaskType
from tpg_ros.planning.tour import Action, Tour, Waypoint

LengthOf = Callable[[Pose, Pose], float]

_SLACK = 1e-6


def check_tour(mission: Mission, tour: Tour, length_of: LengthOf = Pose.distance_to) -> list[str]:
    """Return every way in which the tour is not valid. `length_of` gives the true leg lengths."""
    faults = [*_coverage_faults(mission, tour), *_total_faults(tour)]
    if tour.waypoints and not faults:
        faults += _Replay(mission, length_of).faults(tour)
    return faults


def _coverage_faults(mission: Mission, tour: Tour) -> Iterator[str]:
    endings = (Action.DROP_OFF, Action.VISIT)
    counts = Counter(w.task_id for w in tour.waypoints if w.action in endings)
    counts.update(entry.task_id for entry in tour.skipped)
    for task in mission.tasks:
        if (count := counts.pop(task.id, 0)) != 1:
            yield f"{task.id} is served or skipped {count} times"
    yield from (f"{task_id} is no task of the mission" for task_id in counts)
    yield from (f"{s.task_id} is skipped with no cause" for s in tour.skipped if not s.message)
    if not tour.waypoints and mission.start is not None and mission.return_home:
        yield "the tour does not bring the robot home"


def _total_faults(tour: Tour) -> Iterator[str]:
    lengths = [0.0]
    for waypoint in tour.waypoints:
        if waypoint.subtour != len(lengths) - 1:
            yield "a waypoint has the wrong subtour"
        lengths[-1] += waypoint.leg_length
        if waypoint.action is Action.DEPOT:
            lengths.append(0.0)
    stated = itertools.zip_longest(lengths, tour.subtour_lengths, fillvalue=0.0)
    if not _close(sum(lengths), tour.length) or not all(_close(*pair) for pair in stated):
        yield "the legs do not add up to the stated lengths"
    if tour.lower_bound > tour.length + _SLACK:
        yield "the lower bound is above the length"


def _close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_SLACK, abs_tol=_SLACK)


class _Replay:
    """Drives a tour on paper."""

    def __init__(self, mission: Mission, length_of: LengthOf) -> None:
        self._mission = mission
        self._limits = limits = mission.limits
        self._length_of = length_of
        self._tasks = {task.id: task for task in mission.tasks}
        self._full = {
            "range": limits.max_tour_length,
            "duration": limits.max_tour_duration,
            "energy": limits.battery_capacity,
            "load": limits.capacity,
        }
        self._left = dict(self._full)
        for name, full in self._full.items():
            if (left := getattr(mission.remaining, name)) is not None:
                self._left[name] = min(full, left)
        self._here = (mission.start or mission.home).pose
        self._held = next(
            (t for t in mission.tasks if t.type is TaskType.BRING and t.on_board), None
        )
        self._loaded = self._here.distance_to(mission.home.pose) < 1e-3
        self._clock = 0.0

    def faults(self, tour: Tour) -> Iterator[str]:
        yield from self._order_faults(tour)
        for number, waypoint in enumerate(tour.waypoints):
            yield from (f"waypoint {number}: {fault}" for fault in self._visit(waypoint))
        if not self._mission.return_home:
            way_home = self._drive(self._mission.home)
            if not _close(way_home, tour.way_home) or math.isinf(way_home):
                yield f"the way home is {way_home}, not {tour.way_home}"
            yield from self._spend(way_home, None, 0.0)

    def _order_faults(self, tour: Tour) -> Iterator[str]:
        actions = [waypoint.action for waypoint in tour.waypoints]
        if actions[0] is not Action.START or Action.START in actions[1:]:
            yield "the tour must have one START, at its beginning"
        if (actions[-1] is Action.DEPOT) != self._mission.return_home:
            yield "the tour must end at the depot exactly if it returns home"
        for this, following in itertools.pairwise([*tour.waypoints, tour.waypoints[0]]):
            dropped = following.action is Action.DROP_OFF and following.task_id == this.task_id
            if this.action is Action.PICK_UP and not dropped:
                yield f"the drop-off of {this.task_id} does not follow its pick-up"
        served = [waypoint.task_id for waypoint in tour.waypoints if waypoint.task_id]
        if self._held and self._held.id in served[1:]:
            yield "the item in the gripper is not delivered first"

    def _visit(self, waypoint: Waypoint) -> Iterator[str]:
        task = self._tasks.get(waypoint.task_id)
        location = self._expected_location(waypoint.action, task)
        if location is None:
            yield f"{waypoint.action.name} does not suit the task {waypoint.task_id!r}"
            return
        yaw = waypoint.yaw if location.yaw is None else location.yaw
        if math.hypot(waypoint.x - location.x, waypoint.y - location.y) > _SLACK:
            yield "it is in the wrong place"
        if abs(math.remainder(waypoint.yaw - yaw, math.tau)) > _SLACK:
            yield "it has the wrong heading"
        length = self._drive(location)
        if math.isinf(length) or not _close(length, waypoint.leg_length):
            yield f"its leg is {length} long, not {waypoint.leg_length}"
            return
        if not _close(self._clock + length / self._limits.speed, waypoint.arrival_time):
            yield "its arrival time is wrong"
        share = 0.0 if task is None else 0.5 if task.type is TaskType.BRING else 1.0
        yield from self._spend(length, task, share)
        for name, left in self._left.items():
            if not _close(max(0.0, left), getattr(waypoint, f"remaining_{name}")):
                yield f"remaining_{name} should be {left}"
        yield from self._handle(waypoint.action, task)

    def _expected_location(self, action: Action, task: Task | None) -> Location | None:
        mission = self._mission
        if task is None:
            ends = {Action.START: mission.start or mission.home, Action.DEPOT: mission.home}
            return ends.get(action)
        if action is Action.PICK_UP:
            return None if task.on_board else task.source
        ending = Action.VISIT if task.type is TaskType.MOVE else Action.DROP_OFF
        return task.goal if action is ending else None

    def _drive(self, location: Location) -> float:
        start, self._here = self._here, location.pose
        return 0.0 if start == self._here else self._length_of(start, self._here)

    def _spend(self, length: float, task: Task | None, share: float) -> Iterator[str]:
        limits = self._limits
        own_time = task.service_time if task else None
        per_metre = limits.energy_per_metre + (limits.carry_energy_per_metre if self._held else 0)
        spent = {
            "range": length,
            "duration": length / limits.speed
            + share * (limits.service_time if own_time is None else own_time),
            "energy": length * per_metre + share * limits.energy_per_task,
            "load": task.load if task and task.type is TaskType.DISTRIBUTE else 0.0,
        }
        self._clock += spent["duration"]
        for name, amount in spent.items():
            self._left[name] -= amount
            floor = limits.energy_reserve if name == "energy" else 0.0
            if amount > _SLACK and self._left[name] < floor - _SLACK:
                yield f"{name} runs out"

    def _handle(self, action: Action, task: Task | None) -> Iterator[str]:
        if action is Action.DEPOT:
            self._left, self._loaded = dict(self._full), True
            self._clock += self._limits.depot_time
        elif task and task.type is TaskType.BRING:
            if self._held is not (None if action is Action.PICK_UP else task):
                yield "the gripper holds the wrong thing"
            self._held = task if action is Action.PICK_UP else None
        elif task and task.type is TaskType.DISTRIBUTE and not (task.on_board or self._loaded):
            yield "its item has not been loaded"
