"""A paper robot with a tray, a clock that its battery feels, and chargers."""

import dataclasses
import math

from support.paper_robot import PaperRobot
from tpg_ros.errors import StrandedError
from tpg_ros.execution import Outcome, Result, State
from tpg_ros.mission import TaskType
from tpg_ros.planning import Action, Settings, plan_tour


class ShiftRobot(PaperRobot):
    """Its legs take `slowness` times as long as the mission says."""

    def __init__(self, mission, *, slowness=1.0, **options):
        super().__init__(mission, **options)
        self.slots = {task.id for task in mission.tasks if task.in_gripper}
        self.gripper, self.slowness, self.is_plugged_in = None, slowness, False
        self.begun, self.charges = {}, []
        self._tasks = {task.id: task for task in mission.tasks}

    def observe(self):
        seen = super().observe()
        ways = [self.here.pose.distance_to(c.location.pose) for c in self.limits.chargers]
        return dataclasses.replace(
            seen, way_to_charger=min(ways) if ways and seen.location else None
        )

    def _plan(self, mission):
        try:
            settings = Settings(time_limit=60, threads=1, max_iterations=60)
            return Outcome(tour=plan_tour(mission, settings=settings))
        except StrandedError as error:
            return Outcome(Result.FAILED, str(error), error=error)

    def _track(self, goal, fault):
        for place in super()._track(goal, fault):
            if fault == "stall" and place == self.here:
                self._spend(5.0 * self.limits.idle_power / 3600)
            yield place

    def _move_to(self, place):
        metres, limits = self.here.pose.distance_to(place.pose), self.limits
        self.is_plugged_in = False
        self._stand(metres / limits.speed * self.slowness)
        self._spend(metres * len(self.slots) * limits.carry_energy_per_metre)
        clock = self.clock
        super()._move_to(place)
        self.clock = clock

    def _stand(self, seconds):
        self.clock += seconds
        if not self.is_plugged_in:
            self._spend(seconds * self.limits.idle_power / 3600)

    def _work(self, step):
        limits, is_away = self.limits, step.waypoint.action is Action.CHARGE
        if step.state is State.DOCKING:
            self.is_plugged_in = is_away or limits.home_charges
            assert self.here.pose.distance_to(step.waypoint) <= 0.5, "it docks in the wrong place"
            self.is_docked = True
            is_fuel = math.isinf(limits.battery_capacity)
            if self.is_plugged_in if is_fuel else not is_away:
                self.since_depot = 0.0
        elif step.state is State.CHARGING:
            assert self.is_plugged_in, "it charges with no charger"
            self.energy = max(self.energy, (step.level or 1) * limits.battery_capacity)
            self.charges.append((step.waypoint.place, step.level))
            self._stand(step.seconds)
        else:
            super()._work(step)
            self._stand(step.seconds if step.state in (State.WAITING, State.HANDLING) else 0)

    def _handle(self, task, action, returning):
        if not returning:
            self._check_turn(self._tasks.get(task.id), action)
        if task.type is not TaskType.BRING:
            return super()._handle(task, action, returning)
        self.gripper = task.id if task.id in self.slots else None
        super()._handle(task, action, returning)
        self.slots, self.gripper = self.slots ^ {task.id}, None
        assert len(self.slots) <= self.limits.carry_slots, "it has no slot for the item"
        return None

    def _check_turn(self, task, action):
        if task is None:  # It was added later.
            return
        earliest, latest = self.mission.window(task)
        self.begun[task.id, action] = self.clock
        assert self.clock >= earliest - 1e-6, "it begins too soon"
        assert all(self.done[other] for other in self.mission.predecessors.get(task.id, ()))
        may_be_late = self.limits.allow_late or task.type is TaskType.BRING
        assert may_be_late or self.clock <= latest + 1e-6, "it works too late"
