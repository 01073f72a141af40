"""Start Nav2's TurtleBot 3 simulation, both nodes and RViz, and set the initial pose.

Arguments that are not declared here, such as use_composition, go to nav2_bringup.
"""

import math
import os
from pathlib import Path

from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction
from launch.conditions import IfCondition
from launch_ros.actions import Node

from launch import Action, LaunchContext, LaunchDescription
from tpg_ros.errors import InputError
from tpg_ros.files.text import as_number, quoted
from tpg_ros.ros.simulation.launching import TF_REMAPPINGS, include, nav2_simulation
from tpg_ros.ros.simulation.simulators import share, stock_simulator

SHARE = share("tpg_ros")
SPAWN = {"x_pose": "x", "y_pose": "y", "yaw": "yaw"}
NAV2_FILES = ("world", "map", "params_file", "robot_sdf")
OUR_FILES = ("site", "planner_params", "executor_params")
ARGUMENTS = {
    "namespace": ("", "of the robot, Nav2 and both nodes"),
    "x_pose": ("-2.0", "where the robot is spawned, in metres"),
    "y_pose": ("-0.5", "where the robot is spawned, in metres"),
    "yaw": ("0.0", "how the robot is spawned, in radians"),
    "world": ("", "Gazebo's world, whose origin is the map's; empty: Nav2's sandbox"),
    "map": ("", "that world's map"),
    "params_file": ("", "Nav2's parameters; empty: its own"),
    "robot_sdf": ("", "the robot's model; empty: Nav2's Waffle"),
    "site": (SHARE / "config" / "turtlebot_site.yaml", "the site file"),
    "planner_params": (SHARE / "config" / "planner.yaml", "the planner's parameters"),
    "executor_params": (SHARE / "config" / "turtlebot_executor.yaml", "the executor's parameters"),
    "headless": ("", "true: no window, for CI; false: Gazebo's too; empty: only RViz"),
    "use_rviz": ("", "empty: unless it is headless, or there is no display"),
}


def windows(context: LaunchContext, headless: str, use_rviz: str) -> dict[str, str]:
    """Nav2 evaluates these as Python, so they need its spelling."""
    has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    is_headless = IfCondition(headless or "false").evaluate(context)
    has_rviz = IfCondition(use_rviz or str(has_display and not is_headless)).evaluate(context)
    return {"headless": str(is_headless or not headless), "use_rviz": str(has_rviz)}


def number(name: str, text: str) -> float:
    if (value := as_number(text)) is None or not math.isfinite(value):
        raise InputError(f"{name} must be a number, not {quoted(text)}")
    return value


def existing(name: str, text: str) -> str:
    if text and not Path(text).expanduser().is_file():
        raise InputError(f"{name} names {text}, which is no file")
    return text and str(Path(text).expanduser().absolute())


def our_node(role: str, **arguments: str) -> GroupAction:
    """In a scope of its own, since Nav2's launch files use the same argument names."""
    file = SHARE / "launch" / f"{role}.launch.py"
    return GroupAction(include(file, use_sim_time="true", **arguments))


def simulation(context: LaunchContext) -> list[Action]:
    given = dict(context.launch_configurations)
    simulator, namespace = stock_simulator(given["simulator"]), given["namespace"].strip("/")
    simulator.check_installed()
    files = {name: existing(name, given[name]) for name in NAV2_FILES + OUR_FILES}
    spawn = {axis: number(name, given[name]) for name, axis in SPAWN.items()}
    return [
        our_node("planner", params_file=files["planner_params"], site=files["site"], map=""),
        our_node("executor", params_file=files["executor_params"]),
        Node(
            package="tpg_ros",
            executable="initial_pose",
            namespace=namespace,
            parameters=[spawn, {"use_sim_time": True}],
            remappings=TF_REMAPPINGS,
            output="screen",
        ),
        *nav2_simulation(
            simulator,
            namespace,
            rviz_config_file=str(SHARE / "resource" / "tour.rviz"),
            **windows(context, given["headless"], given["use_rviz"]),
            **{name: files[name] for name in NAV2_FILES},
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    simulators = ["gazebo", "loopback"]
    return LaunchDescription(
        [
            DeclareLaunchArgument("simulator", default_value="gazebo", choices=simulators),
            *(
                DeclareLaunchArgument(name, default_value=str(default), description=description)
                for name, (default, description) in ARGUMENTS.items()
            ),
            OpaqueFunction(function=simulation),
        ]
    )
