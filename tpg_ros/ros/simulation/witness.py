"""The runner's node. It writes down what the robot truly does, and is its battery."""

from __future__ import annotations

import contextlib
from typing import Any

import numpy as np
from nav_msgs.msg import Odometry
from rclpy.parameter import Parameter
from sensor_msgs.msg import BatteryState
from visualization_msgs.msg import Marker, MarkerArray

from tpg_ros.errors import InputError
from tpg_ros.execution import State
from tpg_ros.mission import Pose
from tpg_ros.ros.clients.robot_state import LATCHED, ROBOT_STATE_PARAMETERS
from tpg_ros.ros.clients.transforms import Transforms
from tpg_ros.ros.clock import running_clock
from tpg_ros.ros.messages.geometry import pose_from_ros
from tpg_ros.ros.messages.tour import waypoint_from_ros
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.runtime import WorkerNode
from tpg_ros.ros.simulation.simulators import TRUE_POSE
from tpg_ros.scenarios import Trace

_LOOK_SECONDS = 0.1
_BATTERY_SECONDS = 0.5


class Witness(WorkerNode):
    def __init__(self, trace: Trace, has_true_pose: bool) -> None:
        super().__init__("scenario_runner")
        self.set_parameters([Parameter("use_sim_time", value=True)])
        self.clock = running_clock(self)
        self.pose: Pose | None = None
        self._trace = trace
        self._began: float | None = None
        self.create_subscription(MarkerArray, "tour_planner/markers", self._on_plan, LATCHED)
        if has_true_pose:
            self.create_subscription(Odometry, TRUE_POSE, self._on_odometry, 1)
        else:
            self._transforms = Transforms(self, Parameters(self, ROBOT_STATE_PARAMETERS))
            self.create_timer(_LOOK_SECONDS, self._look_up_pose)
        if trace.scenario.battery:
            self._battery = self.create_publisher(BatteryState, "battery_state", 1)
            self.create_timer(_BATTERY_SECONDS, self._tell_charge)

    @property
    def seconds(self) -> float:
        """Since `begin`."""
        return 0.0 if self._began is None else self.clock() - self._began

    def begin(self) -> None:
        assert self.pose is not None
        self._began = self.clock()
        self._note(self.pose)

    def on_feedback(self, message: Any) -> None:
        with contextlib.suppress(ValueError):  # Someone has paused the executor.
            state = State(message.feedback.state)
            self._trace.note_step(self.seconds, state, waypoint_from_ros(message.feedback.waypoint))

    def _on_odometry(self, message: Odometry) -> None:
        self._note(pose_from_ros(message.pose.pose))

    def _look_up_pose(self) -> None:
        with contextlib.suppress(InputError):
            if pose := self._transforms.robot():
                self._note(pose)

    def _note(self, pose: Pose) -> None:
        self.pose = pose
        if self._began is not None:
            self._trace.note_pose(self.seconds, pose)

    def _on_plan(self, message: MarkerArray) -> None:
        lines = (marker for marker in message.markers if marker.type == Marker.LINE_STRIP)
        self._trace.plans.append([np.array([(p.x, p.y) for p in line.points]) for line in lines])

    def _tell_charge(self) -> None:
        trace = self._trace
        assert trace.scenario.battery is not None
        charge = trace.now.charge if trace.samples else trace.scenario.battery.charge
        message = BatteryState(percentage=float(charge or 0.0), present=True)
        message.header.stamp = self.get_clock().now().to_msg()
        message.power_supply_status = BatteryState.POWER_SUPPLY_STATUS_DISCHARGING
        if trace.samples and trace.is_on_charger:
            message.power_supply_status = BatteryState.POWER_SUPPLY_STATUS_CHARGING
        self._battery.publish(message)
