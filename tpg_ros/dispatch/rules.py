"""How patient and how steady a dispatcher is. Everything is in seconds."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Rules:
    robot_timeout: float = 10.0  # Of silence, after which a robot loses its jobs.
    patience: float = 900.0  # No job is begun before one of its priority that is so much older.
    least_gain: float = 10.0  # For each job that changes robot. Metres, with objective distance.
    behind: float = 30.0  # By which a robot must miss its plan, for a new one to be made.
    replan_every: float = 60.0  # While any job waits.
    unreachable_timeout: float = 30.0  # For which a job may have no path, as doors open again.
