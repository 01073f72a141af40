"""The real node over DDS, with the stand-in planner replaying lengths recorded from Nav2."""

import contextlib
import statistics
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rclpy
from std_srvs.srv import Trigger

from benchmarks.measuring import Rows, Stopwatch, resident_mebibytes, verdict
from support.client import Client
from support.data import DATA, recorded
from support.missions import mission_among
from support.processes import Process, StandIn, start_node
from support.requests import PLAN
from tpg_ros.mission import Mission
from tpg_ros.planning import Tour, check_tour
from tpg_ros.ros.messages.mission import mission_to_ros
from tpg_ros.ros.messages.tour import tour_from_ros
from tpg_ros.srv import PlanTour

from . import MAPS

SEEDS = range(4)  # Tuning uses 100 and above.
HOSPITAL_ROUND_TRIP = 0.131


@dataclass
class Bench:
    name: str
    record: dict[str, Any]
    client: Client
    node: Process
    nav2: StandIn

    def delay_paths(self, seconds: float) -> None:
        file = DATA / "nav2-lengths" / f"{self.name}.json"
        self.nav2.behave(recorded=file, map=self.record["map"], delay=seconds)

    def mission(self, seed: int, task_count: int = 40) -> Mission:
        """As many tasks as have distinct places, and a limit that makes about five subtours."""
        places, lengths = self.record["places"], np.array(self.record["lengths"])
        task_count = min(task_count, 2 * (len(places) - 1) // 3)
        return mission_among(places, task_count, seed, float(6 * lengths.mean() + lengths.max()))

    def plan(self, mission: Mission) -> Tour:
        request = mission_to_ros(mission, "map", PlanTour.Request(deadline=900.0))
        reply = self.client.result(self.client.service(PlanTour, PLAN).call_async(request), 900)
        tour, index = tour_from_ros(reply.tour), self.record["places"].index
        faults = check_tour(
            mission, tour, lambda a, b: self.record["lengths"][index([*a[:2]])][index([*b[:2]])]
        )
        if faults or not reply.success:
            raise SystemExit(f"{reply.message}: {faults}")
        return tour

    def plan_afresh(self, mission: Mission, full_matrix: bool) -> Tour:
        self.client.configure("tour_planner", full_matrix=full_matrix)
        self.client.call(Trigger, "tour_planner/clear_cache")
        return self.plan(mission)


@contextlib.contextmanager
def bench(name: str, **parameters: Any) -> Iterator[Bench]:
    if not rclpy.ok():
        rclpy.init()
    record, namespace = recorded(name), f"/{name}"
    with (
        tempfile.TemporaryDirectory() as folder,
        StandIn("stand_in_planner", Path(folder), namespace) as nav2,
        start_node(
            "planner_node", Path(folder), namespace, map=record["map"], **parameters
        ) as node,
        contextlib.closing(Client(namespace)) as client,
    ):
        running = Bench(name, record, client, node, nav2)
        running.delay_paths(0)
        client.service(PlanTour, PLAN)
        yield running


def queries() -> Rows:
    yield [
        *(
            "Map",
            "Tasks",
            "Queries",
            "Full matrix",
            "Fewer by",
            "A leg",
            "Length over full",
            "Again",
        ),
        "Target: 1.3 a leg, 0.5%, none again",
    ]
    for name in MAPS:
        samples = []
        with bench(name) as running:
            for mission in map(running.mission, SEEDS):
                tour, again = running.plan_afresh(mission, False), running.plan(mission)
                full = running.plan_afresh(mission, True)
                counts = (tour.planner_queries, full.planner_queries, again.planner_queries)
                samples.append(
                    (*counts, len(tour.waypoints) - 1, 100 * (tour.length / full.length - 1))
                )
        asked, matrix, repeated, legs, excess = np.mean(samples, axis=0)
        yield [
            *(
                name,
                str(len(mission.tasks)),
                f"{asked:.1f}",
                f"{matrix:.0f}",
                f"{matrix / asked:.1f}",
            ),
            *(f"{asked / legs:.2f}", f"{excess:+.2f}%", f"{repeated:g}"),
            verdict(asked / legs <= 1.3 and excess <= 0.5 and not repeated),
        ]


def wait() -> Rows:
    yield ["40 tasks on the hospital", "Full matrix", "Round trip", "Ratio", "Target: 15 times"]
    with bench("aws_hospital") as running:
        overhead = 0.002  # Of a query with no delay; the row shows the round trip that results.
        running.delay_paths(HOSPITAL_ROUND_TRIP - overhead)
        with Stopwatch() as chosen:
            running.plan_afresh(running.mission(0), False)
        with Stopwatch() as full:
            running.plan_afresh(running.mission(0), True)
        times = [event["time"] for event in running.nav2.events()]
    round_trip, ratio = statistics.median(np.diff(times)), full.seconds / chosen.seconds
    figures = [f"{chosen.seconds:.1f} s", f"{full.seconds:.0f} s", f"{1000 * round_trip:.0f} ms"]
    yield [*figures, f"{ratio:.1f}", verdict(ratio >= 15)]


def soak() -> Rows:
    """Each request is new, and the cache is small, so that it is full early and keeps turning."""
    yield ["After 200 requests", "After 1,000", "After 2,000", "Growth", "Target: under 2%"]
    sizes = []
    with bench("nav2_depot", cache_size=500, time_limit=0.05) as running:
        for number in range(1, 2001):
            running.plan(running.mission(number, task_count=4))
            if number in (200, 1000, 2000):
                sizes.append(resident_mebibytes(running.node.popen.pid))
    growth = 100 * (sizes[-1] / sizes[0] - 1)
    yield [*(f"{size:.1f} MiB" for size in sizes), f"{growth:+.1f}%", verdict(growth < 2)]
