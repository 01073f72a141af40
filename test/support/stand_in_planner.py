"""A stand-in for Nav2's planner server, with the real one's habits.

Behaviour, all optional; places are [x, y]:
    recorded    a file of lengths recorded from Nav2, to replay
    stretch     otherwise, each length is the straight line times this
    delay       seconds for each path
    inactive    reject goals
    error       abort each goal with this code
    one_way     pairs of places with no path from the first to the second
    blocked     places with no path in or out
    short       places that each path misses by 0.4 m
    faults      by goal number, or "all": reject, silent, preempt or wrong_path
"""

import functools
import json
import math
import time
from pathlib import Path

from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import ComputePathToPose
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from scripted import ScriptedNode

from tpg_ros.ros.runtime import run_node

INVALID_PLANNER, NO_VALID_PATH = 201, 208
ROBOT = [-7.0, -7.0]  # Where paths begin without use_start.


class StandInPlanner(ScriptedNode):
    def __init__(self):
        super().__init__("planner_server")
        self._goals = 0
        self._running = None
        self._server = ActionServer(
            self,
            ComputePathToPose,
            "compute_path_to_pose",
            self._execute,
            goal_callback=self._admit,
            cancel_callback=lambda goal: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
            result_timeout=3,
        )

    def _fault(self):
        faults = self.behaviour.get("faults", {})
        return faults.get(str(self._goals), faults.get("all"))

    def _admit(self, request):
        self._goals = 1 if self.read_behaviour() else self._goals + 1
        refuses = self.behaviour.get("inactive") or self._fault() == "reject"
        return GoalResponse.REJECT if refuses else GoalResponse.ACCEPT

    async def _execute(self, goal):
        request, fault, result = goal.request, self._fault(), ComputePathToPose.Result()
        start = _place(request.start) if request.use_start else ROBOT
        end = _place(request.goal)
        self.note("query", start=start, goal=end, overlaps=self._running is not None)
        if fault == "silent":
            await Future()
        # As in Nav2: a new goal aborts the running one, and then gets that one's path.
        if self._running is not None:
            start, end = self._running[1:]
        mine = self._running = (goal, start, end)
        await self.result_of(self.worker.submit(time.sleep, self.behaviour.get("delay", 0)))
        pre_empted = self._running is not mine
        if not pre_empted:
            self._running = None
        if fault == "wrong_path":
            start, end = ROBOT, [ROBOT[0] + 3, ROBOT[1]]
        code = self._error(request, start, end)
        if goal.is_cancel_requested:
            goal.canceled()
        elif pre_empted or fault == "preempt" or code:
            if hasattr(result, "error_code"):
                result.error_code = code
            goal.abort()
        else:
            result.path.header.frame_id = "map"
            result.path.poses = [_stamped(point) for point in self._path(start, end)]
            goal.succeed()
        return result

    def _error(self, request, start, end):
        if request.planner_id not in ("", "GridBased"):
            return INVALID_PLANNER
        blocked = self.behaviour.get("blocked", [])
        if start in blocked or end in blocked or [start, end] in self.behaviour.get("one_way", []):
            return NO_VALID_PATH
        return self.behaviour.get("error", 0)

    def _path(self, start, end):
        """Two straight pieces that add up to the wanted length."""
        if end in self.behaviour.get("short", []):
            end = [end[0] - 0.4, end[1]]
        straight = math.dist(start, end)
        if not straight:
            return [end]
        length = straight * self.behaviour.get("stretch", 1.25)
        if "recorded" in self.behaviour:
            length = _recorded(self.behaviour["recorded"])[(*start, *end)]
        dx, dy = (end[0] - start[0]) / straight, (end[1] - start[1]) / straight
        if length <= straight:  # Nav2's start snaps to its grid.
            return [(end[0] - dx * length, end[1] - dy * length), end]
        bulge = math.sqrt(length**2 - straight**2) / 2
        middle = ((start[0] + end[0]) / 2 - dy * bulge, (start[1] + end[1]) / 2 + dx * bulge)
        return [start, middle, end]


@functools.cache
def _recorded(file):
    record = json.loads(Path(file).read_text())
    return {
        (*start, *end): length
        for start, row in zip(record["places"], record["lengths"], strict=True)
        for end, length in zip(record["places"], row, strict=True)
    }


def _place(stamped):
    return [stamped.pose.position.x, stamped.pose.position.y]


def _stamped(point):
    pose = PoseStamped()
    pose.pose.position.x, pose.pose.position.y = map(float, point)
    return pose


if __name__ == "__main__":
    raise SystemExit(run_node(StandInPlanner))
