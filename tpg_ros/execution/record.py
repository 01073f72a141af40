"""What must outlive a crash: where each task stands, and what is left of each limit."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, field

from tpg_ros.errors import InputError
from tpg_ros.mission import Limits, Location, Mission, Remaining, Task, TaskType
from tpg_ros.mission.task import with_ids


@dataclass(frozen=True)
class FailedTask:
    task_id: str
    reason: str
    message: str


@dataclass(kw_only=True)
class RunRecord:
    """Each task is in exactly one of `pending`, `completed` and `failed`."""

    home: Location
    limits: Limits
    return_home: bool = True
    location: Location | None = None  # The last one known.
    docked: bool = False
    left: Remaining = field(default_factory=Remaining)
    pending: dict[str, Task] = field(default_factory=dict)  # on_board is kept true to life.
    completed: list[str] = field(default_factory=list)
    failed: list[FailedTask] = field(default_factory=list)
    times_put_off: dict[str, int] = field(default_factory=dict)
    returning: FailedTask | None = None  # Why the item in the gripper is going back.
    gripper_blocked_by: str = ""  # A failed task whose item is, or may be, in the gripper.
    # These are written before the step begins, so that a restart knows what was cut short.
    handling: str = ""
    leg_under_way: float = 0.0
    leg_goal: Location | None = None  # Stays set for as long as the robot's pose is unknown.
    reported: bool = False  # A client has been given the fate of every task.
    may_be_docked: bool = False  # A docking or undocking was begun, and not seen to succeed.
    # `left` comes from an earlier run's reckoning, not from the goal.
    left_is_saved: bool = field(default=False, compare=False)

    @classmethod
    def begin(cls, mission: Mission) -> RunRecord:
        return cls(
            home=mission.home,
            limits=mission.limits,
            return_home=mission.return_home,
            location=mission.start,
            left=mission.remaining,
            pending={task.id: task for task in mission.tasks},
        )

    @property
    def held(self) -> Task | None:
        return next((task for task in self.pending.values() if task.in_gripper), None)

    @property
    def gripper_is_free(self) -> bool:
        return self.held is None and not self.gripper_blocked_by

    def add(self, tasks: Iterable[Task]) -> list[str]:
        """Add tasks, and return their ids."""
        taken = [*self.pending, *self.completed, *(entry.task_id for entry in self.failed)]
        added = with_ids(tasks, taken)
        if any(task.in_gripper for task in added):
            raise InputError("a BRING that is added to a run cannot be on_board")
        self.pending |= {task.id: task for task in added}
        return [task.id for task in added]

    def set_on_board(self, task_id: str, on_board: bool) -> None:
        self.pending[task_id] = dataclasses.replace(self.pending[task_id], on_board=on_board)

    def complete(self, task_id: str) -> None:
        del self.pending[task_id]
        self.completed.append(task_id)

    def fail(self, failure: FailedTask) -> None:
        """Give a task up. If its item may be in the gripper, no other is ever picked up."""
        task = self.pending.pop(failure.task_id)
        self.failed.append(failure)
        if task.in_gripper or (task.type is TaskType.BRING and failure.reason == "uncertain"):
            self.gripper_blocked_by, self.returning = task.id, None

    def settle_interrupted_handler(self) -> None:
        if self.handling:
            cause = "its handler was interrupted, so it may or may not have been done"
            self.fail(FailedTask(self.handling, "uncertain", cause))
            self.handling = ""

    def empty_gripper(self) -> None:
        """Take an operator's word that the gripper is empty."""
        self.settle_interrupted_handler()
        if held := self.held:
            self.fail(FailedTask(held.id, "uncertain", "its item was taken out of the gripper"))
        self.gripper_blocked_by = ""
