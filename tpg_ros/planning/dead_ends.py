"""Find the poses that a car-like robot cannot enter or leave, and try them at other headings."""

from __future__ import annotations

from tpg_ros.mission import Pose
from tpg_ros.planning.survey import Survey
from tpg_ros.trips import Blame, Leg

_START, _GOAL = 0, 1
_BLAMED_END = {Blame.START: _START, Blame.GOAL: _GOAL}
_FAILURES_BELIEVED = 2  # For a robot that needs room, the fault is then at the pose itself.


class DeadEnds:
    """A failed leg is put down to the end at which no leg has yet succeeded.

    That pose takes its next heading. With none left it is cut off, if the planner's answers show a
    robot that needs room to turn; for any other robot, `Reachability` has the last word.
    """

    def __init__(self, survey: Survey, home: Pose) -> None:
        self._survey = survey
        self._home = home
        self._settled: set[tuple[Pose, int]] = set()

    def investigate(self) -> None:
        while self._survey.headings and (suspects := self._suspects()):
            self._settle(*suspects[0])

    def _suspects(self) -> list[tuple[Pose, int]]:
        """Home comes last, and starts before goals: a search from a dead end fails quickly."""
        survey = self._survey
        suspects = [
            (leg[end], end)
            for leg, trip in survey.answers.items()
            for end in (_START, _GOAL)
            if not trip.found
            and _BLAMED_END.get(trip.blame, end) == end
            and (leg[end] == self._home or not any(pose in survey.cut_off for pose in leg))
            and not survey.looks_isolated(leg[1])
            and not survey.has_served(leg[end], end)
            and (leg[end], end) not in self._settled
        ]
        return sorted(suspects, key=lambda suspect: (suspect[0] == self._home, suspect[1]))

    def _settle(self, pose: Pose, end: int) -> None:
        survey = self._survey
        if not self._fails(pose, end, times=1):
            return
        while survey.turn(pose):
            if pose == self._home:  # It may have been to blame for the others.
                self._settled.clear()
                for other in list(survey.cut_off):
                    survey.give_another_chance(other)
            # Leave a walled-in place first: each try to reach it costs a whole search.
            if not (survey.looks_isolated(pose) and self._fails(pose, end, times=1)):
                return
        self._settled.add((pose, end))
        if pose == self._home:
            return
        if survey.turns() is not None and self._fails(pose, end, times=_FAILURES_BELIEVED):
            cause = survey.answers[self._failures(pose, end)[-1]].failure
            way = "out of" if end == _START else "into"
            heading = "any heading tried" if pose.yaw is None else "its heading"
            survey.cut_off[pose] = f"there is no way {way} {pose} at {heading} ({cause})"

    def _fails(self, pose: Pose, end: int, times: int) -> bool:
        """Try it with its nearest sound partners, until so many have failed or none is left."""
        survey = self._survey
        sound = {leg[1 - end] for leg, trip in survey.answers.items() if trip.found} - {pose}
        legs = [(pose, p) if end == _START else (p, pose) for p in survey.poses if p in sound]
        for leg in sorted(legs, key=survey.estimate):
            failures = self._failures(pose, end)
            is_blamed = any(_BLAMED_END.get(survey.answers[f].blame) == end for f in failures)
            if is_blamed or sum(failure[1 - end] in sound for failure in failures) >= times:
                break
            if not survey.knows(leg) and survey.trip(leg).found:
                return False
        return True

    def _failures(self, pose: Pose, end: int) -> list[Leg]:
        answers = self._survey.answers.items()
        return [leg for leg, trip in answers if leg[end] == pose and not trip.found]
