"""Tell a leg that fails one way from a place that is cut off, in a few queries."""

from __future__ import annotations

from collections.abc import Iterable

from tpg_ros.mission import Pose
from tpg_ros.planning.survey import Survey
from tpg_ros.trips import Blame, Leg

_NEIGHBOURS_TRIED = 2


class Reachability:
    """Marks poses as cut off in a survey.

    A place that any path joins to home, in either direction, is merely awkward: planning goes on
    to try its other legs. It is cut off once the planner blames the place itself, finds no path
    either way between it and home or its nearest joined neighbours, or fails a few times to reach
    a place that the map has walled in too.
    """

    def __init__(self, survey: Survey, home: Pose, start: Pose, bases: Iterable[Pose] = ()) -> None:
        """`bases` are the homes and starts of a fleet. Each counts as joined to home."""
        from scipy.cluster.hierarchy import DisjointSet  # Slow to load, and the node need not wait.

        self._survey = survey
        self._home = home
        self._start = start
        self._groups = DisjointSet(survey.poses)
        self._bases = set(bases)
        for base in self._bases:
            self._groups.merge(home, base)

    def investigate(self) -> None:
        """Settle every pose at which a leg has failed."""
        survey = self._survey
        for leg, trip in survey.answers.items():
            if trip.found:
                self._groups.merge(*leg)
        failures = [leg for leg, trip in survey.answers.items() if not trip.found]
        for leg in failures:
            self._believe_blame(leg)
        suspects = list(dict.fromkeys(pose for leg in failures for pose in leg))
        for pose in suspects:
            self._probe(pose, self._home)
        for pose in suspects:
            if self._in_doubt(pose):
                for neighbour in self._joined_neighbours(pose):
                    self._probe(pose, neighbour)
        for pose in suspects:
            if self._in_doubt(pose):
                self._cut_off_with_its_group(pose)

    def _in_doubt(self, pose: Pose) -> bool:
        return pose not in self._survey.cut_off and not self._groups.connected(pose, self._home)

    def _probe(self, pose: Pose, partner: Pose) -> None:
        for leg in ((partner, pose), (pose, partner)):
            would_dig = leg[0] == pose != self._start and self._survey.is_in_a_wall(pose)
            if would_dig or not self._in_doubt(pose):
                return
            if self._survey.trip(leg).found:
                self._groups.merge(*leg)
            else:
                self._believe_blame(leg)

    def _believe_blame(self, leg: Leg) -> None:
        trip = self._survey.trip(leg)
        if trip.blame is Blame.NEITHER and not self._map_and_planner_agree_on(leg[1]):
            return
        role = 0 if trip.blame is Blame.START else 1
        pose, partner = leg[role], leg[1 - role]
        # A path can also end short because it began in a closed room, or by a quirk of one leg.
        has_served = self._survey.has_served(pose, role)
        needed_in_role = role == 0 or pose != self._start or pose == self._home
        is_to_blame = needed_in_role and not has_served and pose not in self._bases
        if self._groups.connected(partner, self._home) and is_to_blame:
            self._survey.cut_off.setdefault(pose, trip.failure)

    def _map_and_planner_agree_on(self, goal: Pose) -> bool:
        """A planner frees its start cell, so it may find ways out of a place with none in."""
        survey = self._survey
        if not survey.looks_isolated(goal):
            return False
        failed_ways_in = sum(leg[1] == goal and not t.found for leg, t in survey.answers.items())
        return failed_ways_in > _NEIGHBOURS_TRIED

    def _joined_neighbours(self, pose: Pose) -> list[Pose]:
        survey = self._survey
        joined = [p for p in self._group(self._home) if p != self._home and p not in survey.cut_off]

        def preference(other: Pose) -> tuple[int, float]:
            unasked = sum(not survey.knows(leg) for leg in ((pose, other), (other, pose)))
            return unasked, survey.estimate((other, pose))

        return sorted(joined, key=preference)[:_NEIGHBOURS_TRIED]

    def _cut_off_with_its_group(self, pose: Pose) -> None:
        cause = self._survey.trip((self._home, pose)).failure
        for member in self._group(pose):
            self._survey.cut_off.setdefault(member, cause)

    def _group(self, pose: Pose) -> list[Pose]:
        return [other for other in self._survey.poses if self._groups.connected(other, pose)]
