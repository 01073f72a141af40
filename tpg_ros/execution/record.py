"""What must outlive a crash: where each task stands, and what is left of each limit."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from tpg_ros.errors import InputError
from tpg_ros.execution.learning import Learnt
from tpg_ros.files.text import quoted
from tpg_ros.mission import Limits, Location, Mission, Remaining, Task, TaskType
from tpg_ros.mission.order import chained, predecessors
from tpg_ros.mission.task import with_ids


@dataclass(frozen=True)
class FailedTask:
    task_id: str
    reason: str
    message: str


@dataclass
class Badge:
    """What ties the robot to a dispatcher. It outlives each run."""

    ledger: str = ""
    life: str = ""  # A robot that has lost its file gets a new one, and so is known to have.
    last_ticket: int = 0  # No ticket up to this one is ever taken again.
    tickets: dict[str, int] = field(default_factory=dict)  # By task id, until its end is on record.
    endings: list[FailedTask] = field(default_factory=list)  # With no reason, it was completed.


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
    # With more than one slot, the items beyond the first that go back, or are stuck.
    more_returning: list[FailedTask] = field(default_factory=list)
    more_stuck: list[str] = field(default_factory=list)
    epoch: float | None = None  # The robot's clock at the start. Times are seconds from then.
    elapsed: float = 0.0  # Seconds since then, when the clock was last read.
    is_shift: bool = False  # It has had a use for the scheduler, and so learns from its legs.
    tight: list[str] = field(default_factory=list)  # Tasks that are planned with no time in hand.
    learnt: Learnt = field(default_factory=Learnt)
    badge: Badge = field(default_factory=Badge)
    # `left` comes from an earlier run's reckoning, not from the goal.
    left_is_saved: bool = field(default=False, compare=False)

    def seconds_at(self, clock: float) -> float:
        """Since the start. Where the clock has been set back, the run goes on from where it was."""
        return max(self.elapsed, 0.0 if self.epoch is None else clock - self.epoch)

    def read_clock(self, clock: float) -> float:
        self.elapsed = self.seconds_at(clock)
        self.epoch = clock - self.elapsed
        return self.elapsed

    @classmethod
    def begin(cls, mission: Mission) -> RunRecord:
        back_by = mission.calendar.seconds(mission.limits.latest_return, math.inf)
        limits = dataclasses.replace(
            mission.limits,
            latest_return=back_by if math.isfinite(back_by) else None,
            start_time=mission.limits.start_time if mission.shift_keys else None,
        )
        return cls(
            home=mission.home,
            limits=limits,
            return_home=mission.return_home,
            location=mission.start,
            left=mission.remaining,
            is_shift=mission.is_shift,
            pending={task.id: task for task in mission.tasks_in_seconds()},
        )

    @property
    def held(self) -> Task | None:
        return next(iter(self.all_held), None)

    @property
    def all_held(self) -> list[Task]:
        return [task for task in self.pending.values() if task.in_gripper]

    @property
    def stuck(self) -> list[str]:
        """The failed tasks whose items are, or may be, in a slot."""
        return [*filter(None, [self.gripper_blocked_by]), *self.more_stuck]

    @property
    def usable_slots(self) -> int:
        return max(0, self.limits.carry_slots - len(self.stuck))

    @property
    def task_ids(self) -> list[str]:
        return [*self.pending, *self.completed, *(entry.task_id for entry in self.failed)]

    def why_returning(self, task_id: str) -> FailedTask | None:
        return next((entry for entry in self._returns if entry.task_id == task_id), None)

    def set_returning(self, task_id: str, failure: FailedTask | None) -> None:
        returns = [entry for entry in self._returns if entry.task_id != task_id]
        returns += [failure] if failure else []
        self.returning, self.more_returning = next(iter(returns), None), returns[1:]

    @property
    def _returns(self) -> list[FailedTask]:
        return [*filter(None, [self.returning]), *self.more_returning]

    @property
    def gripper_is_free(self) -> bool:
        return self.held is None and not self.gripper_blocked_by

    def add(self, tasks: Iterable[Task]) -> list[str]:
        """Add tasks, and return their ids."""
        added = with_ids(tasks, self.task_ids)
        if any(task.in_gripper for task in added):
            raise InputError("a BRING that is added to a run cannot be on_board")
        known = {*self.task_ids, *(task.id for task in added)}
        if unknown := [other for task in added for other in task.after if other not in known]:
            raise InputError(f"a task comes after {quoted(unknown[0])}, which is no task's id")
        tasks = [*self.pending.values(), *added]
        waiting = {task.id for task in tasks}
        predecessors(
            [dataclasses.replace(t, after=[*waiting.intersection(t.after)]) for t in tasks]
        )  # Refuses a cycle.
        self.pending |= {task.id: task for task in added}
        self.link_chains()
        self._fail_followers()
        return [task.id for task in added]

    def link_chains(self) -> None:
        """Write a chained item into `after`, so that it still holds if the earlier task fails."""
        for task_id, earlier in chained(list(self.pending.values())).items():
            task = self.pending[task_id]
            if earlier not in task.after:
                self.pending[task_id] = dataclasses.replace(task, after=(*task.after, earlier))
        self.is_shift |= any(task.shift_keys for task in self.pending.values())

    def check_withdrawal(self, task_ids: Iterable[str]) -> None:
        for task_id in task_ids:
            if task_id not in self.pending:
                raise InputError(f"{quoted(task_id)} is no task that is still to be done")
            if self.pending[task_id].on_board or task_id == self.handling:
                raise InputError(f"{quoted(task_id)} has begun, so it cannot be withdrawn")

    def withdraw(self, task_ids: Iterable[str]) -> None:
        for task_id in task_ids:
            if task_id in self.pending:
                self.fail(FailedTask(task_id, "withdrawn", "it was withdrawn"))

    def set_on_board(self, task_id: str, on_board: bool) -> None:
        self.pending[task_id] = dataclasses.replace(self.pending[task_id], on_board=on_board)

    def complete(self, task_id: str) -> None:
        del self.pending[task_id]
        self.completed.append(task_id)

    def fail(self, failure: FailedTask) -> None:
        """Give a task up. If its item may be in a slot, that slot is never used again."""
        self._give_up(failure)
        self._fail_followers()

    def _give_up(self, failure: FailedTask) -> None:
        task = self.pending.pop(failure.task_id)
        self.failed.append(failure)
        if task.in_gripper or (task.type is TaskType.BRING and failure.reason == "uncertain"):
            self.gripper_blocked_by, *self.more_stuck = *self.stuck, task.id
            self.set_returning(task.id, None)

    def _fail_followers(self) -> None:
        failed = {entry.task_id for entry in self.failed}
        while orphans := [t for t in self.pending.values() if failed.intersection(t.after)]:
            for task in orphans:
                other = next(filter(failed.__contains__, task.after))
                cause = f"it must come after {quoted(other)}, which was not done"
                self._give_up(FailedTask(task.id, "predecessor", cause))
                failed.add(task.id)

    def settle_interrupted_handler(self) -> None:
        if self.handling:
            cause = "its handler was interrupted, so it may or may not have been done"
            self.fail(FailedTask(self.handling, "uncertain", cause))
            self.handling = ""

    def forget(self, task_id: str) -> None:
        """Take an operator's word that the task is seen to, and its item off the robot."""
        self.pending.pop(task_id, None)
        self.set_returning(task_id, None)
        self.gripper_blocked_by, *self.more_stuck = [s for s in self.stuck if s != task_id] or [""]

    def empty_gripper(self) -> None:
        """Take an operator's word that the gripper is empty."""
        self.settle_interrupted_handler()
        while held := self.held:
            self.fail(FailedTask(held.id, "uncertain", "its item was taken out of the gripper"))
        self.gripper_blocked_by, self.more_stuck = "", []
