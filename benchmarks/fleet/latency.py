"""From a job's submission to its robot, through the real nodes over DDS."""

import contextlib
import functools
import json
import random
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rclpy
from rclpy.serialization import serialize_message

from benchmarks.measuring import Rows, verdict
from support.client import Client
from support.processes import isolate
from support.stage import Stage
from tpg_ros import msg, srv
from tpg_ros.mission import Site
from tpg_ros.mission.times import Calendar
from tpg_ros.ros.clients.reported_pose import LATCHED
from tpg_ros.ros.messages.duty import NEWEST, orders_from_ros, report_to_ros
from tpg_ros.ros.messages.shift import job_to_ros

from .day import hospital
from .scale import OPEN_JOBS, ROBOTS, answer, jobs_at

_TRIES = 10
_TIME_LIMIT = 2.0  # The default.


class Fleet:
    """The real dispatcher and planner, with robots that report twice a second and never move."""

    def __init__(self, stage: Stage, site: Site) -> None:
        self.stage, self.client, self.site = stage, stage.client, site
        self.file = stage.folder / "site.json"
        places = {name: [place.x, place.y] for name, place in site.places.items()}
        robots = [{"name": robot.name, "home": robot.home.name} for robot in site.robots]
        keys = {"map": str(site.map), "speed": 0.5, "service_time": 60}
        self.file.write_text(json.dumps(keys | {"places": places, "robots": robots}))
        stage.node("planner_node", site=self.file, cost_source="map")
        self.dispatcher = stage.node(
            "dispatcher_node", site=self.file, ledger=stage.folder / "l.db"
        )
        self._reports = {}
        for robot in site.robots:
            topic = f"{robot.name}/tour_executor"
            publisher = self.client.create_publisher(msg.RobotReport, f"{topic}/report", NEWEST)
            self._reports[publisher] = serialize_message(
                report_to_ros(answer(None, works=False), "map")
            )
            self._listen(publisher, f"{topic}/orders")
        self.client.create_timer(0.5, self._report)

    def _listen(self, publisher: object, topic: str) -> None:
        def hear(orders: msg.Orders) -> None:
            report = answer(orders_from_ros(orders), works=False)
            self._reports[publisher] = serialize_message(report_to_ros(report, "map"))
            self.client.destroy_subscription(subscription)

        subscription = self.client.create_subscription(msg.Orders, topic, hear, NEWEST)

    def _report(self) -> None:
        for publisher, report in self._reports.items():
            publisher.publish(report)

    def submit(self, count: int, seed: int) -> list[str]:
        jobs = [job_to_ros(Calendar(), job, "map") for job in jobs_at(self.site, count, seed)]
        return self.client.call(srv.SubmitJobs, "dispatcher/submit", jobs=jobs).task_ids

    def is_assigned(self, task_id: str) -> bool:
        self.client.spin_for(0.05)
        events = self.client.call(srv.JobHistory, "dispatcher/history", task_id=task_id).events
        return events[-1].state == "assigned"


@contextlib.contextmanager
def running_fleet(robots: int, jobs: int) -> Iterator[Fleet]:
    isolate()
    rclpy.init()
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as processes:
        processes.callback(rclpy.shutdown)
        client = processes.enter_context(contextlib.closing(Client("/fleet")))
        fleet = Fleet(Stage("/fleet", Path(folder), client, processes), hospital(robots))
        statuses = client.listen(msg.FleetStatus, "dispatcher/status", LATCHED)
        client.until(lambda: statuses and all(r.state == "idle" for r in statuses[-1].robots))
        client.destroy_subscription([*client.subscriptions][-1])
        client.spin_for(2)
        client.until(functools.partial(fleet.is_assigned, fleet.submit(jobs, 0)[-1]))
        yield fleet


def latency() -> Rows:
    """Jobs come at random moments, so that some just miss a plan."""
    yield ["A new job", "Median, s", "Worst, s", "time_limit, s", "Target: 1.2 times"]
    with running_fleet(ROBOTS, OPEN_JOBS) as fleet:
        for name, is_planning in (("at a quiet moment", False), ("during a plan", True)):
            seconds = []
            for seed in range(_TRIES):
                fleet.client.spin_for(_TIME_LIMIT)
                if is_planning:
                    fleet.submit(1, 100 + seed)
                    fleet.client.spin_for(random.Random(seed).uniform(0.1, 0.8))
                began = time.perf_counter()
                fleet.client.until(functools.partial(fleet.is_assigned, *fleet.submit(1, seed)))
                seconds.append(time.perf_counter() - began)
            figures = (np.median(seconds), max(seconds), _TIME_LIMIT)
            yield [name, *(f"{f:.2f}" for f in figures), verdict(max(seconds) <= 1.2 * _TIME_LIMIT)]
