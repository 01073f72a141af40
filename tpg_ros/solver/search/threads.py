"""Run searches on a thread each, until the clock, the caller or the first to finish stops them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from tpg_ros.solver.clock import Clock

Search = Callable[[Callable[[], bool]], None]  # It is given a test for whether to stop.


def run_side_by_side(
    searches: Sequence[Search], clock: Clock, is_repeatable: bool, report: Callable[[], None]
) -> None:
    """The first runs on this thread, which alone may call `report` and the caller back."""
    stop = threading.Event()

    def should_stop() -> bool:
        return stop.is_set() or clock.left() <= 0

    def attend_to_caller() -> bool:
        report()
        if clock.cancelled():
            stop.set()
        return should_stop()

    def work(search: Search, test: Callable[[], bool]) -> None:
        search(test)
        if not is_repeatable:  # Who finishes first is chance.
            stop.set()

    with ThreadPoolExecutor(len(searches), thread_name_prefix="tour_search") as pool:
        try:
            helpers = [pool.submit(work, search, should_stop) for search in searches[1:]]
            work(searches[0], attend_to_caller)
            while wait(helpers, timeout=0.01).not_done:
                attend_to_caller()
        finally:
            stop.set()
    for helper in helpers:
        helper.result()
