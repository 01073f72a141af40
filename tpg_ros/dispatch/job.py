"""A task in the queue, with where it stands."""

from __future__ import annotations

import dataclasses
import enum
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

from tpg_ros.mission import Task


class JobState(enum.Enum):
    QUEUED = "queued"
    ASSIGNED = "assigned"  # It is in a robot's plan, of which the robot knows nothing.
    RUNNING = "running"  # The robot has been sent its ticket.
    UNCERTAIN = "uncertain"
    COMPLETED = "completed"
    FAILED = "failed"
    CANCELLED = "cancelled"


WAITING = (JobState.QUEUED, JobState.ASSIGNED)
HANDED_OVER = (JobState.RUNNING, JobState.UNCERTAIN)
OPEN = (*WAITING, *HANDED_OVER)


@dataclass(frozen=True)
class Job:
    """Times are seconds since 1970. The task has none of its own."""

    task: Task
    submitted: float
    _: KW_ONLY
    earliest: float | None = None
    latest: float | None = None
    state: JobState = JobState.QUEUED
    robot: str = ""
    message: str = ""
    begun: float | None = None
    ended: float | None = None
    ticket: int = 0
    life: str = ""  # Of the robot that the ticket is for.
    is_recalled: bool = False
    tried: tuple[str, ...] = ()  # The robots that could not get to it.

    @property
    def id(self) -> str:
        return self.task.id

    @property
    def ready_since(self) -> float:
        return max(self.submitted, self.earliest or -math.inf)

    def now(self, state: JobState, message: str = "", **changes: Any) -> Job:
        """The same job in another state. One that is queued again is nobody's."""
        if state is JobState.QUEUED:
            changes |= {"robot": "", "ticket": 0, "life": "", "begun": None, "is_recalled": False}
        return dataclasses.replace(self, state=state, message=message, **changes)

    def task_at(self, now: float, **changes: Any) -> Task:
        """Its times count from `now`."""
        opens = self.earliest - now if self.earliest and self.earliest > now else None
        due = None if self.latest is None else self.latest - now
        return dataclasses.replace(self.task, **{"earliest": opens, "latest": due, **changes})
