"""The result of planning. The messages in `msg/` mirror these classes."""

from __future__ import annotations

import enum
import math
from dataclasses import dataclass, field

import numpy as np

from tpg_ros.mission import Pose
from tpg_ros.trips.source import Points


class Action(enum.Enum):
    START = "start"
    PICK_UP = "pick_up"
    DROP_OFF = "drop_off"
    VISIT = "visit"
    DEPOT = "depot"
    CHARGE = "charge"

    @property
    def is_at_a_dock(self) -> bool:
        return self in (Action.DEPOT, Action.CHARGE)


@dataclass(frozen=True, kw_only=True)
class Waypoint:
    """A stop. What remains is counted after its work, and at a depot before refilling."""

    x: float
    y: float
    yaw: float
    action: Action
    task_id: str = ""
    item: str = ""
    place: str = ""
    leg_length: float = 0.0  # Of the leg that ends here.
    subtour: int = 0
    arrival_time: float = 0.0
    remaining_range: float = math.inf
    remaining_duration: float = math.inf
    remaining_energy: float = math.inf  # In the battery, the reserve included.
    remaining_load: float = math.inf
    # Why the robot comes to a dock: a limit's name, or loading, no_path, optional or end.
    reason: str = ""
    # msg/Waypoint lacks these.
    departure_time: float = field(default=0.0, compare=False)
    wait: float = field(default=0.0, compare=False)  # Seconds until the work may begin.
    lateness: float = field(default=0.0, compare=False)
    charged: float = field(default=0.0, compare=False)  # Wh added here.
    note: str = field(default="", compare=False)  # Why it waits or charges, in words.
    delay: float = field(default=0.0, compare=False)  # Seconds that speed limits add to its leg.
    via: tuple[Pose, ...] = field(default=(), compare=False, repr=False)  # Its lanes' corners.
    path: Points = field(default_factory=lambda: np.empty((0, 2)), compare=False, repr=False)


@dataclass(frozen=True)
class SkippedTask:
    task_id: str
    # unreachable, over_limit, gripper_full, deadline, too_late, crowded_out, predecessor or
    # no_robot
    reason: str
    message: str
    limit: str = ""  # With over_limit: distance, duration, energy or load.
    needed: float = 0.0
    available: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Tour:
    """Waypoints in driving order; none where there is nowhere to go.

    With `used_estimates`, some legs that are not driven were only estimated. `team` then rests on
    estimates, while `lower_bound` and `optimal` count each such leg as a straight line.
    """

    waypoints: tuple[Waypoint, ...] = ()
    length: float = 0.0
    subtour_lengths: tuple[float, ...] = ()
    way_home: float = 0.0  # From the last waypoint, in a tour that does not return.
    skipped: tuple[SkippedTask, ...] = ()
    team: dict[str, float] = field(default_factory=dict)
    winner: str = ""
    optimal: bool = False
    lower_bound: float = 0.0
    used_estimates: bool = False
    planner_queries: int = 0
    finish_time: float = field(default=0.0, compare=False)  # Seconds until the last arrival.
    robot: str = field(default="", repr=False)  # In a fleet.


@dataclass(frozen=True, kw_only=True)
class FleetPlan:
    """A tour for each robot, in the mission's order. One with nothing to do has no waypoints."""

    tours: tuple[Tour, ...] = ()
    skipped: tuple[SkippedTask, ...] = ()
    warnings: tuple[str, ...] = ()
    planner_queries: int = 0

    @property
    def length(self) -> float:
        return sum(tour.length for tour in self.tours)

    @property
    def finish_time(self) -> float:
        return max((tour.finish_time for tour in self.tours), default=0.0)
