"""A stand-in robot that follows real paths on a map, faster than real time, on a battery.

It serves navigate_to_pose, dock_robot, undock_robot and handle_stop, and publishes amcl_pose, odom
and battery_state.

Behaviour; places are [x, y]:
    map, home   required
    start       where it stands at first (home)
    speed       m/s (100)
    range       metres that a full battery really lasts (1000)
    charge      at first, from 0 to 1 (1)
    docked      it begins on the dock
    needs_dock  charge only while docked, and refuse to drive then
    blocked     [place, times]: so many drives to it fail half-way
    handlers    by "task_id action": fail, slow (until cancelled) or hang (for good)
    dock_fails  docking aborts, with success still set as in Nav2
"""

import functools
import math
import time

import nav2_msgs.action as nav2
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from scripted import ScriptedNode
from sensor_msgs.msg import BatteryState

from tpg_ros.action import HandleStop
from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Pose
from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.runtime import run_node
from tpg_ros.trips import MapTrips

ACTIONS = ("start", "pick_up", "drop_off", "visit", "depot")
TICK = 0.02
CHARGE_A_TICK = 0.05
SETTLING = 0.03  # Lets the last pose arrive before the result does, as on a real robot.


class StandInRobot(ScriptedNode):
    def __init__(self):
        super().__init__("stand_in_robot")
        self._pose = self.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
        self._odometry = self.create_publisher(Odometry, "odom", 100)
        self._battery = self.create_publisher(BatteryState, "battery_state", 10)
        self._is_driving = False
        self._refresh()
        _trips(self.behaviour["map"]).trips([(Pose(*self._here), Pose(*self._here))])
        serving = {"navigate_to_pose": (nav2.NavigateToPose, self._navigate)}
        serving["handle_stop"] = (HandleStop, self._handle)
        if hasattr(nav2, "DockRobot"):
            serving["dock_robot"] = (nav2.DockRobot, self._dock)
            serving["undock_robot"] = (nav2.UndockRobot, self._undock)
        self._servers = [
            ActionServer(
                self,
                kind,
                name,
                functools.partial(self._serve, kind, work),
                cancel_callback=lambda goal: CancelResponse.ACCEPT,
                callback_group=ReentrantCallbackGroup(),
            )
            for name, (kind, work) in serving.items()
        ]
        self.create_timer(TICK, self._tick)

    def _refresh(self):
        if self.read_behaviour():
            self._here = tuple(self.behaviour.get("start", self.behaviour["home"]))
            self._charge, self._docked = (
                self.behaviour.get("charge", 1.0),
                "docked" in self.behaviour,
            )
            self.note("ready")

    def _tick(self):
        self._refresh()
        at_home = math.dist(self._here, self.behaviour["home"]) < 0.1 and not self._is_driving
        if self._docked or (at_home and not self.behaviour.get("needs_dock")):
            self._charge = min(1.0, self._charge + CHARGE_A_TICK)
        self._publish()

    def _publish(self):
        for publisher in (self._pose, self._odometry):
            message = publisher.msg_type()
            position = message.pose.pose.position
            position.x, position.y = map(float, self._here)
            publisher.publish(message)
        status = BatteryState.POWER_SUPPLY_STATUS_DISCHARGING
        if self._docked:
            status = getattr(
                BatteryState, f"POWER_SUPPLY_STATUS_{'FULL' if self._charge == 1 else 'CHARGING'}"
            )
        self._battery.publish(BatteryState(percentage=self._charge, power_supply_status=status))

    async def _serve(self, kind, work, goal):
        """`work` runs on the worker, and returns whether it succeeded, or None to hang."""
        succeeded = await self.result_of(self.worker.submit(work, goal))
        if succeeded is None:
            await Future()
        if succeeded:
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        return kind.Result()

    def _navigate(self, goal):
        target = [goal.request.pose.pose.position.x, goal.request.pose.pose.position.y]
        self.note("drive", to=target)
        path = _trips(self.behaviour["map"]).trips([(Pose(*self._here), Pose(*target))])[0].path
        ending = "arrived" if len(path) and not self._docked else "refused"
        for entry in self.behaviour.get("blocked", []):
            if entry[0] == target and entry[1] > 0:
                entry[1] -= 1
                path, ending = path[: len(path) // 2], "blocked"
        if ending != "refused":
            self._is_driving = True
            ending = self._follow(path, goal) or ending
            time.sleep(SETTLING)
            self._is_driving = False
        self.note(ending, at=self._here, charge=self._charge)
        return ending == "arrived"

    def _follow(self, path, goal):
        for point in path:
            step = math.dist(self._here, point)
            if goal.is_cancel_requested or self.stopping:
                return "cancelled"
            if self._charge < step / self.behaviour.get("range", 1000):
                return "flat"
            time.sleep(step / self.behaviour.get("speed", 100))
            self._charge -= step / self.behaviour.get("range", 1000)
            self._here = tuple(map(float, point))
        return None

    def _handle(self, goal):
        request = goal.request
        task_id, action = request.waypoint.task_id, ACTIONS[request.waypoint.action]
        fault = (
            None
            if request.returning
            else self.behaviour.get("handlers", {}).get(f"{task_id} {action}")
        )
        tasks = [task.id for task in request.tasks]
        self.note("handle", action=action, tasks=tasks, returning=request.returning, at=self._here)
        while fault == "slow" and not (goal.is_cancel_requested or self.stopping):
            time.sleep(TICK)
        return None if fault == "hang" else fault is None

    def _dock(self, goal):
        self._docked = not self.behaviour.get("dock_fails")
        self.note("dock", dock_id=goal.request.dock_id)
        return self._docked

    def _undock(self, goal):
        self._docked = False
        self.note("undock", charge=self._charge)
        time.sleep(SETTLING + TICK)
        return True


@functools.cache
def _trips(file):
    return MapTrips(inflate(load_map(file)), threads=1)


if __name__ == "__main__":
    raise SystemExit(run_node(StandInRobot))
