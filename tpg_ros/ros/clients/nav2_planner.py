"""Nav2's planner server as a `PathPlanner`."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Callable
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
from tpg_ros.ros.clients.planner_plugin import PlannerPlugin
from tpg_ros.ros.clients.server_node import ServerNode
from tpg_ros.ros.messages.geometry import frame_of, pose_to_ros
from tpg_ros.ros.parameters import Parameters
from tpg_ros.trips import Blame, Monitor, Trip
from tpg_ros.trips.source import Points

# ComputePathToPose's error codes. Humble has no names for them, as it has no codes.
_UNKNOWN, _INVALID_PLANNER, _TF_ERROR, _TIMEOUT = 200, 201, 202, 207
_FAILURES = {
    203: ("{start} is outside Nav2's costmap", Blame.START),
    204: ("{goal} is outside Nav2's costmap", Blame.GOAL),
    205: ("Nav2 finds {start} occupied", Blame.START),
    206: ("Nav2 finds {goal} occupied", Blame.GOAL),
    208: ("Nav2 finds no valid path", Blame.NEITHER),
}
_NAVFN_REACH = 0.75  # Metres. By default NavFn ends up to 0.5 m on each axis from a blocked goal.
_MOST_ATTEMPTS = 6
_RETRY_PAUSE = 0.05
_CANCEL_SECONDS = 0.2
_ANSWER_SECONDS = 2.0  # Beyond the plugin's own limit, so that its verdict comes before ours.
# Faults that may be the whole server's, or one leg's. Smac runs out of iterations on a goal that it
# cannot reach, and any planner with a stale costmap gives the same code.
_MAYBE_ONE_LEG = {
    _TIMEOUT: "Nav2's planner gives up the search",
    _UNKNOWN: "Nav2's planner fails on it; see the planner server's log",
    Ending.SILENT: "Nav2's planner finds no path within planner_timeout",
}


class _DoubtfulError(Exception):
    """An answer that may be a passing fault. It is believed once it has come twice."""

    def __init__(self, verdict: Trip | TripSourceError | None, kind: Any = None) -> None:
        self.verdict = verdict  # None for an answer that is never believed.
        self.kind = kind


class Nav2Planner:
    """Asks for one path at a time, since a second goal would pre-empt the first."""

    def __init__(
        self,
        client_node: ClientNode,
        parameters: Parameters,
        *,
        wait_for_turn: Callable[[Monitor], None] = lambda monitor: None,
        is_in_use: Callable[[], bool] = lambda: False,
        check_path: Callable[[Points], None] = lambda path: None,
    ) -> None:
        """`is_in_use` says whether a navigator may have a goal at the server right now."""
        self.action = ActionCaller(client_node, ComputePathToPose, parameters.planner_action)
        self.server = ServerNode(client_node, self.action.name)
        self.plugin = PlannerPlugin()
        self._parameters = parameters
        self._wait_for_turn = wait_for_turn
        self._is_in_use = is_in_use
        self._check_path = check_path

    @property
    def minds_headings(self) -> bool:
        return self.plugin.minds_headings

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
                if self._is_in_use():  # A drive has begun, and may have pre-empted the query.
                    continue
                doubts[doubt.kind] += 1
                if doubt.verdict is None or doubts[doubt.kind] < 2:
                    continue
                if isinstance(doubt.verdict, Trip):
                    return doubt.verdict
                if doubt.kind in _MAYBE_ONE_LEG and self._answers_at_all(start, monitor):
                    return Trip.failed(_MAYBE_ONE_LEG[doubt.kind])
                raise doubt.verdict from None
        raise TripSourceError(
            f"{self.action.name} keeps dropping our goals or returning another client's paths; "
            "stop that client, or launch with own_planner:=true"
        )

    def absent(self) -> PlannerAbsentError:
        return PlannerAbsentError(
            f"no planner server offers {self.action.name}; start Nav2, check the namespace and "
            "ROS_DOMAIN_ID, or set cost_source to map"
        )

    @property
    def _timeout(self) -> float:
        most = self.plugin.most_seconds
        return float(max(self._parameters.planner_timeout, most and most + _ANSWER_SECONDS))

    def _answers_at_all(self, pose: Pose, monitor: Monitor) -> bool:
        answer = self._ask(pose, pose, monitor)
        code = getattr(answer.result, "error_code", None)
        return answer.ending is Ending.SUCCEEDED or code in _FAILURES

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
            timeout=self._timeout,
            discovery_timeout=parameters.discovery_timeout,
            cancel_timeout=_CANCEL_SECONDS,
            interrupted=lambda: monitor.cancelled() or monitor.time_left <= 0,
            may_cancel=lambda: not self._is_in_use(),  # Nav2 would end the navigator's query too.
            before_sending=lambda: self._wait_for_turn(monitor),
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
            raise self.absent()
        if answer.ending is Ending.REJECTED:
            inactive = PlannerInactiveError(
                f"{name} rejects goals; activate the planner server (it waits for the robot's "
                "initial pose), and check planner_id"
            )
            raise _DoubtfulError(inactive, Ending.REJECTED)
        if answer.gave_up and self.action.is_ready():
            silent = PlannerSilentError(
                f"{name} gave no path within {self._timeout:g} s, twice; check "
                "that the planner server is running and its costmap current, or raise "
                "planner_timeout"
            )
            raise _DoubtfulError(silent, Ending.SILENT)
        if answer.ending is Ending.ABORTED:
            return self._read_error(getattr(answer.result, "error_code", None), start, goal)
        raise _DoubtfulError(None)

    def _read_error(self, code: int | None, start: Pose, goal: Pose) -> Trip:
        if code is None:  # On Humble a pre-empted goal looks the same as one with no path.
            raise _DoubtfulError(
                Trip.failed("Nav2 finds no path, or does not know planner_id"), "?"
            )
        if code in _FAILURES:
            cause, blame = _FAILURES[code]
            return Trip.failed(cause.format(start=start, goal=goal), blame)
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
            self._check_path(points)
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
