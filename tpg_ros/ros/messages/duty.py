"""Orders and reports to and from messages."""

from __future__ import annotations

import dataclasses

from rclpy.qos import QoSProfile

from tpg_ros import msg
from tpg_ros.execution.orders import JobNews, Orders, Report, Ticket
from tpg_ros.mission import Location
from tpg_ros.mission.times import Calendar
from tpg_ros.ros.messages.mission import NOT_GIVEN, MissionReader, location_to_ros
from tpg_ros.ros.messages.shift import job_to_ros, read_jobs, read_shift, shift_to_ros

NEWEST = QoSProfile(depth=1)  # Each message holds the whole state.

_READER = MissionReader()
_OF_ORDERS = ("ledger", "life", "answers", "last_ticket", "resumes")
_OF_REPORT = (
    "number",
    "ledger",
    "life",
    "last_ticket",
    "state",
    "message",
    "task_id",
    "wants_work",
)


def orders_to_ros(orders: Orders, frame: str) -> msg.Orders:
    tickets = [
        msg.Ticket(
            number=t.number, job=job_to_ros(Calendar(), t.task, frame), recalled=t.is_recalled
        )
        for t in orders.tickets
    ]
    plain = {key: getattr(orders, key) for key in _OF_ORDERS}
    message = msg.Orders(tickets=tickets, paused=orders.is_paused, **plain)
    return shift_to_ros(orders.base, frame, message)


def orders_from_ros(message: msg.Orders) -> Orders:
    tasks = read_jobs(_READER, [ticket.job for ticket in message.tickets])
    return Orders(
        base=read_shift(_READER, message),
        tickets=tuple(
            Ticket(ticket.number, task, ticket.recalled)
            for ticket, task in zip(message.tickets, tasks, strict=True)
        ),
        is_paused=message.paused,
        **{key: getattr(message, key) for key in _OF_ORDERS},
    )


def report_to_ros(report: Report, frame: str) -> msg.RobotReport:
    message = msg.RobotReport(
        news=[msg.JobNews(**dataclasses.asdict(entry)) for entry in report.jobs],
        location=location_to_ros(report.location, frame),
        charge=NOT_GIVEN if report.charge is None else float(report.charge),
        goal=location_to_ros(report.goal and Location(*report.goal), frame),
        **{key: getattr(report, key) for key in _OF_REPORT},
    )
    if report.outlook:
        message.can_work, message.busy_for = True, float(report.outlook.busy_for)
        shift_to_ros(report.outlook, frame, message)
    return message


def report_from_ros(message: msg.RobotReport) -> Report:
    goal, outlook = _READER.location(message.goal, "goal"), None
    if message.can_work:
        outlook = dataclasses.replace(read_shift(_READER, message), busy_for=message.busy_for)
    return Report(
        jobs=tuple(JobNews(entry.ticket, entry.state, entry.message) for entry in message.news),
        location=_READER.location(message.location, "location"),
        charge=None if message.charge == NOT_GIVEN else message.charge,
        goal=goal.pose if goal else None,
        outlook=outlook,
        **{key: getattr(message, key) for key in _OF_REPORT},
    )
