"""The time in a run: what is due when, as seen from now, and how long its steps really take."""

from __future__ import annotations

import dataclasses
import datetime as dt
import math
from collections.abc import Collection
from typing import Any

from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import RunRecord
from tpg_ros.execution.steps import Observation, State, Step
from tpg_ros.mission import Mission, Task
from tpg_ros.mission.times import Calendar
from tpg_ros.planning import Waypoint


class Timeline:
    """The record's times are seconds from its `epoch`, on the robot's clock."""

    def __init__(self, record: RunRecord, policy: Policy) -> None:
        self.now = 0.0
        self._record = record
        self._policy = policy
        self._last = Observation()
        self._finished: Step | None = None
        self._docking_seconds: float | None = None

    def note_done(self, step: Step) -> None:
        self._finished = step

    def read(self, observation: Observation) -> None:
        """Take an observation between two steps."""
        record, last, self._last = self._record, self._last, observation
        self.now = record.read_clock(observation.clock)
        step, self._finished = self._finished, None
        seconds = observation.clock - last.clock
        if step is None:
            return
        if step.state is State.DRIVING:
            self._learn_from_leg(step.waypoint, seconds, last, observation)
        elif step.state is State.DOCKING and not step.docked:
            self._docking_seconds = seconds
        elif step.state is State.UNDOCKING and self._docking_seconds is not None:
            record.learnt.note_visit(self._docking_seconds + seconds)
            self._docking_seconds = None

    def _learn_from_leg(
        self, stop: Waypoint, seconds: float, before: Observation, after: Observation
    ) -> None:
        limits, learnt = self._record.limits, self._record.learnt
        metres = stop.leg_length
        learnt.note_leg(metres, max(seconds - stop.delay, seconds / 10))
        if before.charge is None or after.charge is None:
            return
        expected = metres / limits.max_tour_length
        if math.isfinite(limits.battery_capacity):
            rate = limits.energy_per_metre + limits.carry_energy_per_metre * len(
                self._record.all_held
            )
            energy = metres * rate + seconds * limits.energy_per_second
            expected = energy / limits.battery_capacity
        learnt.note_drain(expected, before.charge - after.charge)

    def opens_in(self, task: Task) -> float:
        return 0.0 if task.in_gripper else Calendar().seconds(task.earliest, 0.0) - self.now

    def overdue(self, task: Task) -> str:
        """Why the task must not be done any more, if so. An item on board is still delivered."""
        latest, limits = Calendar().seconds(task.latest, math.inf), self._record.limits
        if self.now <= latest or task.in_gripper or limits.allow_late:
            return ""
        now, due = Mission(self._record.home, limits=limits).calendar.tell_apart(self.now, latest)
        return f"due at {due}, but the robot arrived at {now}"

    def from_now(self, mission: Mission, *, with_margin: bool) -> Mission:
        """The mission as a planner needs it, with what has been learnt."""
        if not self._record.is_shift:
            return mission
        limits, learnt, now = mission.limits, self._record.learnt, self.now
        start, back_by = limits.start_time, limits.latest_return
        stay = limits.depot_time + learnt.docking_seconds
        if self._last.charge is not None:  # Then depot_time is only a guess, and is not waited.
            stay = max(limits.depot_time, learnt.docking_seconds)
        limits = dataclasses.replace(
            limits,
            speed=learnt.speed(limits.speed),
            depot_time=stay,
            start_time=later(start, now) if isinstance(start, dt.datetime) else None,
            latest_return=back_by - now if isinstance(back_by, float) else None,
        )
        tight = self._record.tight if with_margin else self._record.pending
        tasks = [self._task_from_now(task, tight) for task in mission.tasks]
        return dataclasses.replace(mission, limits=limits, tasks=tasks)

    def _task_from_now(self, task: Task, tight: Collection[str]) -> Task:
        opens, due = Calendar().window(task.earliest, task.latest)
        opens, due = opens - self.now, due - self.now
        if task.id not in tight and max(0.0, opens) < due < math.inf:
            due = max(opens, due / (1 + self._policy.deadline_margin))
        times: dict[str, Any] = {
            "earliest": opens if opens > 0 and not task.in_gripper else None,
            "latest": due if math.isfinite(due) else None,
        }
        return dataclasses.replace(task, **times)


def later(start: dt.datetime, seconds: float) -> dt.datetime:
    return dt.datetime.fromtimestamp(start.timestamp() + seconds, start.tzinfo)
