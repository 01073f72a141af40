"""Drive a tour on paper, for the check. On purpose, this shares no code with either engine."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from tpg_ros.mission import Location, Mission, Pose, Task, TaskType
from tpg_ros.planning.tour import Action, Tour, Waypoint

SLACK = 1e-6
_ROUNDING = 1e-5  # Seconds, or of what is left, after many sums.


def is_close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=SLACK, abs_tol=SLACK)


class Replay:
    def __init__(self, mission: Mission, length_of: Callable[[Pose, Pose], float]) -> None:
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
        self._fuel = "energy" if math.isfinite(self._left["energy"]) else "range"
        self._here = (mission.start or mission.home).pose
        self._held = {t.id for t in mission.tasks if t.type is TaskType.BRING and t.on_board}
        self._loaded = self._here.distance_to(mission.home.pose) < 1e-3
        self._clock = mission.busy_for

    def faults(self, tour: Tour) -> Iterator[str]:
        for number, waypoint in enumerate(tour.waypoints):
            is_last = waypoint is tour.waypoints[-1]
            yield from (f"waypoint {number}: {f}" for f in self._visit(waypoint, is_last))
        if not self._mission.return_home:
            yield from self._way_home_faults(tour)
        back_by = self._mission.calendar.seconds(self._limits.latest_return, math.inf)
        if self._clock > back_by + _ROUNDING and any(w.task_id for w in tour.waypoints):
            yield "the robot is home too late"

    def _way_home_faults(self, tour: Tour) -> Iterator[str]:
        """Where it is not the direct one, its first leg at least must fit."""
        direct = self._length_to(self._mission.home)
        if is_close(direct, tour.way_home) and math.isfinite(direct) and not self._limits.chargers:
            yield from self._drive(direct)
        elif self._limits.chargers:
            docks = [self._mission.home, *(charger.location for charger in self._limits.chargers)]
            yield from self._drive(min(map(self._length_to, docks)))
        else:
            yield f"the way home is {direct}, not {tour.way_home}"

    def _visit(self, waypoint: Waypoint, is_last: bool) -> Iterator[str]:
        task = self._tasks.get(waypoint.task_id)
        location = self._expected_location(waypoint, task)
        if location is None:
            yield f"{waypoint.action.name} does not suit the task {waypoint.task_id!r}"
            return
        yaw = waypoint.yaw if location.yaw is None else location.yaw
        if math.hypot(waypoint.x - location.x, waypoint.y - location.y) > SLACK:
            yield "it is in the wrong place"
        if abs(math.remainder(waypoint.yaw - yaw, math.tau)) > SLACK:
            yield "it has the wrong heading"
        length, self._here = self._length_to(location), location.pose
        if math.isinf(length) or not is_close(length, waypoint.leg_length):
            yield f"its leg is {length} long, not {waypoint.leg_length}"
            return
        yield from self._drive(length, max(0.0, waypoint.delay))
        if not is_close(self._clock, waypoint.arrival_time):
            yield "its arrival time is wrong"
        is_dock = waypoint.action.is_at_a_dock and not is_last
        if task:
            yield from self._work(waypoint, task)
        elif is_dock:
            yield from self._stay(waypoint)
        for name, left in self._left.items():
            if not is_close(max(0.0, left), getattr(waypoint, f"remaining_{name}")):
                yield f"remaining_{name} should be {left}"
        if is_dock:
            yield from self._refill(waypoint)
        if self._mission.is_shift and not is_close(self._clock, waypoint.departure_time):
            yield "its departure time is wrong"

    def _expected_location(self, waypoint: Waypoint, task: Task | None) -> Location | None:
        mission, action = self._mission, waypoint.action
        if action is Action.CHARGE and task is None:
            there = (charger.location for charger in self._limits.chargers)
            return next((at for at in there if (at.x, at.y) == (waypoint.x, waypoint.y)), None)
        if task is None:
            ends = {Action.START: mission.start or mission.home, Action.DEPOT: mission.home}
            return ends.get(action)
        if action is Action.PICK_UP:
            return None if task.on_board else task.source
        ending = Action.VISIT if task.type is TaskType.MOVE else Action.DROP_OFF
        return task.goal if action is ending else None

    def _length_to(self, location: Location) -> float:
        return 0.0 if location.pose == self._here else self._length_of(self._here, location.pose)

    def _drive(self, length: float, delay: float = 0.0) -> Iterator[str]:
        limits = self._limits
        per_metre = limits.energy_per_metre + limits.carry_energy_per_metre * len(self._held)
        yield from self._spend(length / limits.speed + delay, length * per_metre, range=length)

    def _work(self, waypoint: Waypoint, task: Task) -> Iterator[str]:
        limits, is_bring = self._limits, task.type is TaskType.BRING
        is_goal = waypoint.action is not Action.PICK_UP
        earliest, latest = self._mission.window(task)
        wait = max(0.0, earliest - self._clock)
        late = max(0.0, self._clock + wait - latest) if is_goal else 0.0
        if abs(late - waypoint.lateness) > _ROUNDING or (
            late > _ROUNDING and not limits.allow_late
        ):
            yield f"it is {late} s late"
        share = 0.5 if is_bring else 1.0
        seconds = limits.service_time if task.service_time is None else task.service_time
        load = task.load if task.type is TaskType.DISTRIBUTE else 0.0
        yield from self._spend(wait + share * seconds, share * limits.energy_per_task, load=load)
        if is_bring and (task.id in self._held) != is_goal:
            yield "the gripper holds the wrong thing"
        if is_bring:
            self._held ^= {task.id}
        if len(self._held) > limits.carry_slots:
            yield "the gripper holds the wrong thing: there is no slot for it"
        if task.type is TaskType.DISTRIBUTE and not (task.on_board or self._loaded):
            yield "its item has not been loaded"

    def _stay(self, waypoint: Waypoint) -> Iterator[str]:
        """A robot that stands at a home with no charger goes on drawing its idle power."""
        limits = self._limits
        if waypoint.action is Action.DEPOT and not limits.home_charges:
            seconds = max(limits.depot_time, waypoint.departure_time - self._clock)
            yield from self._spend(0.0, limits.idle_power * seconds / 3600)
        elif waypoint.action is Action.CHARGE:
            yield from self._spend(0.0, 0.0, duration=limits.depot_time)

    def _refill(self, waypoint: Waypoint) -> Iterator[str]:
        limits, fuel, is_home = self._limits, self._fuel, waypoint.action is Action.DEPOT
        ready, before = self._clock + limits.depot_time, self._left[fuel]
        charges = limits.home_charges or not is_home
        self._clock = max(ready, waypoint.departure_time)
        yield from self._spend(0.0, 0.0, duration=0.0 if is_home else self._clock - ready)
        if is_home:
            self._left, self._loaded = dict(self._full), True
        power = self._power(waypoint) if charges else 0.0
        added = power * (self._clock - ready) / 3600 if math.isfinite(power) else math.inf
        self._left[fuel] = min(self._full[fuel], before + added)
        gained = self._left["energy"] - before
        is_stated = self._mission.is_shift and fuel == "energy" and math.isfinite(gained)
        if is_stated and not is_close(gained, waypoint.charged):
            yield f"it charges {gained} Wh, not {waypoint.charged}"

    def _power(self, waypoint: Waypoint) -> float:
        limits = self._limits
        if waypoint.action is Action.DEPOT:
            return limits.charge_power
        here = [
            c for c in limits.chargers if (c.location.x, c.location.y) == (waypoint.x, waypoint.y)
        ]
        return max(charger.power or limits.charge_power for charger in here)

    def _spend(self, seconds: float, energy: float, **others: float) -> Iterator[str]:
        limits = self._limits
        self._clock += seconds
        spent = {"duration": seconds, "energy": energy + limits.idle_power * seconds / 3600}
        for name, amount in (spent | others).items():
            self._left[name] -= amount
            floor = limits.energy_reserve if name == "energy" else 0.0
            if amount > SLACK and self._left[name] < floor - SLACK:
                yield f"{name} runs out"
