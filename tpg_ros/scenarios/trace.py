"""What was seen of a run. Every position in it is the simulator's, not the robot's belief."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tpg_ros.execution import State
from tpg_ros.mission import Pose
from tpg_ros.planning import Action, Waypoint
from tpg_ros.scenarios.scenario import Event, Scenario

_STRIDE = 0.02  # Metres. Shorter steps would add up the jitter of a standing robot.
_SAME_PLACE = 0.01


class Sample(NamedTuple):
    time: float  # Seconds of the simulator since the goal was sent.
    pose: Pose
    metres: float
    charge: float | None


class Sighting(NamedTuple):
    """The executor has begun a step."""

    state: State
    waypoint: Waypoint
    truth: Sample

    def is_for(self, pose: Pose) -> bool:
        return math.dist((self.waypoint.x, self.waypoint.y), pose[:2]) <= _SAME_PLACE


@dataclass
class Trace:
    scenario: Scenario
    samples: list[Sample] = field(default_factory=list)
    steps: list[Sighting] = field(default_factory=list)
    plans: list[list[NDArray[np.float64]]] = field(default_factory=list)  # Each has its paths.
    happened: dict[Event, float] = field(default_factory=dict)
    completed: list[str] = field(default_factory=list)
    failed: dict[str, tuple[str, str]] = field(default_factory=dict)  # A reason and a message.
    message: str = ""  # The executor's last word.
    error: str = ""  # Why there was none.
    real_seconds: float = 0.0

    @property
    def now(self) -> Sample:
        return self.samples[-1]

    def note_pose(self, time: float, pose: Pose) -> None:
        """The battery drains with the distance, and charges while the robot stands at a dock."""
        battery = self.scenario.battery
        if not self.samples:
            self.samples = [Sample(time, pose, 0.0, battery.charge if battery else None)] * 2
        last, step = self.now, pose.distance_to(self.now.pose)
        charge = last.charge
        if step >= _STRIDE:
            if battery and charge is not None:
                charge = max(0.0, charge - step / battery.range)
            self.samples += [Sample(time, pose, last.metres + step, charge)] * 2
            return
        if battery and charge is not None and self.is_on_charger:
            charge = min(1.0, charge + max(0.0, time - last.time) / battery.charge_time)
        # Samples come in pairs: the arrival at a pose, and the latest moment there.
        self.samples[-1] = last._replace(time=time, charge=charge)

    def note_step(self, time: float, state: State, waypoint: Waypoint) -> None:
        self.steps.append(Sighting(state, waypoint, self.now._replace(time=time)))

    @property
    def is_on_charger(self) -> bool:
        """A robot that only drives past gets nothing."""
        if self.steps and self.steps[-1].state is State.DRIVING:
            return False
        gaps = (self.now.pose.distance_to(place.pose) for place in self.scenario.charging_places)
        return any(gap <= self.scenario.expected.tolerance for gap in gaps)

    def due_events(self, time: float) -> list[Event]:
        return [event for event in self.scenario.events if self._cue(event) + event.after <= time]

    def _cue(self, event: Event) -> float:
        if event.state is None:
            return 0.0
        alike = (step for step in self.steps if step.state is event.state)
        there = (step for step in alike if not event.place or step.is_for(event.place.pose))
        return next((step.truth.time for step in there), math.inf)

    @property
    def work(self) -> list[Sighting]:
        return [step for step in self.steps if step.state is State.HANDLING]

    @property
    def dockings(self) -> list[Sighting]:
        """Arrivals at the depot or a charger."""
        moves = [step for step in self.steps if step.state in (State.DRIVING, State.DOCKING)]
        pairs = itertools.pairwise(moves)
        return [b for a, b in pairs if (a.state, b.state) == (State.DRIVING, State.DOCKING)]

    @property
    def dock_visits(self) -> int:
        """Those after which there is more work."""
        last = max((step.truth.time for step in self.work), default=-math.inf)
        return sum(docking.truth.time < last for docking in self.dockings)

    @property
    def most_carried(self) -> int:
        changes = {Action.PICK_UP: 1, Action.DROP_OFF: -1}
        held = sum(task.in_gripper for task in self.scenario.mission.tasks)
        steps = (changes.get(step.waypoint.action, 0) for step in self.work)
        return max(itertools.accumulate(steps, initial=held))


FIGURES: dict[str, Callable[[Trace], float]] = {
    "dock_visits": lambda trace: trace.dock_visits,
    "most_carried": lambda trace: trace.most_carried,
    "distance": lambda trace: trace.now.metres,
    "duration": lambda trace: trace.now.time,
}
