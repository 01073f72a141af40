"""What the scheduler is asked. Places are indices into `lengths`, and times are seconds."""

from __future__ import annotations

import enum
import math
from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import NDArray


class Objective(enum.Enum):
    DISTANCE = "distance"
    FINISH_TIME = "finish_time"
    WAITING = "waiting"


@dataclass(frozen=True)
class Job:
    """With a `source`, or if it `is_held`, its item takes `slots` until it reaches `goal`."""

    goal: int
    _: KW_ONLY
    source: int | None = None
    is_held: bool = False
    seconds: float | None = 0.0  # Of work. None takes its robot's `job_seconds`.
    load: float = 0.0
    needs_loading: bool = False  # It can be served only after a visit home.
    earliest: float = 0.0
    latest: float = math.inf
    priority: int = 0
    after: Collection[int] = ()
    robots: Collection[int] | None = None  # Those that may serve it. None means any.
    slots: int = 1
    source_share: float = 0.5  # Of the work of a job with an item.
    source_latest: float = math.inf  # `earliest` holds at its first stop, and `latest` at its goal.
    goal_earliest: float = 0.0
    keeper: int | None = None  # The robot that has it so far. Any other adds `move_cost`.

    @property
    def weight(self) -> float:
        """What a second of its waiting counts for."""
        return 1.0 + self.priority if self.priority >= 0 else 1 / (1.0 - self.priority)


@dataclass(frozen=True)
class Supply:
    """How much there is after a refill, and how much at the start."""

    full: float = math.inf
    first: float = math.inf


@dataclass(frozen=True)
class Charger:
    place: int
    # Fuel a second. Infinity fills up within the stay, and None takes the robot's `charge_power`.
    power: float | None = math.inf


@dataclass(frozen=True)
class Robot:
    """Chargers renew its `fuel`. Only home renews its other supplies."""

    home: int
    start: int
    _: KW_ONLY
    speed: float = 1.0
    slots: int = 1
    fuel: Supply = Supply()
    range: Supply = Supply()
    duration: Supply = Supply()
    load: Supply = Supply()
    fuel_per_metre: float = 0.0
    fuel_per_carried_metre: float = 0.0  # For each item in a slot.
    fuel_per_job: float = 0.0
    fuel_per_second: float = 0.0  # Whenever it is not on a charger.
    stay: float = 0.0  # The least seconds at home or at a charger.
    home_power: float = math.inf  # 0 if home does not charge.
    charge_power: float = math.inf
    job_seconds: float = 0.0
    is_loaded: bool = True  # It need not go home before a job that needs loading.
    returns: bool = True  # If not, the way home must fit but is not driven.
    latest_return: float = math.inf
    ready: float = 0.0  # It is at `start`, with its first supplies, from then on.
    # By places, the seconds that a leg takes beyond its length over `speed`.
    delays: NDArray[np.float64] | None = field(default=None, compare=False)


@dataclass(frozen=True, eq=False)
class Problem:
    """The aims are, in order: jobs served, by priority; lateness; the objective; metres."""

    lengths: NDArray[np.float64]  # From each place to each; infinity where there is no path.
    jobs: Sequence[Job]
    robots: Sequence[Robot]
    _: KW_ONLY
    chargers: Sequence[Charger] = ()
    objective: Objective = Objective.DISTANCE
    allow_late: bool = False
    move_cost: float = 0.0  # In the objective's unit.
