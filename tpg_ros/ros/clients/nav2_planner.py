"""Nav2's planner server as a `PathPlanner`."""

from __future__ import annotations

import math
import time
from collections import Counter
from typing import Any

import numpy as np
from nav2_msgs.action import ComputePathToPose

from tpg_ros.errors import (
    PlannerAbsentError,
    PlannerInactiveError,
    PlannerSilentError,
    TripSourceError,
)
from tpg_ros.files.text import quoted
from tpg_ros.mission import Pose
from tpg_ros.ros.clients.action_caller import ActionCaller, Answer, ClientNode, Ending
from tpg_ros.ros.messages.geometry import frame_of, pose_to_ros
from tpg_ros.ros.parameters import Parameters
from tpg_ros.trips import Blame, Monitor, Trip

# ComputePathToPose's error codes. Humble has no names for them, as it has no codes.
_INVALID_PLANNER, _TF_ERROR, _TIMEOUT = 201, 202, 207
_FAILURES = {
    203: ("the start is outside Nav2's costmap", Blame.START),
    204: ("the goal is outside Nav2's costmap", Blame.GOAL),
    205: ("Nav2 finds the start occupied", Blame.START),
    206: ("Nav2 finds the goal occupied", Blame.GOAL),
    208: ("Nav2 finds no valid path", Blame.NEITHER),
}
_NAVFN_REACH = 0.75  # Metres. By default NavFn ends up to 0.5 m on each axis from a blocked goal.
_MOST_ATTEMPTS = 6
_RETRY_PAUSE = 0.05
_CANCEL_SECONDS = 0.2


class _DoubtfulError(Exception):
    """An answer that may be a passing fault. It is believed once it has come twice."""

    def __init__(self, verdict: Trip | TripSourceError | None, kind: object = None) -> None:
        self.verdict = verdict  # None for an answer that is never believed.
        self.kind = kind


class Nav2Planner:
    """Asks for one path at a time, since a second goal would pre-empt the first."""

    def __init__(self, client_node: ClientNode, parameters: Parameters) -> None:
        self.action = ActionCaller(client_node, ComputePathToPose, parameters.planner_action)
        self._parameters = parameters

    @property
    def name(self) -> str:
        # The tolerance decides which paths count, so it belongs in the cache's key.
        return f"{self._parameters.planner_id} within {self.tolerance}"

    @property
    def tolerance(self) -> float:
        return float(self._parameters.goal_tolerance)

    def trip(self, start: Pose, goal: Pose, monitor: Monitor) -> Trip:
        doubts: Counter[object] = Counter()
        for attempt in range(_MOST_ATTEMPTS):
            time.sleep(_RETRY_PAUSE * attempt**2 / 2)
            try:
                return self._read(self._ask(start, goal, monitor), start, goal)
            except _DoubtfulError as doubt:
                doubts[doubt.kind] += 1
                if doubt.verdict is None or doubts[doubt.kind] < 2:
                    continue
                if isinstance(doubt.verdict, Trip):
                    return doubt.verdict
                # Smac times out on a goal that it cannot reach; so does any with a stale costmap.
                if doubt.kind == _TIMEOUT and self._answers_at_all(start, monitor):
                    return Trip.failed("Nav2's planner gives up the search")
                raise doubt.verdict from None
        raise TripSourceError(
            f"{self.action.name} keeps dropping our goals or returning another client's paths; "
            "plan while the robot is not navigating, or give tpg_ros a planner server of its own"
        )

    def _answers_at_all(self, pose: Pose, monitor: Monitor) -> bool:
        return self._ask(pose, pose, monitor).ending is Ending.SUCCEEDED

    def _ask(self, start: Pose, goal: Pose, monitor: Monitor) -> Answer:
        parameters = self._parameters
        start, goal = (
            pose._replace(yaw=start.bearing_to(goal)) if pose.yaw is None else pose
            for pose in (start, goal)
        )
        answer = self.action.call(
            ComputePathToPose.Goal(
                start=pose_to_ros(start, parameters.map_frame),
                goal=pose_to_ros(goal, parameters.map_frame),
                planner_id=parameters.planner_id,
                use_start=True,
            ),
            timeout=parameters.planner_timeout,
            discovery_timeout=parameters.discovery_timeout,
            cancel_timeout=_CANCEL_SECONDS,
            interrupted=lambda: monitor.cancelled() or monitor.time_left <= 0,
        )
        monitor.planner_queries += 1
        if answer.gave_up:
            monitor.check()
        return answer

    def _read(self, answer: Answer, start: Pose, goal: Pose) -> Trip:
        name = self.action.name
        if answer.ending is Ending.SUCCEEDED:
            return self._read_path(answer.result.path, start, goal)
        if answer.ending is Ending.ABSENT:
            raise PlannerAbsentError(
                f"no planner server offers {name}; start Nav2, check the namespace and "
                "ROS_DOMAIN_ID, or set cost_source to map"
            )
        if answer.ending is Ending.REJECTED:
            inactive = PlannerInactiveError(
                f"{name} rejects goals; activate the planner server (it waits for the robot's "
                "initial pose), and check planner_id"
            )
            raise _DoubtfulError(inactive, Ending.REJECTED)
        if answer.gave_up and self.action.is_ready():
            silent = PlannerSilentError(
                f"{name} gave no path within {self._parameters.planner_timeout:g} s, twice; check "
                "that the planner server is running and its costmap current, or raise "
                "planner_timeout"
            )
            raise _DoubtfulError(silent, Ending.SILENT)
        if answer.ending is Ending.ABORTED:
            return self._read_error(getattr(answer.result, "error_code", None))
        raise _DoubtfulError(None)

    def _read_error(self, code: int | None) -> Trip:
        if code is None:  # On Humble a pre-empted goal looks the same as one with no path.
            raise _DoubtfulError(
                Trip.failed("Nav2 finds no path, or does not know planner_id"), "?"
            )
        if code in _FAILURES:
            return Trip.failed(*_FAILURES[code])
        if code == _INVALID_PLANNER:
            raise TripSourceError(
                f"Nav2 has no planner plugin {quoted(self._parameters.planner_id)}; set planner_id "
                "to one of the planner server's planner_plugins"
            )
        advice = {
            _TF_ERROR: f"it cannot transform from {quoted(self._parameters.map_frame)}; "
            "set map_frame to the costmap's frame",
            _TIMEOUT: "its costmap is not current; check the robot's sensors and transforms",
        }.get(code, "see the planner server's log")
        error = TripSourceError(f"Nav2's planner fails with code {code}: {advice}")
        raise _DoubtfulError(error if code else None, code)  # 0: another client pre-empted us.

    def _read_path(self, path: Any, start: Pose, goal: Pose) -> Trip:
        if frame_of(path) not in ("", self._parameters.map_frame):
            raise TripSourceError(f"Nav2 plans in {quoted(frame_of(path))}; set map_frame to that")
        positions = (stamped.pose.position for stamped in path.poses)
        points = np.array([(position.x, position.y) for position in positions])
        if not len(points) or not np.isfinite(points).all():
            raise _DoubtfulError(Trip.failed("Nav2 returns an empty or broken path"), "empty")
        start_gap, goal_gap = math.dist(points[0], start[:2]), math.dist(points[-1], goal[:2])
        if max(start_gap, goal_gap) <= self.tolerance:
            return Trip.along(points)
        # A pre-empted server can hand us the path that another client asked for.
        if min(start_gap, goal_gap) > self.tolerance:
            blocked = Trip.failed(f"Nav2's path misses both {start} and {goal}")
            raise _DoubtfulError(
                blocked if max(start_gap, goal_gap) <= _NAVFN_REACH else None, "both"
            )
        if start_gap > self.tolerance:
            missed = Trip.failed(f"Nav2's path begins {start_gap:.2f} m from {start}", Blame.START)
        else:
            missed = Trip.failed(f"Nav2's path ends {goal_gap:.2f} m short of {goal}", Blame.GOAL)
            if goal_gap <= _NAVFN_REACH:
                return missed
        raise _DoubtfulError(missed, missed.failure)
