"""The executor node's parameters. `config/executor.yaml` lists the same defaults."""

from __future__ import annotations

from tpg_ros.execution import Policy
from tpg_ros.ros.clients.robot_state import ROBOT_STATE_PARAMETERS
from tpg_ros.ros.parameters import Parameter, seconds, topic

_POLICY = Policy()

EXECUTOR_PARAMETERS = (
    Parameter("drain_margin", _POLICY.drain_margin, "the share by which use may exceed", high=10),
    Parameter("retries", _POLICY.retries, "of a failed leg, before it is put off", high=100),
    Parameter("postponements", _POLICY.postponements, "of a task, before it fails", high=100),
    seconds("retry_delay", _POLICY.retry_delay, "the wait before another try", low=0),
    Parameter("charged_fraction", _POLICY.charged_fraction, "the charge to wait for", 0.1, 1),
    Parameter("home_tolerance", _POLICY.home_tolerance, "metres that count as at home", high=100),
    Parameter("use_battery", True, "read the battery if its topic has a publisher"),
    Parameter("progress_file", "", "empty: under ROS_HOME, by node name", read_only=True),
    topic("handler_action", "", "the user's HandleStop action; empty: wait the service time"),
    seconds("handler_timeout", 120.0, "the wait for a handler"),
    seconds("leg_timeout", 1800.0, "the wait for one leg"),
    seconds("plan_timeout", 330.0, "the wait for a tour"),
    seconds("dock_timeout", 300.0, "the wait for docking or undocking"),
    seconds("charge_timeout", 14_400.0, "the wait for the charge"),
    seconds("discovery_timeout", 10.0, "the wait for an action server to appear"),
    Parameter("behavior_tree", "", "passed to NavigateToPose"),
    topic("dock_id", "", "the dock in Nav2's docking server; empty: do not dock"),
    Parameter("dock_type", "", "passed to UndockRobot"),
    topic("plan_action", "tour_planner/plan_tour", "the planner node's action and service"),
    topic("navigate_action", "navigate_to_pose", "Nav2's NavigateToPose action"),
    topic("dock_action", "dock_robot", "Nav2's DockRobot action"),
    topic("undock_action", "undock_robot", "Nav2's UndockRobot action"),
    topic("odom_topic", "odom", "odometry, for the distance driven"),
    *ROBOT_STATE_PARAMETERS,
)
