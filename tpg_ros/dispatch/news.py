"""What a robot's word, or its silence, makes of the jobs that it was handed."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

from tpg_ros.dispatch.job import Job, JobState
from tpg_ros.execution import orders as words
from tpg_ros.execution.orders import JobNews, Report
from tpg_ros.files.text import quoted
from tpg_ros.mission import Robot

# The robot has left all as it was, and another might do better.
_ITS_OWN_TROUBLE = ("blocked", "unreachable", "over_limit", "gripper_full", "deadline")
_GIVEN_BACK = (words.WITHDRAWN, "predecessor")


def after_report(job: Job, report: Report, robots: Sequence[Robot]) -> Job:
    who = quoted(job.robot)
    news = next((entry for entry in report.jobs if entry.ticket == job.ticket), None)
    if job.life != report.life or (news is None and job.ticket <= report.last_ticket):
        return job.now(JobState.UNCERTAIN, f"{who} has lost its record of this job")
    if news is None or news.state in (words.TAKEN, words.ON_BOARD):
        message = ""
        if report.state in (words.STOPPED, words.PAUSED):
            message = f"{who} is {report.state}"
        elif job.is_recalled:
            is_late = news is not None and news.state == words.ON_BOARD
            message = "it had begun, so it is not cancelled" if is_late else job.message
        return job.now(JobState.RUNNING, message)
    return _ended(job, news, robots)


def after_silence(job: Job) -> Job:
    if job.state is JobState.ASSIGNED:
        return job.now(JobState.QUEUED, f"{quoted(job.robot)} has fallen silent")
    cause = f"{quoted(job.robot)} fell silent, and may have begun it"
    return job.now(JobState.UNCERTAIN, cause) if job.state is JobState.RUNNING else job


def _ended(job: Job, news: JobNews, robots: Sequence[Robot]) -> Job:
    if news.state == words.COMPLETED:
        return job.now(JobState.COMPLETED)
    if news.state == words.UNCERTAIN:
        return job.now(JobState.UNCERTAIN, news.message)
    if job.is_recalled:
        return job.now(JobState.CANCELLED)
    if news.state in _GIVEN_BACK:
        return job.now(JobState.QUEUED, f"{quoted(job.robot)} has given it back")
    tried = dataclasses.replace(job, tried=(*job.tried, job.robot))
    has_hope = any(robot.can_do(job.task) and robot.name not in tried.tried for robot in robots)
    if news.state in _ITS_OWN_TROUBLE and has_hope and len(tried.tried) < 2:
        return tried.now(JobState.QUEUED, f"{quoted(job.robot)} could not do it: {news.message}")
    return tried.now(JobState.FAILED, news.message)
