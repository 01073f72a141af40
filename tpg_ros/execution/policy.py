"""How careful and how persistent a run is."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Policy:
    drain_margin: float = 0.3  # Distance, time and energy may all be this much over the plan.
    retries: int = 1  # Of a failed leg, before its task is put off.
    postponements: int = 1  # Of a task, before it is reported as failed.
    retry_delay: float = 10.0  # Seconds.
    charged_fraction: float = 0.95  # The charge at which the robot may leave the depot.
    home_tolerance: float = 0.5  # Metres within which a run begins at the depot.
