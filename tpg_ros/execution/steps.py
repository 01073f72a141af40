"""What the state machine tells the robot, and what it hears back."""

from __future__ import annotations

import enum
from dataclasses import dataclass

from tpg_ros.errors import TpgError
from tpg_ros.mission import Location, Mission, Task
from tpg_ros.planning import Tour, Waypoint


class State(enum.Enum):
    PLANNING = "planning"
    DRIVING = "driving"
    HANDLING = "handling"
    DOCKING = "docking"
    CHARGING = "charging"
    LOADING = "loading"
    UNDOCKING = "undocking"
    WAITING = "waiting"


@dataclass(frozen=True)
class Step:
    """One thing for the robot to do."""

    state: State
    waypoint: Waypoint  # Where the robot is going, or working.
    tasks: tuple[Task, ...] = ()  # HANDLING: the stop's task. LOADING: all to have on board.
    seconds: float = 0.0  # How long to wait, where there is no handler or battery to wait for.
    returning: bool = False  # HANDLING: the item goes back to its source.
    docked: bool = False  # DOCKING: it is on the dock already. UNDOCKING: it may still be.
    mission: Mission | None = None  # PLANNING.
    level: float | None = None  # CHARGING: the share of the battery to reach, if not all.
    dock_id: str = ""  # DOCKING at a charger.


class Result(enum.Enum):
    DONE = enum.auto()
    FAILED = enum.auto()  # No item has changed hands.
    INTERRUPTED = enum.auto()  # By a pause or a cancel. No item has changed hands.
    UNCERTAIN = enum.auto()  # A handler began, and how it ended is unknown.


@dataclass(frozen=True)
class Outcome:
    result: Result = Result.DONE
    message: str = ""
    tour: Tour | None = None  # Of PLANNING.
    error: TpgError | None = None  # A failure that is not the fault of this leg or task.


@dataclass(frozen=True)
class Observation:
    """What the robot knows of itself. Only differences of the clock and the odometer count."""

    clock: float = 0.0
    odometer: float | None = None
    location: Location | None = None
    charge: float | None = None  # 0 to 1.
    on_charger: bool = False  # By the battery's word, which may be wrong away from the dock.
    charge_number: int = 0  # Counts the battery's readings. With 0, each is taken to be new.
    pose_fault: str = ""  # Why there is no location, where there ought to be one.
    way_home: float | None = None  # Metres from here, if the robot can estimate that.
    way_to_charger: float | None = None  # The same, to the nearest charger besides home.
