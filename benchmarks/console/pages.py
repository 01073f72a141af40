"""From a change at the real dispatcher, through the console node, to open pages."""

import contextlib
import itertools
import threading
import time
from collections.abc import Iterator

import numpy as np

from benchmarks.fleet.latency import Fleet, running_fleet
from benchmarks.measuring import Rows, resident_mebibytes, verdict
from support.browser import Operator, chromium
from support.ward import address_of
from support.web import Listener, Web
from tpg_ros import srv

_ROBOTS, _JOBS, _PAGES = 20, 500, 20
_TRIES = 15
_NOTE_CHANGES = """() => new MutationObserver(() => requestAnimationFrame(() => {
  window.changedAt ??= Date.now() / 1000;
})).observe(document.getElementById("queue-count"), { childList: true })"""


@contextlib.contextmanager
def _console(robots: int, jobs: int) -> Iterator[tuple[Fleet, Web, int]]:
    with running_fleet(robots, jobs) as fleet:
        node = fleet.stage.node("console_node", site=fleet.file, port=0)
        url = address_of(node, fleet.client)
        yield fleet, Web(url), node.popen.pid


@contextlib.contextmanager
def _readers(web: Web, count: int) -> Iterator[None]:
    """Pages on other computers, which cost this one only their sockets."""
    is_over = threading.Event()

    def read() -> None:
        with contextlib.closing(Listener(web)) as listener:
            while not is_over.is_set():
                listener.text()

    threads = [threading.Thread(target=read, daemon=True) for _ in range(count)]
    for thread in threads:
        thread.start()
    yield
    is_over.set()
    for thread in threads:
        thread.join()


def _delays(fleet: Fleet, users: list[Operator]) -> list[float]:
    """From the submission of a job until the last page draws it."""
    delays = []
    for user in users:
        user.page.evaluate(_NOTE_CHANGES)
    for seed in range(1, _TRIES + 1):
        fleet.client.spin_for(3)
        for user in users:
            user.page.evaluate("window.changedAt = null")
        began = time.time()
        fleet.submit(1, seed)
        fleet.client.spin_for(2)
        delays.append(max(user.page.evaluate("window.changedAt") for user in users) - began)
    return delays


def latency() -> Rows:
    yield ["Robots, jobs", "Pages", "Median, ms", "Worst, ms", "Target: 3 times, or 250 ms"]
    target = 0.0
    cases = ((1, 1, 1, 0), (_ROBOTS, _JOBS, 1, _PAGES - 1), (_ROBOTS, _JOBS, _PAGES, 0))
    for robots, jobs, browsers, sockets in cases:
        with _console(robots, jobs) as (fleet, web, _), chromium() as browser:
            users = []
            for _ in range(browsers):
                users.append(Operator(browser, web.url))
                fleet.client.spin_for(1)
                users[-1].sees("#queue-count", str(jobs))
            with _readers(web, sockets):
                delays = _delays(fleet, users)
        median = float(np.median(delays))
        yield [
            f"{robots}, {jobs}",
            f"{browsers} in Chromium" + f", and {sockets} more sockets" * bool(sockets),
            *(f"{1000 * seconds:.0f}" for seconds in (median, max(delays))),
            verdict(median <= target) if target else "the baseline",
        ]
        target = target or max(3 * median, 0.25)


def memory() -> Rows:
    """Each round has 50 changes, and 19 pages that come and go. One page stays."""
    yield ["Changes", "The node, MiB", "The page's heap, MiB", "Target: flat"]
    with _console(_ROBOTS, _JOBS) as (fleet, web, pid), chromium() as browser:
        user, first = Operator(browser, web.url), None
        tools, seeds = user.context.new_cdp_session(user.page), itertools.count(1)
        for number in range(1, 41):
            with _readers(web, _PAGES - 1):
                for _ in range(25):
                    task_ids = fleet.submit(1, next(seeds))
                    fleet.client.spin_for(0.06)
                    fleet.client.call(srv.CancelJobs, "dispatcher/cancel", task_ids=task_ids)
                    fleet.client.spin_for(0.06)
            if number in (10, 20, 40):
                tools.send("HeapProfiler.collectGarbage")
                heap = tools.send("Runtime.getHeapUsage")["usedSize"] / 2**20
                sizes = np.array([resident_mebibytes(pid), heap])
                first = sizes if first is None else first
                figures = (f"{size:.1f}" for size in sizes)
                yield [str(50 * number), *figures, verdict(all(sizes < 1.1 * first))]
