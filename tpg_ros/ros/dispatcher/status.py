"""The dispatcher's state as a FleetStatus message."""

from __future__ import annotations

from tpg_ros import msg
from tpg_ros.dispatch import Dispatcher, Job, JobState
from tpg_ros.dispatch.member import Member
from tpg_ros.execution.orders import Report
from tpg_ros.mission import Location
from tpg_ros.ros.messages.mission import NOT_GIVEN, location_to_ros


class StatusWriter:
    """The jobs' messages are made anew only when the queue has changed."""

    def __init__(self, dispatcher: Dispatcher, frame: str) -> None:
        self._dispatcher, self._frame = dispatcher, frame
        self._revision, self._jobs = -1, list[msg.JobStatus]()

    @property
    def is_behind(self) -> bool:
        return self._revision != self._dispatcher.queue.revision

    def status(self, now: float, fault: str) -> msg.FleetStatus:
        dispatcher, queue = self._dispatcher, self._dispatcher.queue
        if self.is_behind:
            expected, self._revision = dispatcher.expected(), queue.revision
            jobs = (*queue.recent, *queue.open.values())
            self._jobs = [self._job(job, expected.get(job.id, 0.0)) for job in jobs]
        robots = list(map(self._robot, dispatcher.members.values()))
        return msg.FleetStatus(time=now, jobs=self._jobs, robots=robots, message=fault)

    def _job(self, job: Job, expected: float) -> msg.JobStatus:
        task, is_queued = job.task, job.state is JobState.QUEUED
        return msg.JobStatus(
            task_id=job.id,
            state=job.state.value,
            robot=job.robot,
            message=(is_queued and self._dispatcher.causes.get(job.id)) or job.message,
            type=task.type.value,
            item=task.item,
            source=task.source.label if task.source else "",
            goal=task.goal.label,
            priority=task.priority,
            submitted=job.submitted,
            latest=job.latest or 0.0,
            expected=expected if job.state in (JobState.ASSIGNED, JobState.RUNNING) else 0.0,
            ended=job.ended or 0.0,
        )

    def _robot(self, member: Member) -> msg.RobotStatus:
        report, jobs = member.report or Report(state="unheard"), self._dispatcher.queue.open
        ids = dict.fromkeys([*member.held.values(), *(call.task_id for call in member.calls)])
        return msg.RobotStatus(
            name=member.name,
            state="silent" if member.is_silent else report.state,
            message=report.message,
            paused=member.is_paused,
            location=location_to_ros(report.location, self._frame),
            goal=location_to_ros(report.goal and Location(*report.goal), self._frame),
            charge=NOT_GIVEN if report.charge is None else report.charge,
            task_ids=[i for i in ids if i in jobs and jobs[i].robot == member.name],
        )
