"""How a caller watches a long request, and ends it early."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from tpg_ros.errors import CancelledError, DeadlineError


@dataclass(frozen=True)
class Progress:
    stage: str  # estimating, solving, confirming, or waiting for a drive to end
    done: int = 0
    total: int = 0  # 0 where it is not known.
    planner_queries: int = 0
    best_length: float = math.inf  # Of the best valid tour so far.


class Monitor:
    """Carries cancellation, a deadline in seconds from now, and a listener for progress."""

    def __init__(
        self,
        *,
        cancelled: Callable[[], bool] = lambda: False,
        deadline: float = math.inf,
        on_progress: Callable[[Progress], None] = lambda progress: None,
    ) -> None:
        self.cancelled = cancelled
        self.planner_queries = 0
        self.best_length = math.inf
        self._deadline = deadline
        self._ends = time.monotonic() + deadline
        self._on_progress = on_progress

    @property
    def time_left(self) -> float:
        return self._ends - time.monotonic()

    def report(self, stage: str, done: int = 0, total: int = 0) -> None:
        self._on_progress(Progress(stage, done, total, self.planner_queries, self.best_length))

    def check_cancelled(self) -> None:
        if self.cancelled():
            raise CancelledError("the request was cancelled")

    def check(self) -> None:
        """Raise if the request was cancelled or its time is up."""
        self.check_cancelled()
        if self.time_left <= 0:
            raise DeadlineError(
                f"the deadline of {self._deadline:g} s passed before any tour was confirmed; "
                "raise it, or send fewer tasks"
            )
