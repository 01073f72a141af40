"""The executor node's parameters. `config/executor.yaml` lists the same defaults."""

from __future__ import annotations

from tpg_ros.execution import Policy
from tpg_ros.ros.clients.goal_watch import DRIVE_ACTIONS
from tpg_ros.ros.clients.robot_state import ROBOT_STATE_PARAMETERS
from tpg_ros.ros.parameters import Parameter, seconds, topic

_POLICY = Policy()

EXECUTOR_PARAMETERS = (
    Parameter("drain_margin", _POLICY.drain_margin, "the share by which use may exceed", high=10),
    Parameter("deadline_margin", _POLICY.deadline_margin, "the share to be early by", high=10),
    Parameter("retries", _POLICY.retries, "of a failed leg, before it is put off", high=100),
    Parameter("postponements", _POLICY.postponements, "of a task, before it fails", high=100),
    seconds("retry_delay", _POLICY.retry_delay, "the wait before another try", low=0),
    Parameter("charged_fraction", _POLICY.charged_fraction, "the charge to wait for", 0.1, 1),
    Parameter("home_tolerance", _POLICY.home_tolerance, "metres that count as at home", high=100),
    Parameter("always_charge", _POLICY.always_charge, "wait for it at every depot visit"),
    Parameter(
        "arrival_tolerance", _POLICY.arrival_tolerance, "metres from a stop; 0: off", high=100
    ),
    Parameter(
        "leg_stretch", _POLICY.leg_stretch, "times a leg's planned length; 0: off", high=1000
    ),
    seconds(
        "stall_timeout", _POLICY.stall_timeout, "how long a leg may stand still (0: off)", low=0
    ),
    Parameter("take_over", False, "a run begins by cancelling other people's goals for the robot"),
    Parameter("starts_docked", False, "a new run that begins near home begins on the dock"),
    Parameter("use_battery", True, "read the battery if its topic has a publisher"),
    Parameter("progress_file", "", "empty: under ROS_HOME, by node name", read_only=True),
    topic("handler_action", "", "the user's HandleStop action; empty: wait the service time"),
    seconds("handler_timeout", 120.0, "the wait for a handler"),
    seconds("leg_timeout", 1800.0, "the wait for one leg"),
    seconds("plan_timeout", 330.0, "the wait for a tour"),
    seconds("dock_timeout", 300.0, "the wait for docking or undocking"),
    seconds("charge_timeout", 14_400.0, "the wait for the charge"),
    seconds("discovery_timeout", 30.0, "the wait for a server to appear and be active"),
    Parameter("follow_lanes", True, "on a route graph, drive from corner to corner"),
    Parameter("behavior_tree", "", "passed to NavigateToPose"),
    topic("dock_id", "", "the dock in Nav2's docking server; empty: do not dock"),
    Parameter("dock_type", "", "passed to UndockRobot"),
    topic("dock_handler", "", "the user's HandleStop action that docks, instead of Nav2's"),
    topic("drive_actions", DRIVE_ACTIONS, "someone else's goal for any of these stops the run"),
    topic("plan_action", "tour_planner/plan_tour", "the planner node's action and service"),
    topic("navigate_action", "navigate_to_pose", "Nav2's NavigateToPose action"),
    topic("dock_action", "dock_robot", "Nav2's DockRobot action"),
    topic("undock_action", "undock_robot", "Nav2's UndockRobot action"),
    topic("odom_topic", "odom", "odometry, for the distance driven"),
    *ROBOT_STATE_PARAMETERS,
)
