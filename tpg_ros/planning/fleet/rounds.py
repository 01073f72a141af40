"""Confirm a fleet's legs. All its robots share one survey, and so ask for no leg twice."""

from __future__ import annotations

import dataclasses
import functools

from tpg_ros.errors import StrandedError
from tpg_ros.mission import Task
from tpg_ros.planning.asking import Asking
from tpg_ros.planning.explain import Explainer, errand
from tpg_ros.planning.fleet.assembly import assemble_fleet, soonest_first
from tpg_ros.planning.fleet.itinerary import FleetItinerary
from tpg_ros.planning.leg_table import LegTable, legs_between
from tpg_ros.planning.tour import FleetPlan
from tpg_ros.trips import Leg


class FleetRounds(Asking[FleetPlan]):
    @functools.cached_property
    def _beelines(self) -> LegTable:
        return self._survey.beelines()

    def _errand(self, task: Task, itinerary: FleetItinerary) -> list[Leg]:
        """That of the robot that could be there first."""
        robots = soonest_first(itinerary, task, self._beelines)
        if not robots:
            return []
        alone = self._mission.alone[robots[0]]
        return [*legs_between(errand(alone, task)), (alone.origin.pose, task.first_location.pose)]

    def _evidence(self, itinerary: FleetItinerary | None) -> list[Leg]:
        """Neither a task nor a robot is left out on an estimate's word."""
        legs = [
            (alone.origin.pose, alone.home.pose)
            for robot, alone in enumerate(self._mission.alone)
            if itinerary is None or robot not in itinerary.routes
        ]
        if itinerary:
            legs += itinerary.legs
            legs += [leg for task in itinerary.skipped for leg in self._errand(task, itinerary)]
        return list(dict.fromkeys(legs))

    def _stranded(self, table: LegTable) -> StrandedError:
        return Explainer(self._mission.alone[0], table, self._failure_of).stranded()

    def _result(self, best: FleetItinerary, table: LegTable) -> FleetPlan:
        survey = self._survey
        plan = assemble_fleet(best, table, self._failure_of, survey.answers, survey.posed)
        tours = (dataclasses.replace(tour, used_estimates=True) for tour in plan.tours)
        queries = self._monitor.planner_queries
        return dataclasses.replace(plan, tours=tuple(tours), planner_queries=queries)

    def _failure_of(self, leg: Leg) -> str:
        return self._survey.trip(leg).failure
