"""How careful and how persistent a run is."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Policy:
    drain_margin: float = 0.3  # Distance, time and energy may all be this much over the plan.
    deadline_margin: float = 0.1  # A plan aims to be this share of the time early, if it can.
    retries: int = 1  # Of a failed leg, before its task is put off.
    postponements: int = 1  # Of a task, before it is reported as failed.
    retry_delay: float = 10.0  # Seconds.
    charged_fraction: float = 0.95  # The charge at which the robot may leave the depot.
    always_charge: bool = False  # Wait for that charge even if the next subtour needs none.
    home_tolerance: float = 0.5  # Metres within which a run begins at the depot.

    # Each of these checks is off at 0.
    arrival_tolerance: float = 0.4  # Metres from a stop within which the robot works there.
    leg_stretch: float = 3.0  # A leg is given up at this many times its planned length.
    stall_timeout: float = 120.0  # Seconds for which the robot may stand still on a leg.
