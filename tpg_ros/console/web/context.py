"""What all requests share."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field
from typing import Any

from tpg_ros.console.board import Board
from tpg_ros.console.fleet import Fleet
from tpg_ros.console.site_file import SiteFile
from tpg_ros.console.web import limits
from tpg_ros.console.web.access import Access
from tpg_ros.console.workers import Workers

_NICENESS = 10


@dataclass
class Context:
    """Each kind of slow work has its own threads, so that none waits for another kind."""

    file: SiteFile
    access: Access
    fleet: Fleet | None = None
    board: Board = field(default_factory=Board)

    def __post_init__(self) -> None:
        self.rate = limits.RateLimit()
        self.sockets: set[Any] = set()
        self.stopping = threading.Event()
        self.reads = Workers("reads", 2, limits.READS)
        self.checks = Workers("checks", 1, limits.CHECKS, _NICENESS)
        self.plans = Workers("plans", limits.PLANS, limits.PLANS, _NICENESS)

    def close(self) -> None:
        self.stopping.set()
        for workers in (self.reads, self.checks, self.plans):
            workers.close()
