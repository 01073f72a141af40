"""What one request knows of its legs: a planner's answers, and estimates of the rest."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from tpg_ros.mission import Pose
from tpg_ros.planning import forecast
from tpg_ros.planning.headings import Headings
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.trips import Leg, Monitor, PathPlanner, StraightTrips, Trip, TripCache, TripSource
from tpg_ros.trips.source import Delays, delays_of


class Survey:
    """Asks the planner at most once for each leg, and not at all for those in the cache.

    Legs are named by the mission's poses. A planner that minds headings is asked with those that
    `headings` has chosen, which the tour then publishes.
    """

    def __init__(
        self,
        poses: Sequence[Pose],
        estimator: TripSource,
        planner: PathPlanner,
        cache: TripCache,
        monitor: Monitor,
    ) -> None:
        self.poses = poses
        self._index = {pose: index for index, pose in enumerate(poses)}
        self._planner = planner
        self._cache = cache
        self._monitor = monitor
        self._straight = StraightTrips().lengths(poses)
        estimates = estimator.lengths(poses, monitor)
        delays = delays_of(estimator, poses)
        self._estimated_delays = delays and functools.cache(delays)
        self._delay_of = functools.cache(getattr(estimator, "delay_of", lambda trip, speed: 0.0))
        self._looks_isolated = np.isfinite(estimates).sum(axis=0) <= 1
        # Only the planner may call a place unreachable.
        self._estimates = np.where(np.isfinite(estimates), estimates, self._straight)
        places = {pose[:2] for pose in poses}
        self._heard = cache.among(planner.name, lambda leg: all(p[:2] in places for p in leg))
        self.headings: Headings | None = None
        if getattr(planner, "minds_headings", False):
            served = (pose for leg, trip in self._heard.items() if trip.found for pose in leg)
            self.headings = Headings(poses, estimator, served)
        self.answers: dict[Leg, Trip] = {}
        self.cut_off: dict[Pose, str] = {}  # Poses with no way in or out, and why.
        self._recall()

    @property
    def has_delays(self) -> bool:
        return self._estimated_delays is not None

    def posed(self, pose: Pose) -> Pose:
        """The pose that the planner is asked about."""
        return self.headings.posed(pose) if self.headings else pose

    def knows(self, leg: Leg) -> bool:
        return self._stands_still(leg) or leg in self.answers or any(p in self.cut_off for p in leg)

    def trip(self, leg: Leg) -> Trip:
        """Return what is known of a leg, asking the planner if nothing is."""
        self.choose_headings([leg])
        if self._stands_still(leg):
            return Trip(0.0)
        if leg not in self.answers:
            for pose in leg:
                if pose in self.cut_off:
                    return Trip.failed(self.cut_off[pose])
            self._monitor.check()
            asked = self.posed(leg[0]), self.posed(leg[1])
            self.answers[leg] = self._heard[asked] = self._planner.trip(*asked, self._monitor)
            self._cache.put(self._planner.name, asked, self.answers[leg])
        return self.answers[leg]

    def choose_headings(self, legs: Iterable[Leg]) -> None:
        if self.headings and self.headings.choose(legs):
            self._recall()

    def turn(self, pose: Pose) -> bool:
        """Try another heading at this pose, if it has one. Its legs are then unknown again."""
        has_turned = self.headings is not None and self.headings.turn(pose)
        self._recall()
        return has_turned

    def give_another_chance(self, pose: Pose) -> None:
        del self.cut_off[pose]
        if self.headings:
            self.headings.reopen(pose)
        self._recall()

    def as_asked(self) -> dict[Leg, Trip]:
        """The answers, by the poses that the cache knows them by."""
        return {(self.posed(a), self.posed(b)): trip for (a, b), trip in self.answers.items()}

    def has_served(self, pose: Pose, end: int) -> bool:
        """Whether the planner has found a leg that begins (0) or ends (1) at this pose."""
        return any(leg[end] == pose and trip.found for leg, trip in self.answers.items())

    def estimate(self, leg: Leg) -> float:
        return float(self._estimates[self._index[leg[0]], self._index[leg[1]]])

    def looks_isolated(self, pose: Pose) -> bool:
        """Whether the estimator finds no way to this pose from any other."""
        return bool(self._looks_isolated[self._index[pose]])

    def is_in_a_wall(self, pose: Pose) -> bool:
        """Whether to ask for no way out before there is one in.

        NavFn frees its start cell in the live costmap, so such queries would dig through the wall.
        """
        return self.headings is None and self.looks_isolated(pose) and not self.has_served(pose, 1)

    def turns(self) -> NDArray[np.float64] | None:
        """What turning adds to each leg, if the answers show that the robot needs room for it."""
        if self.headings is None:
            return None
        waste = forecast.turning([self.posed(pose) for pose in self.poses])
        radius = forecast.turning_radius(self._estimates, waste, self._found())
        return radius * waste if radius else None

    def predicted(self) -> LegTable:
        """The best guess at each leg: its answer, or else its corrected estimate."""
        if (turns := self.turns()) is None:
            return self._table(forecast.scaled(self._estimates, self._found()))
        return self._table(forecast.with_turns(self._estimates, turns, self._found()))

    def confirmed(self) -> LegTable:
        """Only the legs that the planner has found."""
        return self._table(np.full_like(self._straight, math.inf))

    def at_least(self, share_of_estimate: float = 0.0) -> LegTable:
        """The answers, and lengths that no others can undercut or, with a share, hardly will."""
        return self._table(np.maximum(self.beelines().lengths, share_of_estimate * self._estimates))

    def beelines(self) -> LegTable:
        """Lengths that no path can undercut, at any headings: it may miss each end a little."""
        return LegTable(self.poses, np.maximum(0.0, self._straight - 2 * self._planner.tolerance))

    def _recall(self) -> None:
        """Take up the answers that were given for the present headings."""
        named: dict[Pose, list[Pose]] = {}
        for pose in self.poses:
            named.setdefault(self.posed(pose), []).append(pose)
        self.answers = {
            (start, goal): trip
            for asked, trip in self._heard.items()
            for start in named.get(asked[0], ())
            for goal in named.get(asked[1], ())
        }

    def _found(self) -> forecast.Found:
        index = self._index
        return {(index[a], index[b]): t.length for (a, b), t in self.answers.items() if t.found}

    def _table(self, unasked: NDArray[np.float64]) -> LegTable:
        lengths = unasked
        for pose in self.cut_off:
            lengths[self._index[pose], :] = lengths[:, self._index[pose]] = math.inf
        for (start, goal), trip in self.answers.items():
            lengths[self._index[start], self._index[goal]] = trip.length
        for row, column in np.argwhere(self._straight == 0):
            if self._stands_still((self.poses[row], self.poses[column])):
                lengths[row, column] = 0.0
        return LegTable(self.poses, lengths, self._delays())

    def _delays(self) -> Delays | None:
        """Along the planner's own path where it has given one, and else along the estimate."""
        estimated, answers = self._estimated_delays, dict(self.answers)

        def delays(speed: float) -> NDArray[np.float64]:
            assert estimated is not None
            table = estimated(speed).copy()
            for (start, goal), trip in answers.items():
                if trip.found:
                    table[self._index[start], self._index[goal]] = self._delay_of(trip, speed)
            return table

        return delays if estimated else None

    def _stands_still(self, leg: Leg) -> bool:
        """Two headings at one position are a real leg, and a long one for a car-like robot."""
        start, goal = self.posed(leg[0]), self.posed(leg[1])
        return start[:2] == goal[:2] and (start.yaw == goal.yaw or None in (start.yaw, goal.yaw))
