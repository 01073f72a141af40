"""Complete a planning request from the parameters, the site file and the robot's own state."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from tpg_ros.errors import InputError
from tpg_ros.mission import Mission, Remaining, Robot, Site, load_site
from tpg_ros.mission.limits import LIMIT_KEYS, check_amount
from tpg_ros.planning import Settings
from tpg_ros.planning.plan import for_one_robot
from tpg_ros.ros.clients.robot_state import RobotState
from tpg_ros.ros.messages.mission import NOT_GIVEN, MissionReader
from tpg_ros.ros.messages.shift import flat, read_shift
from tpg_ros.ros.parameters import Parameters


@dataclass(frozen=True)
class RequestReader:
    """The request overrides the parameters, which override the site file."""

    parameters: Parameters
    robot: RobotState
    namespace: str = "/"

    def mission(self, request: Any) -> Mission:
        """In the namespace of one of the site's robots, a request that names none is for it."""
        reader = self.locations()
        site, is_shift = reader.site, hasattr(request, "shift")
        if not (is_shift and (request.robots or request.shift.ignore_site)):
            own = [robot for robot in site.robots if robot.is_in(self.namespace)]
            if own or len(site.robots) == 1:
                return self._for_own_robot(reader, (*own, *site.robots)[0], request)
        if is_shift:
            return read_shift(reader, request)
        if site.robots:
            raise InputError(
                f"the site has {len(site.robots)} robots, and none is in the namespace "
                f"{self.namespace}; call plan_schedule, which gives a tour for each"
            )
        return reader.mission(request)

    def _for_own_robot(self, reader: MissionReader, robot: Robot, request: Any) -> Mission:
        """The request overrides the robot's own settings, and the robot keeps its skills."""
        bare = Robot(robot.name, skills=robot.skills)
        site = dataclasses.replace(
            self._with_parameters(reader.site.as_seen_by(robot)), robots=[bare]
        )
        reader = dataclasses.replace(reader, site=site)
        is_shift = hasattr(request, "shift")
        return for_one_robot(read_shift(reader, request) if is_shift else reader.mission(request))

    def locations(self) -> MissionReader:
        """A reader that knows the site's names, and TF's frames."""
        return MissionReader(self._site(), self.robot.to_map_frame)

    def with_robot_state(self, mission: Mission, request: Any) -> Mission:
        """Add the pose and the charge. This waits until the request's turn, so they are fresh."""
        parameters, request = self.parameters, flat(request)
        if mission.robots and (request.start_from_robot or request.use_battery):
            raise InputError("in a fleet, give each robot its start and what it has left")
        if mission.robots:
            return mission
        has_start = MissionReader(mission.site).location(request.start, "start") is not None
        if request.start_from_robot or (parameters.start_from_robot and not has_start):
            mission = dataclasses.replace(mission, start=self.robot.location())
        # The charge stands for energy where there is a battery model, and else for range.
        has_model = math.isfinite(mission.limits.battery_capacity)
        has_charge = (
            request.remaining_energy if has_model else request.remaining_range
        ) != NOT_GIVEN
        if request.use_battery or (parameters.use_battery and not has_charge):
            charge = Remaining.from_charge(self.robot.charge(), mission.limits)
            mission = dataclasses.replace(mission, remaining=mission.remaining.least(charge))
        return mission

    def settings(self, request: Any) -> Settings:
        parameters = self.parameters
        return Settings(
            time_limit=request.time_limit or parameters.time_limit,
            method=parameters.method,
            seed=parameters.seed,
            threads=parameters.threads or None,
            full_matrix=parameters.full_matrix,
            least_gain=getattr(request, "least_gain", 0.0),
        )

    def deadline(self, request: Any) -> float:
        check_amount("deadline", request.deadline)
        return float(request.deadline or self.parameters.deadline)

    def _site(self) -> Site:
        path, encoding = self.parameters.site, self.parameters.encoding or None
        return self._with_parameters(load_site(path, encoding=encoding) if path else Site())

    def _with_parameters(self, site: Site) -> Site:
        parameters = self.parameters
        limits = {key: value for key in LIMIT_KEYS if (value := getattr(parameters, key))}
        return dataclasses.replace(
            site,
            limits=dataclasses.replace(site.limits, **limits),
            return_home=site.return_home and parameters.return_home,
        )
