"""What a scenario file says."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tpg_ros.execution import State
from tpg_ros.files.tree import Node
from tpg_ros.mission import Location, Mission, Pose


@dataclass(frozen=True)
class Box:
    """An obstacle that the map does not have, square to the map's axes."""

    place: Location
    size: float = 0.4

    def __str__(self) -> str:
        return f"a box of {self.size:g} m at {self.place}"

    def gap_to(self, x: float, y: float) -> float:
        outside = (abs(x - self.place.x) - self.size / 2, abs(y - self.place.y) - self.size / 2)
        return math.hypot(*(max(0.0, metres) for metres in outside))


@dataclass(frozen=True)
class Removal:
    box: Box

    def __str__(self) -> str:
        return f"the removal of the box at {self.box.place}"


@dataclass(frozen=True)
class Pause:
    seconds: float  # Real ones, since the simulator's stand still.

    def __str__(self) -> str:
        return f"a pause of {self.seconds:g} s"


@dataclass(frozen=True, eq=False)
class Event:
    """It happens once, `after` seconds from when the executor is first in `state` at `place`."""

    what: Box | Removal | Pause
    state: State | None = None  # None counts from the goal.
    place: Location | None = None
    after: float = 0.0


@dataclass(frozen=True)
class Battery:
    range: float  # Metres that it really lasts from full.
    charge: float = 1.0
    charge_time: float = 10.0  # Seconds from empty to full.


class Bounds(NamedTuple):
    least: float
    most: float

    def __str__(self) -> str:
        return f"{self.least:g}" if self.least == self.most else f"{self.least:g} to {self.most:g}"


@dataclass(frozen=True)
class Expected:
    tolerance: float = 0.5  # Metres between a stop and where the robot truly is.
    failed: Mapping[str, str] = field(default_factory=dict)  # Each other task is completed.
    returned: Sequence[str] = ()
    figures: Mapping[str, Bounds] = field(default_factory=dict)  # By the names in trace.FIGURES.


@dataclass(frozen=True)
class Scenario:
    name: str
    mission: Mission
    simulation: Mapping[str, str] = field(default_factory=dict)  # Launch arguments.
    # The nodes' parameters, by role. Only the runner knows their types.
    parameters: Mapping[str, Node] = field(default_factory=dict)
    battery: Battery | None = None
    events: Sequence[Event] = ()
    expected: Expected = field(default_factory=Expected)
    timeout: float = 600.0

    @property
    def spawn(self) -> Pose:
        x, y, yaw = self.mission.origin.pose
        return Pose(x, y, yaw or 0.0)

    @property
    def has_handler(self) -> bool:
        executor = self.parameters.get("executor")
        pairs = executor.pairs("executor") if executor else []
        return any(key.value == "handler_action" for key, _ in pairs)

    @property
    def charging_places(self) -> list[Location]:
        limits = self.mission.limits
        return [self.mission.home] * limits.home_charges + [c.location for c in limits.chargers]
