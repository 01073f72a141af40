"""Which tasks to plan now, and what becomes of one that goes wrong."""

from __future__ import annotations

import dataclasses

from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import FailedTask, RunRecord
from tpg_ros.mission import Task, TaskType
from tpg_ros.planning import Action, SkippedTask

_MAY_PASS = ("blocked", "unreachable", "deadline", "crowded_out")
_FOR_LACK_OF_TIME = ("too_late", "crowded_out")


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
        held_up = self._held_up(self.put_off)
        return [self._as_planned(t) for t in record.pending.values() if t.id not in held_up]

    def _held_up(self, put_off: set[str]) -> set[str]:
        """The tasks that are put off or have no slot, and those that must follow such a one."""
        record, tasks = self._record, self._record.pending.values()
        held_up = put_off | {task.id for task in tasks if self._lacks_slot(task)}
        undone = held_up | {task.id for task in record.all_held if record.why_returning(task.id)}
        while more := {t.id for t in tasks if undone.intersection(t.after)} - held_up:
            held_up, undone = held_up | more, undone | more
        return held_up

    def _lacks_slot(self, task: Task) -> bool:
        return task.type is TaskType.BRING and not self._record.usable_slots

    def _as_planned(self, task: Task) -> Task:
        record = self._record
        if task.in_gripper and task.source and record.why_returning(task.id):
            return dataclasses.replace(task, goal=task.source, earliest=None, latest=None, after=())
        if task.in_gripper and task.id in record.tight:  # Nothing may crowd it out.
            highest = max(other.priority for other in record.pending.values())
            task = dataclasses.replace(task, priority=highest + 1)
        after = [other for other in task.after if other in record.pending]
        return dataclasses.replace(task, after=after) if task.after else task

    def skipped(self, entry: SkippedTask) -> bool:
        """Take the planner's word on a task. Return whether it is worth planning again at once."""
        record, task = self._record, self._record.pending.get(entry.task_id)
        if task is None or entry.reason in ("gripper_full", "predecessor"):
            return False  # It gets its turn, or fails, once the other task is settled.
        if entry.reason in _FOR_LACK_OF_TIME and (task.latest is not None or task.in_gripper):
            if task.id not in record.tight:
                record.tight.append(task.id)
                return True
            if task.in_gripper and task.latest is not None:  # Late is better than taken back.
                record.pending[task.id] = dataclasses.replace(task, latest=None)
                return True
        self.setback(FailedTask(entry.task_id, entry.reason, entry.message))
        return task.in_gripper

    def stop_done(self, task_id: str, action: Action) -> None:
        record = self._record
        if action is Action.PICK_UP:
            record.set_on_board(task_id, True)
        elif failure := record.why_returning(task_id):
            record.set_returning(task_id, None)
            record.set_on_board(task_id, False)
            self.setback(_amended(failure, "the item is back at its source"))
        else:
            record.complete(task_id)

    def setback(self, failure: FailedTask) -> None:
        """Take the item back if it is held, put the task off if that may help, or give it up."""
        record, task_id = self._record, failure.task_id
        if (task := record.pending.get(task_id)) is None:  # It has been withdrawn meanwhile.
            return
        times_put_off, returning = (
            record.times_put_off.get(task_id, 0),
            record.why_returning(task_id),
        )
        if task.in_gripper and task.source and not returning:
            record.set_returning(task_id, failure)
        elif task.in_gripper:
            record.fail(_amended(returning or failure, "the item is still in the gripper"))
            self.is_abandoned = not record.usable_slots
        elif failure.reason in _MAY_PASS and times_put_off < self._policy.postponements:
            record.times_put_off[task_id] = times_put_off + 1
            self.put_off.add(task_id)
        else:
            record.fail(failure)

    def unfinished(self, reason: str, message: str) -> list[FailedTask]:
        """The pending tasks as failures, for the report of a run that has ended."""
        blocker = "" if self._record.usable_slots else self._record.gripper_blocked_by
        held_up = self._held_up(put_off=set())
        blocked = f"the item of '{blocker}' is, or may be, in the gripper"
        return [
            FailedTask(task.id, "gripper_full", blocked)
            if blocker and (task.id in held_up or self.is_abandoned)
            else FailedTask(
                task.id, reason, message + "; its item is in the gripper" * task.in_gripper
            )
            for task in self._record.pending.values()
        ]


def _amended(failure: FailedTask, news: str) -> FailedTask:
    return dataclasses.replace(failure, message=f"{failure.message}; {news}")
