"""How hard to search."""

from __future__ import annotations

from dataclasses import dataclass

from tpg_ros.errors import InputError
from tpg_ros.mission.limits import check_amount

METHODS = ("auto", "team")


@dataclass(frozen=True, kw_only=True)
class Settings:
    time_limit: float = 1.0  # Seconds of search, apart from finding the trips.
    method: str = "auto"  # "team" stops after the six selection rules.
    seed: int = 0
    threads: int | None = None  # None uses every core.
    max_iterations: int | None = None  # With a seed, makes the search repeat exactly.
    full_matrix: bool = False  # Ask a path planner for every leg, not just the chosen ones.
    # In a fleet, what the objective must gain for each task that leaves the robot that had it.
    least_gain: float = 0.0

    def __post_init__(self) -> None:
        check_amount("time_limit", self.time_limit, zero=False)
        check_amount("least_gain", self.least_gain)
        if self.method not in METHODS:
            raise InputError(f"method must be {' or '.join(METHODS)}, not {self.method!r}")
        if self.threads is not None and self.threads < 1:
            raise InputError(f"threads must be 1 or more, not {self.threads}")

    def time_within(self, seconds_left: float) -> float:
        """The time for one search, which leaves some for confirming its legs."""
        return max(1e-3, min(self.time_limit, seconds_left / 2))
