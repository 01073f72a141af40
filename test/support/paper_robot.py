"""A robot on an open floor, for the state machine. It knows what really happened."""

import itertools
import math
import random
from collections import Counter

from tpg_ros.errors import NavigatorError, RobotTakenError, StrandedError
from tpg_ros.execution import Observation, Outcome, Result, State
from tpg_ros.mission import Location, TaskType
from tpg_ros.planning import Action, Settings, plan_tour

SHORT_BY = 0.48  # Metres, beside a box of 0.4 m.
HONEST_STRIDE, STRAY_STRIDE = 2.0, 0.2  # Metres between two looks of the executor.
CRASHES = ("crash before", "crash after")
OUTCOMES = {
    "fail": Outcome(Result.FAILED, "injected"),
    "uncertain": Outcome(Result.UNCERTAIN, "injected"),
    "cancel": Outcome(Result.INTERRUPTED),
    "taken": Outcome(Result.FAILED, "injected", error=RobotTakenError("injected")),
    "restart": Outcome(Result.FAILED, "injected", error=NavigatorError("injected")),
}


class PowerCutError(Exception):
    """Stands for kill -9."""


class PaperRobot:
    """`fault(step)` may return one of CRASHES or OUTCOMES, or for a drive a habit of Nav2's:

    short       it succeeds beside the place
    circle      it goes round the place for ever
    wander      it drives away for ever
    stall       it stands for ever
    lose pose   the localiser dies on the way
    """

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
        self.is_lost = self.is_docked = False
        self.done = Counter()
        self.log = []
        self._chance = random.Random(0)

    @property
    def from_home(self):
        return self.here.pose.distance_to(self.mission.home.pose)

    def observe(self):
        is_located = self.has_pose and not self.is_lost
        return Observation(
            self.clock,
            self.odometer,
            self.here if is_located else None,
            self.energy / self.limits.battery_capacity if self.has_battery else None,
            pose_fault="the pose is stale" if self.is_lost else "",
            way_home=self.from_home if is_located else None,
        )

    def perform(self, step, interrupted):
        fault = self.fault(step)
        self.log.append((step.state.value, step.waypoint.task_id, fault))
        assert len(self.log) < 3000, "the run does not end"
        if step.state is State.DRIVING:
            if not self._drive(step.waypoint, fault, interrupted):
                return Outcome(Result.INTERRUPTED)
        elif step.state is State.PLANNING and not fault:
            return self._plan(step.mission)
        elif fault in (None, "crash after"):
            self._work(step)
        if fault in CRASHES:
            raise PowerCutError
        return OUTCOMES.get(fault, Outcome())

    def _plan(self, mission):
        try:
            return Outcome(tour=plan_tour(mission, settings=Settings(threads=1)))
        except StrandedError as error:
            return Outcome(Result.FAILED, str(error), error=error)

    def _drive(self, waypoint, fault, interrupted):
        """Return whether Nav2 ended the drive itself."""
        assert not self.is_docked, "it drives while it is on the dock"
        self.is_lost |= fault == "lose pose"
        for count, place in enumerate(self._track(Location(waypoint.x, waypoint.y), fault)):
            assert count < 5000, "the leg does not end"
            if interrupted():
                return False
            self._move_to(place)
        return True

    def _track(self, goal, fault):
        start = self.here
        length, bearing = start.pose.distance_to(goal.pose), start.pose.bearing_to(goal.pose)
        if fault in ("short", "circle"):
            goal = _towards(goal, bearing, -SHORT_BY)
        elif fault not in (None, "lose pose"):
            goal = _towards(start, bearing, length * self._chance.random())
        strides = math.ceil(length / HONEST_STRIDE) + 1
        for share in (count / strides for count in range(1, strides)):
            yield Location(
                *(a + share * (b - a) for a, b in zip(start.pose[:2], goal.pose[:2], strict=True))
            )
        yield goal
        away, middle = self._chance.uniform(-math.pi, math.pi), _towards(goal, bearing, SHORT_BY)
        for metres in itertools.count(STRAY_STRIDE, STRAY_STRIDE):
            if fault == "circle":
                yield _towards(middle, bearing + metres / SHORT_BY, -SHORT_BY)
            elif fault == "wander":
                yield _towards(goal, away, metres)
            elif fault == "stall":
                self.clock += 5.0
                yield goal
            else:
                return

    def _move_to(self, place):
        metres, limits = self.here.pose.distance_to(place.pose), self.limits
        self.here = place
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
        assert self.from_home <= 0.5 or step.state in (
            State.HANDLING,
            State.WAITING,
            State.PLANNING,
            State.UNDOCKING,
        )
        if step.state is State.DOCKING:
            self.is_docked, self.since_depot = True, 0.0
        elif step.state is State.UNDOCKING:
            self.is_docked &= not step.docked
        elif step.state is State.CHARGING:
            self.energy = self.limits.battery_capacity
        elif step.state is State.LOADING:
            self.tray = {task.id for task in step.tasks}
            assert sum(task.load for task in step.tasks) <= self.limits.capacity
        elif step.state is State.HANDLING:
            self._handle(step.tasks[0], step.waypoint.action, step.returning)

    def _handle(self, task, action, returning):
        place = task.source if action is Action.PICK_UP or returning else task.goal
        assert self.here.pose.distance_to(place.pose) < 1e-6, "it works in the wrong place"
        assert not self.is_lost, "it works with a stale pose"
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


def _towards(place, bearing, metres):
    return Location(place.x + metres * math.cos(bearing), place.y + metres * math.sin(bearing))
