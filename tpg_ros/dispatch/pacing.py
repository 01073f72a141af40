"""Choose how long the planner may search, so that a new job has its robot in time."""

from __future__ import annotations

_LEAST_SHARE = 0.1


class Pacing:
    """A job may just miss one plan and wait for the next, so each gets half of the time limit."""

    def __init__(self) -> None:
        self._overhead = 0.0  # Seconds that a plan takes beyond its search.

    def search_time(self, time_limit: float) -> float:
        return max(_LEAST_SHARE * time_limit / 2, time_limit / 2 - self._overhead)

    def note(self, search_time: float, seconds: float) -> None:
        """A rise is believed at once, and a fall by halves."""
        overhead = max(0.0, seconds - search_time)
        self._overhead = max(overhead, (overhead + self._overhead) / 2)
