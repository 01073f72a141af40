"""The time limit of one request, and the caller's two callbacks."""

from __future__ import annotations

import time
from collections.abc import Callable


class Clock:
    """Starts when it is made. Only the calling thread uses the callbacks."""

    def __init__(
        self,
        time_limit: float,
        cancelled: Callable[[], bool] | None = None,
        on_progress: Callable[[float, float], None] | None = None,
    ) -> None:
        self.time_limit = time_limit
        self._ask_if_cancelled = cancelled
        self._on_progress = on_progress
        self._was_cancelled = False
        self._started = time.perf_counter()

    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def left(self) -> float:
        return self.time_limit - self.elapsed()

    def cancelled(self) -> bool:
        if self._ask_if_cancelled is not None and not self._was_cancelled:
            self._was_cancelled = bool(self._ask_if_cancelled())
        return self._was_cancelled

    def stop_after(self, share: float) -> Callable[[], bool]:
        """Return a test for whether a stage that starts now has had its share of the time left."""
        deadline = self.elapsed() + share * self.left()
        return lambda: self.elapsed() >= deadline or self.cancelled()

    def not_counting(self, work: Callable[[], None]) -> None:
        """Do something that does not count against the time limit."""
        before = time.perf_counter()
        work()
        self._started += time.perf_counter() - before

    def report(self, best_length: float) -> None:
        if self._on_progress is not None:
            self._on_progress(self.elapsed(), best_length)
