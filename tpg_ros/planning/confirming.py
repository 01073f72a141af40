"""Plan on estimates, and ask a slow planner only for the legs that the robot will drive."""

from __future__ import annotations

import dataclasses
from collections import OrderedDict
from dataclasses import dataclass
from typing import Any

from tpg_ros.errors import DeadlineError, RobotDrivingError
from tpg_ros.mission import Mission
from tpg_ros.planning.asking import Asking, Result
from tpg_ros.planning.fleet.rounds import FleetRounds
from tpg_ros.planning.leg_table import poses_of
from tpg_ros.planning.plan import as_fleet, for_one_robot
from tpg_ros.planning.rounds import Rounds
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.survey import Survey
from tpg_ros.planning.tour import FleetPlan, Tour
from tpg_ros.trips import Leg, Monitor, PathPlanner, Trip, TripCache, TripSource

_REMEMBERED_TOURS = 8


@dataclass(frozen=True)
class _Memory:
    tour: Any  # Or a fleet's plan.
    answers: dict[Leg, Trip]


class ConfirmingPlanner:
    """Plans tours whose every leg has the path planner's own length."""

    def __init__(self, planner: PathPlanner, cache: TripCache | None = None) -> None:
        self.planner = planner
        self.cache = TripCache() if cache is None else cache
        # A timed search need not find the same tour twice, and a new one would cost new queries.
        self._memories: OrderedDict[tuple[Mission, Settings], _Memory] = OrderedDict()

    def plan_tour(
        self,
        mission: Mission,
        estimator: TripSource,
        settings: Settings | None = None,
        monitor: Monitor | None = None,
    ) -> Tour:
        """Like `plan_tour`. At the monitor's deadline this returns the best confirmed tour."""
        return self._plan(Rounds, for_one_robot(mission), estimator, settings, monitor)

    def plan_fleet(
        self,
        mission: Mission,
        estimator: TripSource,
        settings: Settings | None = None,
        monitor: Monitor | None = None,
    ) -> FleetPlan:
        """The same for `plan_fleet`. The path planner answers for every robot."""
        return self._plan(FleetRounds, as_fleet(mission), estimator, settings, monitor)

    def _plan(
        self,
        kind: type[Asking[Result]],
        mission: Mission,
        estimator: TripSource,
        settings: Settings | None,
        monitor: Monitor | None,
    ) -> Result:
        settings, monitor = settings or Settings(), monitor or Monitor()
        memory = self._memories.get((mission, settings))
        if memory is not None and self._still_holds(memory):
            return dataclasses.replace(memory.tour, planner_queries=monitor.planner_queries)
        survey = Survey(poses_of(mission), estimator, self.planner, self.cache, monitor)
        rounds = kind(mission, survey, settings, monitor)
        try:
            tour = rounds.run()
        except DeadlineError as error:
            cause = str(error) if isinstance(error, RobotDrivingError) else ""
            if (salvaged := rounds.salvage(cause)) is None:
                raise
            return salvaged
        self._memories[mission, settings] = _Memory(tour, survey.as_asked())
        if len(self._memories) > _REMEMBERED_TOURS:
            self._memories.popitem(last=False)
        return tour

    def _still_holds(self, memory: _Memory) -> bool:
        return self.cache.among(self.planner.name, memory.answers.__contains__) == memory.answers
