"""A robot on an open floor, for the state machine. It knows what really happened."""

import math
import random
from collections import Counter

from tpg_ros.errors import StrandedError
from tpg_ros.execution import Observation, Outcome, Result, State
from tpg_ros.mission import Location, TaskType
from tpg_ros.planning import Action, Settings, plan_tour


class PowerCutError(Exception):
    """Stands for kill -9."""


class PaperRobot:
    """`fault(step)` may return "fail", "crash before", "crash after" or "uncertain"."""

    def __init__(
        self, mission, *, drain=1.0, has_battery=True, charge=1.0, fault=lambda step: None
    ):
        self.mission, self.limits = mission, mission.limits
        self.drain, self.fault = drain, fault
        self.has_battery = has_battery and math.isfinite(self.limits.battery_capacity)
        self.here = mission.origin
        self.energy = charge * self.limits.battery_capacity
        self.clock = self.odometer = self.since_depot = 0.0
        self.gripper = mission.held_task and mission.held_task.id
        self.tray = {task.id for task in mission.tasks if task.on_board}
        self.has_pose = self.has_odometry = True
        self.done = Counter()
        self.log = []
        self._chance = random.Random(0)

    def observe(self):
        charge = self.energy / self.limits.battery_capacity if self.has_battery else None
        return Observation(self.clock, self.odometer, self.here if self.has_pose else None, charge)

    def perform(self, step, interrupted):
        fault = self.fault(step)
        self.log.append((step.state.value, step.waypoint.task_id, fault))
        assert len(self.log) < 3000, "the run does not end"
        if step.state is State.DRIVING:
            self._drive(step.waypoint, self._chance.random() if fault else 1.0)
        elif fault in (None, "crash after"):
            if step.state is State.PLANNING and not fault:
                return self._plan(step.mission)
            self._work(step)
        if fault in ("crash before", "crash after"):
            raise PowerCutError
        results = {None: Result.DONE, "fail": Result.FAILED, "uncertain": Result.UNCERTAIN}
        return Outcome(results[fault], "injected")

    def _plan(self, mission):
        try:
            return Outcome(tour=plan_tour(mission, settings=Settings(threads=1)))
        except StrandedError as error:
            return Outcome(Result.FAILED, str(error), error=error)

    def _drive(self, waypoint, share):
        here, limits = self.here, self.limits
        x, y = here.x + share * (waypoint.x - here.x), here.y + share * (waypoint.y - here.y)
        metres = math.hypot(x - here.x, y - here.y)
        self.here = Location(x, y)
        self.clock += metres / limits.speed
        self.odometer += metres * self.drain * self.has_odometry
        self.since_depot += metres * self.drain
        self._spend(
            metres * (limits.energy_per_metre + bool(self.gripper) * limits.carry_energy_per_metre)
        )
        assert self.since_depot <= limits.max_tour_length + 1e-6, "out of range"

    def _spend(self, energy):
        self.energy -= energy * self.drain
        assert self.energy >= self.limits.energy_reserve - 1e-6, "the reserve is spent"

    def _work(self, step):
        at_home = self.here.pose.distance_to(self.mission.home.pose) <= 0.5
        assert at_home or step.state in (State.HANDLING, State.WAITING, State.PLANNING)
        if step.state in (State.DOCKING, State.CHARGING):  # A docked robot charges unasked.
            self.energy, self.since_depot = self.limits.battery_capacity, 0.0
        elif step.state is State.LOADING:
            self.tray = {task.id for task in step.tasks}
            assert sum(task.load for task in step.tasks) <= self.limits.capacity
        elif step.state is State.HANDLING:
            self._handle(step.tasks[0], step.waypoint.action, step.returning)

    def _handle(self, task, action, returning):
        place = task.source if action is Action.PICK_UP or returning else task.goal
        assert self.here.pose.distance_to(place.pose) < 1e-6, "it works in the wrong place"
        self._spend(self.limits.energy_per_task * (0.5 if task.type is TaskType.BRING else 1))
        if action is Action.PICK_UP:
            assert not self.gripper, "it picks up a second item"
            self.gripper = task.id
            return
        if task.type is TaskType.BRING:
            assert self.gripper == task.id, "it drops off what it does not hold"
            self.gripper = None
        elif task.type is TaskType.DISTRIBUTE:
            assert task.id in self.tray, "it hands out what is not loaded"
            self.tray.remove(task.id)
        self.done[task.id] += not returning
