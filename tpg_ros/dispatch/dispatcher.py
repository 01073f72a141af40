"""Decide who gets what. This does no input or output but to its ledger."""

from __future__ import annotations

import dataclasses
import datetime as dt
import math
from collections.abc import Callable, Iterable, Iterator, Sequence

from tpg_ros.dispatch.briefing import Briefing, brief
from tpg_ros.dispatch.job import HANDED_OVER, WAITING, Job, JobState
from tpg_ros.dispatch.ledger import Ledger
from tpg_ros.dispatch.member import Member
from tpg_ros.dispatch.news import after_report, after_silence
from tpg_ros.dispatch.queue import Queue
from tpg_ros.dispatch.rules import Rules
from tpg_ros.errors import InputError
from tpg_ros.execution.orders import IDLE, Orders, Report, Ticket
from tpg_ros.files.text import folded, quoted, suggestion
from tpg_ros.mission import Site, Task
from tpg_ros.mission.robot import check_fleet, why_none_can
from tpg_ros.mission.times import Calendar
from tpg_ros.planning import FleetPlan, SkippedTask

VERDICTS = {"completed": JobState.COMPLETED, "failed": JobState.FAILED, "again": JobState.QUEUED}


class Dispatcher:
    """Call `hear` with each report, `watch` often, and plan whenever `briefing` gives a mission.

    `clock` gives seconds since 1970. Silence is measured on `steady`, which no simulator stops.
    """

    def __init__(
        self,
        site: Site,
        ledger: Ledger,
        clock: Callable[[], float],
        rules: Rules | None = None,
        steady: Callable[[], float] | None = None,
    ) -> None:
        self.rules = rules or Rules()
        self.queue = Queue(ledger, clock)
        self.causes: dict[str, str] = {}  # By id, why a job that waits is in no robot's plan.
        self._clock, self._steady = clock, steady or clock
        limits = dataclasses.replace(
            site.limits, objective=site.limits.objective or "waiting", start_time=None
        )
        robots = site.dispatched_robots
        site = dataclasses.replace(site, robots=robots, limits=limits, start=None, return_home=True)
        self._fleet = site.mission(())
        paused = ledger.note("paused", [])
        self.members = {
            robot.name: Member(robot, base, self._steady(), is_paused=robot.name in paused)
            for robot, base in zip(robots, self._fleet.alone, strict=True)
        }
        self._id, self._last_ticket = ledger.note("id", ""), ledger.note("last_ticket", 0)
        self._resumes: dict[str, int] = ledger.note("resumes", {})
        self._has_news, self._planned_at = True, -math.inf
        self._unreachable_since: dict[str, float] = {}
        self._take_up_open_jobs()

    def submit(self, tasks: Sequence[Task]) -> list[str]:
        """Return the ids, once all the jobs are in the ledger. Their seconds count from now."""
        check_fleet(self._fleet.robots, tasks)
        for task in tasks:
            subject = f"the job {quoted(task.id)}" if task.id else "a job"
            if task.on_board:
                raise InputError(f"{subject} is on_board, which no new job can be")
            if cause := why_none_can(self._fleet.robots, task):
                raise InputError(f"{subject} cannot be done: {cause}")
        task_ids = self.queue.submit(tasks, Calendar(dt.datetime.fromtimestamp(self._clock())))
        self._has_news = True
        return task_ids

    def cancel(self, task_ids: Sequence[str]) -> list[str]:
        """Return those that are cancelled only if their robot has not begun them by now."""
        jobs = [
            job for job in map(self.queue.find, task_ids) if job.state is not JobState.CANCELLED
        ]
        for job in jobs:
            member = self.members.get(job.robot)
            if job.state not in (*WAITING, JobState.RUNNING):
                advice = "; settle it" if job.state is JobState.UNCERTAIN else ""
                raise InputError(f"{quoted(job.id)} is {job.state.value}{advice}")
            if job.state is JobState.RUNNING and member and member.has_on_board(job):
                raise InputError(f"{quoted(job.id)} has begun: its item is on {quoted(job.robot)}")
        self._commit(
            job.now(JobState.CANCELLED)
            if job.state in WAITING
            else job.now(job.state, "it is being recalled", is_recalled=True)
            for job in jobs
        )
        return [job.id for job in jobs if job.state is JobState.RUNNING]

    def settle(self, task_id: str, verdict: str) -> None:
        """Take an operator's word on a job, and that its item is no longer on the robot."""
        if verdict not in VERDICTS:
            raise InputError(f"the verdict must be {', '.join(VERDICTS)}, not {quoted(verdict)}")
        job = self.queue.find(task_id)
        member = self.members.get(job.robot)
        is_stuck = job.state is JobState.RUNNING and not (member and member.outlook)
        if job.state is VERDICTS[verdict]:
            return
        if job.state is not JobState.UNCERTAIN and not is_stuck:
            raise InputError(
                f"{quoted(task_id)} is {job.state.value}, so there is nothing to settle"
            )
        self._commit([job.now(VERDICTS[verdict], "settled by an operator")])

    def set_paused(self, names: Sequence[str], is_paused: bool) -> None:
        """With no names, all. To resume also releases a robot that waits for a person."""
        known = {folded(name): name for name in self.members}
        for name in names:
            if folded(name) not in known:
                raise InputError(f"{quoted(name)} is no robot{suggestion(name, self.members)}")
        chosen = {known[folded(name)] for name in names} or set(self.members)
        paused = {name for name, member in self.members.items() if member.is_paused} - chosen
        resumes = {
            n: self._resumes.get(n, 0) + (n in chosen and not is_paused) for n in self.members
        }
        self.queue.commit(
            (), paused=sorted(paused | chosen if is_paused else paused), resumes=resumes
        )
        self._resumes, self._has_news = resumes, True
        for name in chosen:
            self.members[name].is_paused = is_paused

    def hear(self, name: str, report: Report) -> Orders:
        """A job is handed over only in answer to a report, and so never to a robot long dead."""
        member, queue = self.members[name], self.queue
        is_ours = report.ledger == self._id
        before = (bool(member.outlook), member.report and member.report.state == IDLE)
        member.report = report if is_ours else dataclasses.replace(report, outlook=None, jobs=())
        member.heard_at, member.is_silent = self._steady(), False
        self._has_news |= before != (bool(member.outlook), report.state == IDLE)
        if is_ours:
            jobs = [queue.open[task_id] for task_id in member.held.values()]
            changed = ((job, after_report(job, report, self._fleet.robots)) for job in jobs)
            self._commit(new for old, new in changed if new != old)
            self._hand_over(member, report)
        return self._orders(member, report)

    def watch(self) -> None:
        now, steady, rules = self._clock(), self._steady(), self.rules
        for member in self.members.values():
            if not member.is_silent and steady > member.heard_at + rules.robot_timeout:
                jobs = [job for job in self.queue.open.values() if job.robot == member.name]
                self._commit(after_silence(j) for j in jobs if j.state is not JobState.UNCERTAIN)
                member.is_silent = self._has_news = True
                member.calls.clear()
            is_behind = member.lateness(now) > rules.behind
            self._has_news |= is_behind and now > self._planned_at + rules.behind
        if not self._fleet.limits.allow_late:
            waiting = (job for job in self.queue.open.values() if job.latest and job.latest < now)
            late = "no robot could do it in time"
            self._commit(
                job.now(JobState.FAILED, self.causes.get(job.id, late))
                for job in waiting
                if job.state in WAITING
            )

    def briefing(self) -> Briefing | None:
        """What to plan now, if anything has happened that calls for it."""
        now, rules = self._clock(), self.rules
        pause = min(
            rules.replan_every, rules.unreachable_timeout if self._unreachable_since else 1e9
        )
        if not self._has_news and now < self._planned_at + pause:
            return None
        self._has_news, self._planned_at = False, now
        briefing = brief(self._fleet, list(self.members.values()), self.queue, now, rules.patience)
        if briefing.mission is None:
            self.accept(briefing, FleetPlan())
        return briefing if briefing.mission else None

    def plan_again(self) -> None:
        self._has_news = True

    def accept(self, briefing: Briefing, plan: FleetPlan) -> None:
        """Jobs and robots may have moved on since the briefing, and what has begun stays put."""
        queue = self.queue
        tours = [tour for tour in plan.tours if self.members[tour.robot].outlook]
        owners = {stop.task_id: tour.robot for tour in tours for stop in tour.waypoints}
        asked = {task.id for task in briefing.mission.tasks} if briefing.mission else set()
        causes = briefing.left_out | {entry.task_id: entry.message for entry in plan.skipped}
        hopeless = {entry.task_id for entry in self._hopeless(plan, briefing.time)}
        changes = []
        for job in queue.open.values():
            if job.state not in WAITING or not (job.id in asked or job.id in causes):
                continue
            if job.id in hopeless:
                changes.append(job.now(JobState.FAILED, causes[job.id]))
            elif (owner := owners.get(job.id, "")) != job.robot:
                state = JobState.ASSIGNED if owner else JobState.QUEUED
                changes.append(job.now(state, causes.get(job.id, ""), robot=owner))
        queue.commit(changes)
        queue.revision += 1
        self.causes = causes
        for tour in tours:
            self.members[tour.robot].follow(tour, briefing.time, queue)

    def expected(self) -> dict[str, float]:
        """By id, when each job that is in a plan should be complete."""
        members, now = self.members.values(), self._clock()
        # A job on its last leg is in no later plan.
        times = {
            m.report.task_id: now + m.outlook.busy_for for m in members if m.report and m.outlook
        }
        times |= {call.task_id: call.done for member in members for call in member.calls}
        return {task_id: time for task_id, time in times.items() if task_id in self.queue.open}

    def _hopeless(self, plan: FleetPlan, time: float) -> Iterator[SkippedTask]:
        """A job fails only if every robot that could do it was in the plan, and could charge."""
        planned = {tour.robot for tour in plan.tours if tour.waypoints}
        absent = [m.robot for m in self.members.values() if m.name not in planned or m.is_run_down]
        since, self._unreachable_since = self._unreachable_since, {}
        for entry in plan.skipped:
            job = self.queue.open.get(entry.task_id)
            if job is None or any(robot.can_do(job.task) for robot in absent):
                continue
            if entry.reason == "unreachable":
                began = self._unreachable_since[job.id] = since.get(job.id, time)
                if time >= began + self.rules.unreachable_timeout:
                    yield entry
            elif entry.reason in ("too_late", "over_limit"):
                yield entry

    def _hand_over(self, member: Member, report: Report) -> None:
        is_up_to_date = all(
            ticket <= report.last_ticket for ticket in self._tickets(member, report)
        )
        if not (report.wants_work and member.outlook and is_up_to_date):
            return
        now, first = self._clock(), max(self._last_ticket, report.last_ticket) + 1
        jobs = [
            job.now(JobState.RUNNING, ticket=ticket, life=report.life, begun=now)
            for ticket, job in enumerate(
                member.next_jobs(self.queue, now, self.rules.patience), first
            )
        ]
        if jobs:
            self.queue.commit(jobs, last_ticket=jobs[-1].ticket)
            self._last_ticket = jobs[-1].ticket
            member.held |= {job.ticket: job.id for job in jobs}

    def _tickets(self, member: Member, report: Report) -> dict[int, Job]:
        jobs = (self.queue.open[task_id] for task_id in member.held.values())
        return {job.ticket: job for job in jobs if job.life == report.life}

    def _orders(self, member: Member, report: Report) -> Orders:
        now = self._clock()
        limits = dataclasses.replace(
            member.base.limits,
            start_time=dt.datetime.fromtimestamp(now),
            latest_return=None,
            objective=self._fleet.limits.objective,
        )
        return Orders(
            ledger=self._id,
            life=report.life,
            answers=report.number,
            base=dataclasses.replace(member.base, limits=limits, start=None),
            tickets=tuple(
                Ticket(number, job.task_at(now, after=(), robot="", needs=()), job.is_recalled)
                for number, job in self._tickets(member, report).items()
            ),
            last_ticket=self._last_ticket,
            is_paused=member.is_paused,
            resumes=self._resumes.get(member.name, 0),
        )

    def _commit(self, jobs: Iterable[Job]) -> None:
        """Write news of jobs, and let the robots' lists of tickets follow."""
        changes = [(self.queue.open[job.id], job) for job in jobs]
        self.queue.commit(new for _, new in changes)
        for old, new in changes:
            self._has_news |= old.state is not new.state
            if (
                old.state in HANDED_OVER
                and new.state not in HANDED_OVER
                and old.robot in self.members
            ):
                del self.members[old.robot].held[old.ticket]

    def _take_up_open_jobs(self) -> None:
        """The site may have lost a robot since the ledger was written."""
        strays = []
        for job in self.queue.open.values():
            if job.robot in self.members and job.state in HANDED_OVER:
                self.members[job.robot].held[job.ticket] = job.id
            elif (
                job.robot and job.robot not in self.members and job.state is not JobState.UNCERTAIN
            ):
                strays.append(after_silence(job))
        self.queue.commit(strays)
