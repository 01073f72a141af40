"""A stand-in robot that follows real paths on a map, faster than real time, on a battery.

It serves navigate_to_pose, dock_robot, undock_robot and handle_stop, and publishes amcl_pose, odom
and battery_state. test/ros/contract holds it to the habits of Nav2's servers.

Behaviour; places are [x, y]:
    map, home   required; `boxes` of [x, y, side] may stand on the map
    start       where it stands at first (home)
    speed       m/s (100)
    creep_speed m/s on and off the dock (the same)
    range       metres that a full battery really lasts (1000)
    charge      at first, from 0 to 1 (1)
    battery     fields of BatteryState that replace the true ones
    chargers    places besides home at which it charges, with no dock
    no_charger  it never charges
    localiser_dies_after   so many metres
    inactive    Nav2 rejects goals
    blocked     [place, times]: so many drives to it fail half-way
    code        with which they fail (208)
    circles     places that it goes round for ever
    hollow      the same for places under a box so large that Nav2 takes its inside to be free
    detour      a place by way of which the next drive goes
    handlers    by "task_id action": fail, slow (until cancelled) or hang (for good)
    docked      it begins on the dock; with "unknown to Nav2", as after a restart of Nav2
    dock        where the dock is (home); its id is dock_1, and the robot stages at home
    needs_dock  charge only while docked, and refuse to drive then
    no_transforms   so many dockings fail, as in the first moments of Nav2's docking server
    dock_fails  docking aborts, with success still set as in Nav2
    no_battery  it publishes none
    clock_rate  it is a simulator too, with /clock and true_pose, at so many times real time
    paused      that clock stands
    localiser_error   metres along x by which true_pose differs from all else
"""

import functools
import itertools
import math
import time
from pathlib import Path

import nav2_msgs.action as nav2
import numpy as np
from nav2_paths import NO_VALID_PATH, NoPathError, navfn_path
from rclpy.action import ActionClient, ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from robot_body import TICK, Body
from scripted import ScriptedNode

from tpg_ros.action import HandleStop
from tpg_ros.mission import Pose
from tpg_ros.ros.messages.geometry import pose_to_ros
from tpg_ros.ros.runtime import run_node

ACTIONS = ("start", "pick_up", "drop_off", "visit", "depot", "dock", "undock")
SETTLING = 0.03  # Lets the last pose arrive before the result does, as on a real robot.
DOCK_ID = "dock_1"
DOCK_NOT_IN_DB, FAILED_TO_STAGE, FAILED_TO_CONTROL, UNKNOWN = 901, 903, 905, 999
STAGING_TOLERANCE = 0.5
TURNING_SECONDS = 2.0
REPLANNING = "replanning"
# Work returns one of these, or an error code.
SUCCESS, HANG = "success", "hang"


class StandInRobot(ScriptedNode):
    def __init__(self):
        super().__init__("docking_server")  # Whose parameters are asked for.
        self._body = Body(self)
        self._newest = None
        self._refresh()
        navfn_path(self.behaviour, self.behaviour["home"], self.behaviour["home"])
        self.declare_parameter("docks", [DOCK_ID])
        self._group = ReentrantCallbackGroup()
        self._servers = [
            self._server(nav2.NavigateToPose, "navigate_to_pose", self._navigate),
            self._server(HandleStop, "handle_stop", self._handle),
        ]
        if hasattr(nav2, "DockRobot"):
            self._servers.append(self._server(nav2.DockRobot, "dock_robot", self._dock))
            self._servers.append(self._server(nav2.UndockRobot, "undock_robot", self._undock))
            self._stager = ActionClient(
                self, nav2.NavigateToPose, "navigate_to_pose", callback_group=self._group
            )
        self.create_timer(TICK, self._tick)

    def _server(self, kind, name, work):
        def admit(request):
            self._refresh()
            is_inactive = kind is not HandleStop and self.behaviour.get("inactive")
            return GoalResponse.REJECT if is_inactive else GoalResponse.ACCEPT

        return ActionServer(
            self,
            kind,
            name,
            functools.partial(self._serve, kind, work),
            goal_callback=admit,
            cancel_callback=lambda goal: CancelResponse.ACCEPT,
            callback_group=self._group,
            result_timeout=30,
        )

    def _refresh(self):
        if self.read_behaviour():
            self._body.reset(self.behaviour)
            self._nav2_thinks_docked = self.behaviour.get("docked") is True
            self.note("ready")

    def _tick(self):
        self._refresh()
        self._body.tick()

    async def _serve(self, kind, work, goal):
        ending = await work(goal)
        if ending == HANG:
            await Future()
        result = kind.Result()
        if ending == SUCCESS:
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            if hasattr(result, "error_code"):
                result.error_code = ending
            goal.abort()
        return result

    async def _navigate(self, goal):
        tree = goal.request.behavior_tree
        if tree and not Path(tree).is_file():
            return 0
        self._newest = goal
        return await self.result_of(self.worker.submit(self._drive, goal))

    def _drive(self, goal):
        body, position = self._body, goal.request.pose.pose.position
        target, code = [position.x, position.y], 0
        self.note("drive", to=target)
        body.is_driving, early = True, REPLANNING
        if "clock_rate" in self.behaviour:
            body.take(TURNING_SECONDS)
        while early == REPLANNING:
            boxes = self.behaviour.get("boxes")
            try:
                path, ending = self._way_to(target)
            except NoPathError as error:
                path, ending, code = [], "refused", error.code
            early = body.follow(path, functools.partial(self._reason_to_stop, goal, boxes))
        time.sleep(SETTLING)
        early = early or self._report(goal)
        body.is_driving = False
        if ending == "blocked" and not early:
            code = self.behaviour.get("code", NO_VALID_PATH)
        self.note(early or ending, at=body.here, charge=body.charge, metres=body.metres)
        return SUCCESS if (early or ending) == "arrived" else code

    def _way_to(self, target):
        behaviour, here = self.behaviour, self._body.here
        if self._body.is_docked and self._nav2_thinks_docked:
            raise NoPathError(0)
        self._body.is_docked = False
        if target in behaviour.get("hollow", []):
            return self._round_and_round(target), "arrived"
        places = [here, *filter(None, [behaviour.pop("detour", None)]), target]
        path = np.vstack([navfn_path(behaviour, *leg) for leg in itertools.pairwise(places)])
        for entry in behaviour.get("blocked", []):
            if entry[0] == target and entry[1] > 0:
                entry[1] -= 1
                return path[: len(path) // 2], "blocked"
        if target in behaviour.get("circles", []):
            approach = [point for point in path if math.dist(point, target) > 0.5]
            turns = (0.4 * count for count in itertools.count())
            ring = (target + 0.5 * np.array([math.cos(a), math.sin(a)]) for a in turns)
            path = itertools.chain(approach, ring)
        return path, "arrived"

    def _round_and_round(self, target):
        sides = [np.add(target, side) for side in ((-1.1, 0), (0, 1.1), (1.1, 0), (0, -1.1))]
        ends = itertools.pairwise(itertools.chain([self._body.here], itertools.cycle(sides)))
        return itertools.chain.from_iterable(navfn_path(self.behaviour, *leg) for leg in ends)

    def _reason_to_stop(self, goal, boxes):
        return self._report(goal) or (REPLANNING if boxes != self.behaviour.get("boxes") else None)

    def _report(self, goal):
        """Send feedback, and say why the drive must end, if it must."""
        if self.behaviour.get("speed", 100) < 10:
            pose = pose_to_ros(Pose(*self._body.here, 0.0), "map")
            feedback = nav2.NavigateToPose.Feedback(current_pose=pose)
            self.call_soon(lambda: goal.publish_feedback(feedback))
        if goal.is_cancel_requested or self.stopping:
            return "cancelled"
        return None if goal is self._newest else "pre-empted"

    async def _handle(self, goal):
        request = goal.request
        task_id, action = request.waypoint.task_id, ACTIONS[request.waypoint.action]
        faults = {} if request.returning else self.behaviour.get("handlers", {})
        fault, tasks = faults.get(f"{task_id} {action}"), [task.id for task in request.tasks]
        self.note(
            "handle", action=action, tasks=tasks, returning=request.returning, at=self._body.here
        )
        if action in ("dock", "undock"):
            self._body.is_docked = self._nav2_thinks_docked = action == "dock"
        if fault == "slow":
            await self.until(lambda: goal.is_cancel_requested or self.stopping)
            self.note("handler cancelled")
        return {None: SUCCESS, "hang": HANG}.get(fault, 0)

    async def _dock(self, goal):
        request, home = goal.request, self.behaviour["home"]
        if request.dock_id != DOCK_ID:
            return DOCK_NOT_IN_DB
        if self._nav2_thinks_docked:
            return SUCCESS
        if self.behaviour.get("no_transforms"):
            self.behaviour["no_transforms"] -= 1
            return UNKNOWN
        is_far = math.dist(self._body.here, home) > STAGING_TOLERANCE
        if is_far and request.navigate_to_staging_pose and not await self._stage(goal, home):
            return FAILED_TO_STAGE
        self.note("dock", dock_id=request.dock_id)
        if self.behaviour.get("dock_fails"):
            return FAILED_TO_CONTROL
        if not await self._creep(goal, self.behaviour.get("dock", home)):
            return 0
        self._body.is_docked = self._nav2_thinks_docked = True
        return SUCCESS

    async def _stage(self, goal, home):
        """Nav2's docking server drives there through the navigator, and tries twice."""
        for _ in range(2):
            staging = nav2.NavigateToPose.Goal(pose=pose_to_ros(Pose(*home, 0.0), "map"))
            drive = await self._stager.send_goal_async(staging)
            ending = drive.get_result_async()
            await self.until(lambda ending=ending: ending.done() or goal.is_cancel_requested)
            if goal.is_cancel_requested:
                await drive.cancel_goal_async()
                return False
            if math.dist(self._body.here, home) <= STAGING_TOLERANCE:
                return True
        return False

    async def _undock(self, goal):
        if not self._nav2_thinks_docked:
            self.note("undock refused")
            return 0
        self._body.is_docked = self._nav2_thinks_docked = False
        self.note("undock", charge=self._body.charge)
        return SUCCESS if await self._creep(goal, self.behaviour["home"]) else 0

    async def _creep(self, goal, place):
        def creep():
            path = np.linspace(self._body.here, place, 15)
            speed = self.behaviour.get("creep_speed")
            early = self._body.follow(
                path, lambda: goal.is_cancel_requested or self.stopping, speed
            )
            time.sleep(SETTLING + TICK)
            return not early

        return await self.result_of(self.worker.submit(creep))


if __name__ == "__main__":
    raise SystemExit(run_node(StandInRobot))
