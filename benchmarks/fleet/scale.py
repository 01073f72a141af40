"""The dispatcher with 50 robots that only report, and 1,000 open jobs."""

import dataclasses
import os
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import Rows, resident_mebibytes, verdict
from tpg_ros.dispatch import Dispatcher, Ledger
from tpg_ros.dispatch.simulation.demand import random_jobs
from tpg_ros.execution.orders import COMPLETED, JobNews, Orders, Report
from tpg_ros.mission import Site, Task
from tpg_ros.planning import Settings, plan_fleet
from tpg_ros.trips.of_site import site_trips

from .day import hospital

ROBOTS, OPEN_JOBS = 50, 1000
_ROUNDS = 100


def jobs_at(site: Site, count: int, seed: int) -> list[Task]:
    return [dataclasses.replace(job, earliest=None) for job in random_jobs(site, count, 1, seed)]


def answer(orders: Orders | None, *, works: bool) -> Report:
    """That of a robot which does each job at once, or of one which never gets to any."""
    if orders is None:
        return Report()
    return Report(
        ledger=orders.ledger,
        life="only",
        last_ticket=orders.last_ticket,
        jobs=tuple(JobNews(ticket.number, COMPLETED) for ticket in orders.tickets),
        wants_work=works,
        outlook=orders.base,
    )


def memory() -> Rows:
    yield ["Jobs done", "MiB", "Seconds for the last 1,000", "Target: flat"]
    site, settings = hospital(ROBOTS), Settings(time_limit=0.1, threads=1)
    trips, first = site_trips(site), 0.0
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        dispatcher = Dispatcher(site, Ledger(Path(folder, "ledger.db")), time.time)
        orders = dict.fromkeys(dispatcher.members)
        for number in range(1, _ROUNDS + 1):
            began = time.perf_counter()
            dispatcher.submit(jobs_at(site, OPEN_JOBS, number))
            while dispatcher.queue.open:
                for name in [*orders] * 25:
                    orders[name] = dispatcher.hear(name, answer(orders[name], works=True))
                if briefing := dispatcher.briefing():
                    plan = plan_fleet(briefing.mission, trips, settings, paths=False)
                    dispatcher.accept(briefing, plan)
            if number in (_ROUNDS // 10, _ROUNDS // 2, _ROUNDS):
                now, seconds = resident_mebibytes(os.getpid()), time.perf_counter() - began
                first = first or now
                yield [
                    str(number * OPEN_JOBS),
                    f"{now:.0f}",
                    f"{seconds:.1f}",
                    verdict(now < 1.1 * first),
                ]
