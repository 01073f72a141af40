"""Solve, confirm the chosen legs, and solve again, until the tour needs no more answers."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterable, Iterator
from typing import Any

from tpg_ros.mission import Mission, Task
from tpg_ros.planning.assembly import assemble
from tpg_ros.planning.explain import Explainer, errand
from tpg_ros.planning.itinerary import Itinerary, order_stops
from tpg_ros.planning.leg_table import LegTable, legs_between
from tpg_ros.planning.reachability import Reachability
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.survey import Survey
from tpg_ros.planning.tour import SkippedTask, Tour
from tpg_ros.solver import TOLERANCE
from tpg_ros.trips import Leg, Monitor

_GOOD_ENOUGH = 0.003  # A confirmed tour this near to the predicted best ends the asking.
_RESOLVE_SHARE = 0.1  # Of the time limit, for each solve after the first.
_SALVAGE_SECONDS = 0.05


class Rounds:
    """One request's rounds. They end, since each asks for a leg that was unknown."""

    def __init__(
        self, mission: Mission, survey: Survey, settings: Settings, monitor: Monitor
    ) -> None:
        self._mission = mission
        self._survey = survey
        self._settings = settings
        self._monitor = monitor
        self._reachability = Reachability(survey, mission.home.pose, mission.origin.pose)
        self._first: Itinerary | None = None
        self._latest: Itinerary | None = None
        self._best: Itinerary | None = None  # Confirmed, and within every limit.

    def run(self) -> Tour:
        if self._settings.full_matrix:
            self._ask(list(dict.fromkeys(self._usable_legs())))
        else:
            self._reachability.investigate()  # The cache may hold failures.
        while True:
            table = self._survey.predicted()
            latest = self._solve(table)
            self._keep_if_best(latest)
            if latest and self._best and not latest.beats(self._best, table, by=_GOOD_ENOUGH):
                return self._tour(self._best, table)
            unknown = [leg for leg in self._evidence(latest) if not self._survey.knows(leg)]
            if not unknown:
                raise self._explainer(table).stranded()
            self._ask(unknown)
            self._keep_if_best(latest)
            self._reachability.investigate()

    def salvage(self) -> Tour | None:
        """The best confirmed tour or, failing one, as much as the confirmed legs can serve."""
        best, self._latest = self._best, None
        if best is None:
            settings = dataclasses.replace(self._settings, time_limit=_SALVAGE_SECONDS)
            best = order_stops(self._mission, self._survey.confirmed(), settings, Monitor())
        if best is None or len(best.skipped) == len(self._mission.tasks):
            return None
        tour = self._tour(best, self._survey.predicted())
        late = "the deadline passed before its legs were confirmed"
        skipped = tuple(
            entry if self._knows(self._errand(task)) else SkippedTask(task.id, "deadline", late)
            for entry, task in zip(tour.skipped, best.skipped, strict=True)
        )
        return dataclasses.replace(tour, skipped=skipped)

    def _solve(self, table: LegTable) -> Itinerary | None:
        settings = self._settings
        if self._first is not None:
            self._monitor.check()
            share = settings.time_limit * _RESOLVE_SHARE
            settings = dataclasses.replace(settings, time_limit=share)
        self._monitor.report("solving")
        self._latest = order_stops(self._mission, table, settings, self._monitor, self._latest)
        self._first = self._first or self._latest
        return self._latest

    def _ask(self, legs: list[Leg]) -> None:
        for done, leg in enumerate(legs):
            self._monitor.report("confirming", done, len(legs))
            self._survey.trip(leg)

    def _knows(self, legs: Iterable[Leg]) -> bool:
        return all(self._survey.knows(leg) for leg in legs)

    def _errand(self, task: Task) -> list[Leg]:
        return legs_between(errand(self._mission, task))

    def _evidence(self, itinerary: Itinerary | None) -> list[Leg]:
        """The legs that an outcome rests on. No task is skipped on an estimate's word."""
        mission = self._mission
        way_home = (mission.origin.pose, mission.home.pose)
        legs = [way_home] if itinerary is None else legs_between(itinerary.stops)
        for task in itinerary.skipped if itinerary else ():
            legs += self._errand(task)
        if held := mission.held_task:
            legs += [(mission.origin.pose, held.goal.pose), (held.goal.pose, mission.home.pose)]
            if itinerary and held in itinerary.skipped:
                legs.append(way_home)
        return list(dict.fromkeys(legs))

    def _usable_legs(self) -> Iterator[Leg]:
        """Every leg that some tour of the mission could drive."""
        mission = self._mission
        sources = [mission.home.pose, *(task.first_location.pose for task in mission.tasks)]
        goals = [mission.home.pose, *(task.goal.pose for task in mission.tasks)]
        yield from ((mission.origin.pose, source) for source in sources)
        for i, j in itertools.product(range(len(goals)), repeat=2):
            yield (sources[i], goals[i]) if i == j else (goals[i], sources[j])

    def _keep_if_best(self, itinerary: Itinerary | None) -> None:
        if itinerary is None or not self._knows(self._evidence(itinerary)):
            return
        table = self._survey.confirmed()
        if itinerary.fits(table) and not (self._best and self._best.beats(itinerary, table)):
            self._best = itinerary
            self._monitor.best_length = itinerary.length(table)

    def _explainer(self, table: LegTable) -> Explainer:
        return Explainer(self._mission, table, lambda leg: self._survey.trip(leg).failure)

    def _tour(self, best: Itinerary, table: LegTable) -> Tour:
        tour = assemble(best, self._explainer(table), self._survey.answers)
        changes: dict[str, Any] = {"planner_queries": self._monitor.planner_queries}
        if best is not self._latest or not self._knows(self._usable_legs()):
            bound = min(tour.length, best.lower_bound(self._survey.at_least()))
            optimal = bound >= tour.length - TOLERANCE and not tour.skipped
            changes |= {"used_estimates": True, "lower_bound": bound, "optimal": optimal}
        if self._first and len(self._first.solution.team) > len(tour.team):
            first = self._first.solution  # The short later solves may not have run every rule.
            opening = self._first.formulation.opening_length(table)
            team = {rule: opening + length for rule, length in first.team.items()}
            changes |= {"team": team, "winner": first.winner}
        return dataclasses.replace(tour, **changes)
