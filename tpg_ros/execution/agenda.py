"""Which tasks to plan now, and what becomes of one that goes wrong."""

from __future__ import annotations

import dataclasses

from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import FailedTask, RunRecord
from tpg_ros.mission import Task, TaskType
from tpg_ros.planning import Action

_MAY_PASS = ("blocked", "unreachable", "deadline")


class Agenda:
    def __init__(self, record: RunRecord, policy: Policy) -> None:
        self._record = record
        self._policy = policy
        self.put_off: set[str] = set()  # These wait until the others are done.
        self.is_abandoned = False  # An item is stuck in the gripper, so the run is over.

    def tasks(self) -> list[Task]:
        record = self._record
        if self.is_abandoned:
            return []
        return [
            dataclasses.replace(task, goal=task.source)
            if task.in_gripper and task.source and record.returning
            else task
            for task in record.pending.values()
            if task.id not in self.put_off
            and not (task.type is TaskType.BRING and record.gripper_blocked_by)
        ]

    def stop_done(self, task_id: str, action: Action) -> None:
        record = self._record
        if action is Action.PICK_UP:
            record.set_on_board(task_id, True)
        elif record.returning and record.returning.task_id == task_id:
            failure, record.returning = record.returning, None
            record.set_on_board(task_id, False)
            self.setback(_amended(failure, "the item is back at its source"))
        else:
            record.complete(task_id)

    def setback(self, failure: FailedTask) -> None:
        """Take the item back if it is held, put the task off if that may help, or give it up."""
        record, task_id = self._record, failure.task_id
        task, times_put_off = record.pending[task_id], record.times_put_off.get(task_id, 0)
        if task.in_gripper and task.source and not record.returning:
            record.returning = failure
        elif task.in_gripper:
            record.fail(_amended(record.returning or failure, "the item is still in the gripper"))
            self.is_abandoned = True
        elif failure.reason in _MAY_PASS and times_put_off < self._policy.postponements:
            record.times_put_off[task_id] = times_put_off + 1
            self.put_off.add(task_id)
        else:
            record.fail(failure)

    def unfinished(self, reason: str, message: str) -> list[FailedTask]:
        """The pending tasks as failures, for the report of a run that has ended."""
        blocker = self._record.gripper_blocked_by
        blocked = f"the item of '{blocker}' is, or may be, in the gripper"
        return [
            FailedTask(task.id, "gripper_full", blocked)
            if blocker and (task.type is TaskType.BRING or self.is_abandoned)
            else FailedTask(
                task.id, reason, message + "; its item is in the gripper" * task.in_gripper
            )
            for task in self._record.pending.values()
        ]


def _amended(failure: FailedTask, news: str) -> FailedTask:
    return dataclasses.replace(failure, message=f"{failure.message}; {news}")
