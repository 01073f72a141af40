"""What the dispatcher knows of one robot, and which job is its next."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from tpg_ros.dispatch.job import Job, JobState
from tpg_ros.dispatch.queue import Queue
from tpg_ros.execution.orders import ON_BOARD, Report
from tpg_ros.execution.spell import TOP_UP_BELOW
from tpg_ros.mission import Mission, Robot
from tpg_ros.planning import Action, Tour

_EARLY = 30.0  # Seconds by which a robot sets out sooner than it must, for a job that opens late.
_DEADLINE_GRACE = 3  # A job with a deadline may overtake for so many times `patience`.


class Call(NamedTuple):
    """A stop of a plan. Its times are seconds since 1970."""

    task_id: str  # Empty at home.
    is_first: bool  # Of its job.
    set_out: float
    done: float


@dataclass
class Member:
    robot: Robot
    base: Mission  # Its home and limits, as the site has them.
    heard_at: float  # On the steady clock. At first, when the dispatcher started.
    report: Report | None = None
    is_silent: bool = False
    calls: deque[Call] = field(default_factory=deque)
    held: dict[int, str] = field(default_factory=dict)  # The ids of its jobs, by their tickets.
    is_paused: bool = False

    @property
    def name(self) -> str:
        return self.robot.name

    @property
    def outlook(self) -> Mission | None:
        """None if it cannot be given work."""
        return None if self.is_silent or self.is_paused or not self.report else self.report.outlook

    @property
    def is_run_down(self) -> bool:
        """It will be able to do more once it has been to a charger."""
        charge = self.report.charge if self.report else None
        return not self.base.limits.home_charges and charge is not None and charge < TOP_UP_BELOW

    def has_on_board(self, job: Job) -> bool:
        news = self.report.jobs if self.report else ()
        return any(entry.ticket == job.ticket and entry.state == ON_BOARD for entry in news)

    def follow(self, tour: Tour, began: float, queue: Queue) -> None:
        self.calls, seen = deque(), set()
        for before, stop in zip(tour.waypoints, tour.waypoints[1:], strict=False):
            job = queue.open.get(stop.task_id)
            if job or stop.action is Action.DEPOT:
                way = stop.arrival_time - before.departure_time
                set_out = job.earliest - way - _EARLY if job and job.earliest else -math.inf
                is_first = stop.task_id not in seen and not (job and self.has_on_board(job))
                self.calls.append(
                    Call(stop.task_id, is_first, set_out, began + stop.departure_time)
                )
                seen.add(stop.task_id)

    def lateness(self, now: float) -> float:
        """Seconds by which it will end the stop in hand later than the plan had it."""
        if not (self.report and self.report.task_id and self.outlook):
            return 0.0
        times = [call.done for call in self.calls if call.task_id == self.report.task_id]
        free = now + self.outlook.busy_for
        return min((free - time for time in times), key=abs, default=0.0)

    def next_jobs(self, queue: Queue, now: float, patience: float) -> list[Job]:
        """What to hand over now: nothing if the next stop is that of a job which it has."""
        ahead = [(call, job) for call, job in self._still_to_do(queue)]
        call, job = next(((c, j) for c, j in ahead if j), (None, None))
        if call is None or job is None or job.state is not JobState.ASSIGNED:
            return []
        ready = [
            other
            for its_call, other in ahead
            if other and other.state is JobState.ASSIGNED and its_call.is_first
            if its_call.set_out <= now and not queue.is_held_up(other)
        ]
        if overdue := _overtaken(job, ready, patience):
            return [overdue]
        if job not in ready:
            return []
        # Items are loaded at home for a whole round, so those jobs go together.
        round_ = []
        for _, other in ahead[ahead.index((call, job)) + 1 :]:
            if other is None:
                break
            round_ += [other] * (other.task.needs_loading and other in ready)
        return [job, *round_]

    def _still_to_do(self, queue: Queue) -> Iterator[tuple[Call, Job | None]]:
        for call in self.calls:
            job = queue.open.get(call.task_id)
            if not call.task_id:
                yield call, None
            elif job and job.robot == self.name:
                is_picked_up = job.task.source and call.is_first and job.state is JobState.RUNNING
                if job.state is not JobState.UNCERTAIN and not is_picked_up:
                    yield call, job


def _overtaken(job: Job, ready: list[Job], patience: float) -> Job | None:
    """The oldest job that has waited long enough behind newer ones."""
    cut_off = job.ready_since - patience * (_DEADLINE_GRACE if job.latest else 1)
    older = (o for o in ready if o.task.priority >= job.task.priority and o.ready_since < cut_off)
    return min(older, key=lambda other: other.ready_since, default=None)
