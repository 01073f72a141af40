"""The open jobs, kept in step with the ledger: what comes in, and what an operator decides."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections import deque
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from tpg_ros.dispatch.job import OPEN, WAITING, Job, JobState
from tpg_ros.dispatch.ledger import Ledger
from tpg_ros.errors import BusyError, InputError
from tpg_ros.files.text import quoted
from tpg_ros.mission import Task
from tpg_ros.mission.order import predecessors
from tpg_ros.mission.task import MAX_TASKS
from tpg_ros.mission.times import Calendar

RECENT = 100  # Finished jobs that stay in view.


class Queue:
    def __init__(self, ledger: Ledger, clock: Callable[[], float]) -> None:
        self.ledger = ledger
        self.open = {job.id: job for job in ledger.open_jobs()}  # In the order of their arrival.
        self.recent = deque(ledger.last_ended(RECENT), RECENT)
        self.revision = 0  # Counts the changes.
        self._clock = clock
        self._named = ledger.note("named", 0)  # The jobs that came without an id.

    def commit(self, changed: Iterable[Job], **notes: Any) -> None:
        """A job that was not done takes those that must follow it along."""
        now, jobs = self._clock(), {job.id: job for job in changed}
        lost = {
            job.id for job in jobs.values() if job.state in (JobState.FAILED, JobState.CANCELLED)
        }
        while lost:
            waiting = (job for job in (self.open | jobs).values() if job.state in WAITING)
            orphans = [_orphaned(job, lost) for job in waiting if lost.intersection(job.task.after)]
            jobs |= {job.id: job for job in orphans}
            lost = {job.id for job in orphans}
        stamped = [
            job if job.state in OPEN else dataclasses.replace(job, ended=now)
            for job in jobs.values()
        ]
        if not (stamped or notes):
            return
        self.ledger.write(stamped, now, **notes)
        self.revision += 1
        for job in stamped:
            self.open[job.id] = job
            if job.state not in OPEN:
                self.recent.append(self.open.pop(job.id))

    def submit(self, tasks: Sequence[Task], calendar: Calendar) -> list[str]:
        """`calendar` begins now. A job that the ledger has already is left as it is."""
        tasks, named = self._with_ids(tasks)
        new = [task for task in tasks if not self._is_known(task)]
        if len(self.open) + len(new) > MAX_TASKS:
            raise BusyError(
                f"the queue has {len(self.open)} open jobs, and its limit is {MAX_TASKS}"
            )
        ids = {task.id for task in new} | self.open.keys()
        ended = {o: self.find(o) for task in new for o in task.after if o not in ids}
        undone = {o for o, job in ended.items() if job.state is not JobState.COMPLETED}
        earlier = self._predecessors(new, ids)
        jobs = [self._job(task, earlier.get(task.id, ()), calendar) for task in new]
        jobs = [_orphaned(j, undone) if undone.intersection(j.task.after) else j for j in jobs]
        self.commit(jobs, named=named)
        self._named = named
        return [task.id for task in tasks]

    def find(self, task_id: str) -> Job:
        if (job := self.open.get(task_id) or self.ledger.find(task_id)) is None:
            raise InputError(f"{quoted(task_id)} is no job's id")
        return job

    def is_held_up(self, job: Job) -> bool:
        return any(other in self.open for other in job.task.after)

    def _with_ids(self, tasks: Sequence[Task]) -> tuple[list[Task], int]:
        given, numbers = [task.id for task in tasks if task.id], itertools.count(self._named + 1)
        if len(taken := set(given)) < len(given):
            raise InputError(f"duplicate task id {quoted(max(given, key=given.count))}")
        free = (
            name
            for number in numbers
            if (name := f"job{number}") not in taken and not self.ledger.find(name)
        )
        tasks = [task if task.id else dataclasses.replace(task, id=next(free)) for task in tasks]
        return tasks, next(numbers) - 1

    def _is_known(self, task: Task) -> bool:
        def essence(task: Task) -> object:
            return task.type, task.item, task.goal.pose[:2], task.first_location.pose[:2]

        job = self.open.get(task.id) or self.ledger.find(task.id)
        if job and essence(job.task) != essence(task):
            raise InputError(
                f"the id {quoted(task.id)} belongs to another job, which is {job.state.value}"
            )
        return job is not None

    def _predecessors(self, new: list[Task], ids: Collection[str]) -> dict[str, tuple[str, ...]]:
        """Among the open jobs, with chained items. This refuses a cycle."""

        def as_open(task: Task) -> Task:
            after = tuple(other for other in task.after if other in ids)
            return task if after == task.after else dataclasses.replace(task, after=after)

        return predecessors(
            [*(as_open(job.task) for job in self.open.values()), *map(as_open, new)]
        )

    def _job(self, task: Task, earlier: Sequence[str], calendar: Calendar) -> Job:
        now, window = self._clock(), calendar.window(task.earliest, task.latest)
        if window[0] > window[1]:
            raise InputError(f"the earliest of {quoted(task.id)} is after its latest")
        opens, due = (now + time if math.isfinite(time) else None for time in window)
        after = tuple(dict.fromkeys([*task.after, *earlier]))
        task = dataclasses.replace(task, earliest=None, latest=None, after=after)
        return Job(task, now, earliest=opens, latest=due)


def _orphaned(job: Job, lost: Collection[str]) -> Job:
    other = next(filter(lost.__contains__, job.task.after))
    return job.now(JobState.FAILED, f"it must come after {quoted(other)}, which was not done")
