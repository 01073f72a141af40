"""The two interfaces through which planning learns how long trips are."""

from __future__ import annotations

import enum
import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from tpg_ros.mission import Pose
from tpg_ros.trips.monitor import Monitor

Leg = tuple[Pose, Pose]
Points = NDArray[np.float64]
Delays = Callable[[float], NDArray[np.float64]]

GOAL_TOLERANCE = 0.25  # Metres; the default xy_goal_tolerance of Nav2's controller.

_PATH_SPACING = 0.25
_BEND = math.radians(3)
_HEADING_BASELINE = 0.4  # The last steps of a grid path point anywhere, so look further back.


class Blame(enum.Enum):
    """Which end of a failed trip is itself at fault, if the source can tell."""

    NEITHER = enum.auto()
    START = enum.auto()
    GOAL = enum.auto()


@dataclass(frozen=True, eq=False)
class Trip:
    """One leg's length and a thinned copy of its path. With no path the length is infinite."""

    length: float
    path: Points = field(default_factory=lambda: np.empty((0, 2)))
    failure: str = ""
    blame: Blame = Blame.NEITHER
    nodes: Points = field(default_factory=lambda: np.empty((0, 2)))  # On a route graph.

    @classmethod
    def along(cls, points: Points) -> Trip:
        """Measure a path of x, y rows."""
        driven = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
        keep = np.diff(driven // _PATH_SPACING, prepend=-1) > 0
        keep[-1] = True
        return cls(float(driven[-1]), points[keep])

    @classmethod
    def failed(cls, cause: str, blame: Blame = Blame.NEITHER) -> Trip:
        return cls(math.inf, failure=cause, blame=blame)

    @property
    def found(self) -> bool:
        return math.isfinite(self.length)

    @property
    def arrival_heading(self) -> float | None:
        """The direction of travel at the end, or None if the robot hardly moves."""
        if len(self.path) < 2:
            return None
        offsets = self.path[-1] - self.path
        distances = np.hypot(*offsets.T)
        far_enough = np.flatnonzero(distances >= _HEADING_BASELINE)
        index = far_enough[-1] if len(far_enough) else 0
        return math.atan2(offsets[index, 1], offsets[index, 0]) if distances[index] > 1e-3 else None


class TripSource(Protocol):
    """Knows all trips at once and cheaply. Its lengths are final, or estimates for a planner.

    One with speed limits has a true attribute `has_limits`. Its `delays(poses, speed)` is then a
    matrix of the seconds that they add, and `delay_of(trip, speed)` the same for one trip.
    """

    def lengths(self, poses: Sequence[Pose], monitor: Monitor) -> NDArray[np.float64]:
        """Return a new matrix of metres from each pose (row) to each other; inf for no path."""

    def trips(self, legs: Sequence[Leg]) -> list[Trip]:
        """Return the path of each leg, or why it has none."""


def delays_of(source: Any, poses: Sequence[Pose]) -> Delays | None:
    has_limits = getattr(source, "has_limits", False)
    return functools.partial(source.delays, poses) if has_limits else None


def corners(nodes: Points) -> tuple[Pose, ...]:
    """The ends of a route and the nodes at which it bends, each facing the way on from there."""
    poses = [Pose(x, y) for x, y in nodes.tolist()]
    kept: list[Pose] = []
    for pose, following in zip(poses, [*poses[1:], None], strict=False):
        before = kept[-1].yaw if kept else None
        yaw = pose.bearing_to(following) if following else before
        is_straight = following and before is not None and yaw is not None
        if not (is_straight and abs(math.remainder((yaw or 0) - (before or 0), math.tau)) < _BEND):
            kept.append(pose._replace(yaw=yaw))
    return tuple(kept)


class PathPlanner(Protocol):
    """Knows the true trips, but answers slowly and one at a time, as Nav2 does.

    One whose lengths depend on headings says so with a true attribute `minds_headings`. It is then
    asked with a yaw at both ends of every leg, and the tour publishes those very poses.
    """

    @property
    def name(self) -> str:
        """Keeps this planner's answers apart from another's in the cache."""

    @property
    def tolerance(self) -> float:
        """Metres by which each end of a path may miss its pose."""

    def trip(self, start: Pose, goal: Pose, monitor: Monitor) -> Trip:
        """Plan one leg, and count each query in `monitor.planner_queries`.

        No path is a failed `Trip`. No answer is a `TripSourceError`.
        """
