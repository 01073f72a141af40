"""Put the open jobs and the robots that can work into a mission for the planner."""

from __future__ import annotations

import dataclasses
import datetime as dt
from collections.abc import Iterable, Iterator, Sequence

from tpg_ros.dispatch.job import WAITING, Job, JobState
from tpg_ros.dispatch.member import Member
from tpg_ros.dispatch.queue import Queue
from tpg_ros.files.text import quoted
from tpg_ros.mission import Mission, Robot, Task, TaskType
from tpg_ros.mission.robot import OWN_LIMITS


@dataclasses.dataclass(frozen=True)
class Briefing:
    mission: Mission | None  # None if there is nothing to plan, or nobody to plan for.
    time: float
    left_out: dict[str, str]  # By id, why a job that waits is not in the mission.


def brief(
    fleet: Mission, members: Sequence[Member], queue: Queue, now: float, patience: float
) -> Briefing:
    """`fleet` holds what the site says of all its robots."""
    present = {member.name: member for member in members if member.outlook}
    awaited = {member.name for member in members if not (member.report or member.is_silent)}
    pinned = _longest_overtaken(queue.open.values(), patience)
    tasks: dict[str, Task] = {}
    left_out: dict[str, str] = {}
    behind: set[str] = set()  # These will be done by the time that their robots are free.
    for job in queue.open.values():
        member = present.get(job.robot)
        if job.state is JobState.RUNNING and member:
            if task := _rest_of(job, member, now):
                tasks[job.id] = task
            else:
                behind.add(job.id)
        elif job.state in WAITING and job.robot not in awaited:
            if (task := _offered(job, present, now, job.id in pinned)) is None:
                left_out[job.id] = "no robot that can do it is at work"
            else:
                tasks[job.id] = task
    left_out |= _drop_held_up(tasks, queue, behind)
    if not present or not any(queue.open[task_id].state in WAITING for task_id in tasks):
        return Briefing(None, now, left_out)
    limits = dataclasses.replace(fleet.limits, start_time=dt.datetime.fromtimestamp(now))
    robots = [_as_it_stands(member, tasks, queue) for member in present.values()]
    mission = dataclasses.replace(fleet, tasks=list(tasks.values()), robots=robots, limits=limits)
    return Briefing(mission, now, left_out)


def _rest_of(job: Job, member: Member, now: float) -> Task | None:
    """What is left of a job once its robot has finished the stop in hand."""
    assert member.report is not None
    on_board = member.has_on_board(job)
    if member.report.task_id == job.id:
        if on_board or job.task.type is not TaskType.BRING:
            return None
        on_board = True
    changes = {"earliest": None} if on_board else {}
    # Its robot sees to its deadline. Here that could only drop it from the plan.
    return job.task_at(now, item="", robot=job.robot, on_board=on_board, latest=None, **changes)


def _offered(job: Job, present: dict[str, Member], now: float, is_pinned: bool) -> Task | None:
    """Chained items are in `after` by now, so the planner is not told the items' names."""
    robot = job.task.robot
    if job.task.needs or robot or job.tried:
        able = [n for n, m in present.items() if m.robot.can_do(job.task) and n not in job.tried]
        if not able:
            return None
        if job.tried:
            robot = min(able, key=lambda name: _distance(present[name], job))
    if is_pinned and job.robot in present:
        robot = job.robot
    return job.task_at(now, item="", robot=robot) if present else None


def _distance(member: Member, job: Job) -> float:
    assert member.outlook is not None
    return member.outlook.origin.pose.distance_to(job.task.first_location.pose)


def _longest_overtaken(jobs: Iterable[Job], patience: float) -> set[str]:
    """Each robot keeps the oldest of its jobs that newer ones threaten, so that its turn comes."""
    jobs = list(jobs)
    newest = max((job.submitted for job in jobs), default=0.0)
    old = [j for j in jobs if j.state is JobState.ASSIGNED and j.ready_since < newest - patience]
    by_age = sorted(old, key=lambda job: job.ready_since, reverse=True)
    return set({(job.robot, job.task.priority): job.id for job in by_age}.values())


def _drop_held_up(tasks: dict[str, Task], queue: Queue, behind: set[str]) -> dict[str, str]:
    """Take out those that wait for an open job which is not being planned, and say why."""
    causes: dict[str, str] = {}

    def held_up() -> Iterator[tuple[str, str]]:
        for task in [task for task in tasks.values() if task.after]:
            for other in task.after:
                if other in queue.open and other not in tasks and other not in behind:
                    yield task.id, f"it waits for {quoted(other)}"

    while found := dict(held_up()):
        causes |= found
        for task_id in found:
            del tasks[task_id]
    for task in [task for task in tasks.values() if task.after]:
        after = [other for other in task.after if other in tasks]
        tasks[task.id] = dataclasses.replace(task, after=after)
    return causes


def _as_it_stands(member: Member, tasks: dict[str, Task], queue: Queue) -> Robot:
    """The limits are the robot's own word, and so include its margins and what it has learnt."""
    outlook = member.outlook
    assert outlook is not None
    limits = {key: getattr(outlook.limits, key) for key in OWN_LIMITS}
    limits["latest_return"] = member.base.limits.latest_return
    held = sum(task.in_gripper and task.robot == member.name for task in tasks.values())
    limits["carry_slots"] = max(limits["carry_slots"], held)
    planned = [call.task_id for call in member.calls if not call.task_id or call.task_id in tasks]
    known = set(planned)
    unplanned = (t for t in tasks if t not in known and queue.open[t].robot == member.name)
    return dataclasses.replace(
        member.robot,
        home=member.base.home,
        start=outlook.origin,
        limits=limits,
        remaining=outlook.remaining,
        busy_for=outlook.busy_for,
        last_plan=[*planned, *unplanned],
    )
