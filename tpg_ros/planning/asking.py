"""Solve, confirm the chosen legs, and solve again, until the tour needs no more answers."""

from __future__ import annotations

import abc
import dataclasses
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Generic, TypeVar

from tpg_ros.errors import StrandedError
from tpg_ros.mission import Mission, Task
from tpg_ros.planning.dead_ends import DeadEnds
from tpg_ros.planning.engines import beats, find_itinerary
from tpg_ros.planning.fleet.itinerary import share_tasks
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.planning.reachability import Reachability
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.stop import stops_of
from tpg_ros.planning.survey import Survey
from tpg_ros.planning.tour import FleetPlan, SkippedTask, Tour
from tpg_ros.trips import Leg, Monitor

_GOOD_ENOUGH = 0.003  # A confirmed tour this near to the predicted best ends the asking.
_RESOLVE_SHARE = 0.1  # Of the time limit, for each solve after the first.
_SALVAGE_SECONDS = 0.05
_PILOT_LEGS = 8  # Enough to learn how the robot turns, before the rest of a tour is asked for.

# Before a task is skipped, detours are tried. In a small mission that is every one that could fit.
_SMALL_MISSION = 9  # Tasks, whose full matrix is about 100 legs.
_DETOUR_QUERIES = 40  # In a larger one, for detours that would fit at this share of their estimate.
_DETOUR_SHARE = 0.9

Result = TypeVar("Result", Tour, FleetPlan)


class Asking(abc.ABC, Generic[Result]):
    """One request's rounds. They end, since each asks for a leg that was unknown."""

    def __init__(
        self, mission: Mission, survey: Survey, settings: Settings, monitor: Monitor
    ) -> None:
        self._mission: Mission = mission
        self._survey = survey
        self._settings = settings
        self._monitor = monitor
        first = (*mission.alone, mission)[0]
        bases = (place.pose for one in mission.alone for place in (one.home, one.origin))
        self._reachability = Reachability(survey, first.home.pose, first.origin.pose, bases)
        self._dead_ends = DeadEnds(survey, first.home.pose)
        self._engine: Callable[..., Any] = share_tasks if mission.robots else find_itinerary
        self._detour_queries = 0
        self._first: Any = None
        self._latest: Any = None
        self._best: Any = None  # Confirmed, and within every limit.

    def run(self) -> Result:
        survey = self._survey
        if self._settings.full_matrix:
            self._ask_everything()
        else:
            self._investigate()  # The cache may hold failures.
        while True:
            table = survey.predicted()
            latest = self._solve(table)
            survey.choose_headings(self._evidence(latest))
            self._keep_if_best(latest)
            best, unknown = self._best, self._unknown(self._evidence(latest))
            if latest and best and not beats(latest, best, table, by=_GOOD_ENOUGH):
                unknown = []
            elif latest and not unknown:  # Its headings led to answers in the cache.
                continue
            if unknown and survey.headings and len(survey.answers) < _PILOT_LEGS:
                unknown = unknown[:_PILOT_LEGS]
            if unknown:
                self._ask(unknown)
                self._keep_if_best(latest)
            elif not self._try_detour():
                if best is None:
                    raise self._stranded(table)
                return self._result(best, table)
            self._investigate()

    def salvage(self, cause: str = "") -> Result | None:
        """The best confirmed tour or, failing one, as much as the confirmed legs can serve."""
        best, self._latest = self._best, None
        if best is None:
            settings = dataclasses.replace(self._settings, time_limit=_SALVAGE_SECONDS)
            best = self._engine(self._mission, self._survey.confirmed(), settings, Monitor())
        if best is None or len(best.skipped) == len(self._mission.tasks):
            return None
        tour = self._result(best, self._survey.predicted())
        late = cause or "the deadline passed before its legs were confirmed"
        skipped = tuple(
            entry
            if self._knows(self._errand(task, best))
            else SkippedTask(task.id, "deadline", late)
            for entry, task in zip(tour.skipped, best.skipped, strict=True)
        )
        return dataclasses.replace(tour, skipped=skipped)

    def _ask_everything(self) -> None:
        if self._survey.headings and any(pose.yaw is None for pose in self._survey.poses):
            self._survey.choose_headings(self._evidence(self._solve(self._survey.predicted())))
            self._first = None  # That order served only to choose the headings.
        while unknown := self._unknown(self._usable_legs()):
            self._ask(unknown)
            self._dead_ends.investigate()

    def _investigate(self) -> None:
        self._dead_ends.investigate()
        self._reachability.investigate()
        if self._best and not self._knows(self._evidence(self._best)):  # A pose has turned.
            self._best = None

    def _solve(self, table: LegTable) -> Any:
        self._latest = self._order(table)
        self._first = self._first or self._latest
        return self._latest

    def _order(self, table: LegTable) -> Any:
        settings = self._settings
        if self._first is not None:
            self._monitor.check()
            share = settings.time_limit * _RESOLVE_SHARE
            settings = dataclasses.replace(settings, time_limit=share)
        self._monitor.report("solving")
        return self._engine(self._mission, table, settings, self._monitor, self._latest)

    def _try_detour(self) -> bool:
        """Ask for legs that might serve a skipped task. Return whether anything was learnt."""
        best, is_small = self._best, len(self._mission.tasks) <= _SMALL_MISSION
        is_spent = not is_small and self._detour_queries >= _DETOUR_QUERIES
        if (best and not best.skipped) or is_spent or self._knows(self._usable_legs()):
            return False
        hope = self._order(self._survey.at_least(0.0 if is_small else _DETOUR_SHARE))
        if hope is None or (best and len(hope.skipped) >= len(best.skipped)):
            return False
        self._survey.choose_headings(self._evidence(hope))
        unknown = self._unknown(self._evidence(hope))
        wanted = [stop for task in (best.skipped if best else ()) for stop in stops_of(task)]
        poses = {stop.location.pose for stop in wanted}
        legs = [leg for leg in unknown if poses.intersection(leg)] or unknown
        self._ask(legs)
        self._detour_queries += max(1, len(legs))
        self._keep_if_best(hope)
        return True

    def _ask(self, legs: list[Leg]) -> None:
        survey, walled_in = self._survey, set()
        for done, leg in enumerate(legs):
            self._monitor.report("confirming", done, len(legs))
            if (
                leg[0] not in walled_in
                and not survey.trip(leg).found
                and survey.is_in_a_wall(leg[1])
            ):
                walled_in.add(leg[1])

    def _knows(self, legs: Iterable[Leg]) -> bool:
        return all(self._survey.knows(leg) for leg in legs)

    def _unknown(self, legs: Iterable[Leg]) -> list[Leg]:
        return [leg for leg in dict.fromkeys(legs) if not self._survey.knows(leg)]

    def _usable_legs(self) -> Iterator[Leg]:
        """Every leg that some tour of the mission could drive."""
        mission: Mission = self._mission
        if mission.is_shift or self._survey.has_delays:
            yield from itertools.product(self._survey.poses, repeat=2)
            return
        sources = [mission.home.pose, *(task.first_location.pose for task in mission.tasks)]
        goals = [mission.home.pose, *(task.goal.pose for task in mission.tasks)]
        yield from ((mission.origin.pose, source) for source in sources)
        for i, j in itertools.product(range(len(goals)), repeat=2):
            yield (sources[i], goals[i]) if i == j else (goals[i], sources[j])

    def _keep_if_best(self, itinerary: Any) -> None:
        if itinerary is None or not self._knows(self._evidence(itinerary)):
            return
        table = self._survey.confirmed()
        if itinerary.fits(table) and not (self._best and beats(self._best, itinerary, table)):
            self._best = itinerary
            self._monitor.best_length = itinerary.length(table)

    @abc.abstractmethod
    def _errand(self, task: Task, itinerary: Any) -> list[Leg]:
        """The legs that show why a task is skipped."""

    @abc.abstractmethod
    def _evidence(self, itinerary: Any) -> list[Leg]:
        """The legs that an outcome rests on."""

    @abc.abstractmethod
    def _stranded(self, table: LegTable) -> StrandedError: ...

    @abc.abstractmethod
    def _result(self, best: Any, table: LegTable) -> Result: ...
