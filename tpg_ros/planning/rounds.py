"""Confirm the legs of one robot's tour."""

from __future__ import annotations

import dataclasses
from typing import Any

from tpg_ros.errors import StrandedError
from tpg_ros.mission import Task
from tpg_ros.planning.asking import Asking
from tpg_ros.planning.assembly import assemble, only_length_counts
from tpg_ros.planning.engines import AnyItinerary
from tpg_ros.planning.explain import Explainer, errand
from tpg_ros.planning.leg_table import LegTable, legs_between
from tpg_ros.planning.tour import Tour
from tpg_ros.solver import TOLERANCE
from tpg_ros.trips import Blame, Leg


class Rounds(Asking[Tour]):
    def _errand(self, task: Task, itinerary: AnyItinerary | None) -> list[Leg]:
        mission = self._mission
        straight_there = [(mission.origin.pose, task.first_location.pose)] * mission.is_shift
        return legs_between(errand(mission, task)) + straight_there

    def _evidence(self, itinerary: AnyItinerary | None) -> list[Leg]:
        """No task is skipped on an estimate's word."""
        mission = self._mission
        way_home = (mission.origin.pose, mission.home.pose)
        legs = [way_home] if itinerary is None else legs_between(itinerary.stops)
        for task in itinerary.skipped if itinerary else ():
            legs += self._errand(task, itinerary)
        if held := mission.held_task:
            legs += [(mission.origin.pose, held.goal.pose), (held.goal.pose, mission.home.pose)]
            if itinerary and held in itinerary.skipped:
                legs.append(way_home)
        return list(dict.fromkeys(legs))

    def _stranded(self, table: LegTable) -> StrandedError:
        return self._explainer(table).stranded()

    def _explainer(self, table: LegTable) -> Explainer:
        survey, origin = self._survey, self._mission.origin.pose
        blames = {trip.blame for leg, trip in survey.answers.items() if leg[0] == origin}
        is_blocked = Blame.START in blames and not survey.has_served(origin, 0)
        return Explainer(self._mission, table, lambda leg: survey.trip(leg).failure, is_blocked)

    def _result(self, best: AnyItinerary, table: LegTable) -> Tour:
        survey = self._survey
        tour = assemble(best, self._explainer(table), survey.answers, survey.posed)
        changes: dict[str, Any] = {"planner_queries": self._monitor.planner_queries}
        used_estimates = best is not self._latest or not self._knows(self._usable_legs())
        # Other headings than those chosen might give a shorter tour.
        chose_headings = any(survey.posed(pose) != pose for pose in survey.poses)
        if used_estimates or chose_headings:
            at_least = survey.beelines() if chose_headings else survey.at_least()
            bound = min(tour.length, best.lower_bound(at_least))
            optimal = bound >= tour.length - TOLERANCE and only_length_counts(self._mission, tour)
            changes |= {"used_estimates": used_estimates, "lower_bound": bound, "optimal": optimal}
        if self._first and len(self._first.solution.team) > len(tour.team):
            first = self._first  # The short later solves may not have run every rule.
            changes |= {"team": first.team(table), "winner": first.solution.winner}
        return dataclasses.replace(tour, **changes)
