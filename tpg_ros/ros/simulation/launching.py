"""Start Nav2's stock TurtleBot 3 simulation, with what it lacks for a namespace and a true pose."""

from __future__ import annotations

import atexit
import itertools
import os
import tempfile
from pathlib import Path

import yaml
from launch.actions import (
    AppendEnvironmentVariable,
    ExecuteProcess,
    GroupAction,
    IncludeLaunchDescription,
    RegisterEventHandler,
    Shutdown,
    TimerAction,
    UnsetLaunchConfiguration,
)
from launch.event_handlers import OnProcessExit
from launch.events.process import ProcessExited
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node, PushRosNamespace, SetRemap

from launch import Action, LaunchContext
from tpg_ros.errors import SimulatorError
from tpg_ros.ros.simulation.nav2_parameters import STOCK_CHANGES, adapted
from tpg_ros.ros.simulation.simulators import Simulator, share

TF_REMAPPINGS = [("/tf", "tf"), ("/tf_static", "tf_static")]
_RESTARTS, _RESTART_SECONDS = 3, 2.0
_NO_WORLD = 255  # The server's exit status.


def include(file: Path, **arguments: str) -> list[Action]:
    """An empty argument leaves the included file its own default."""
    given = {name: value for name, value in arguments.items() if value}
    source = PythonLaunchDescriptionSource(str(file))
    return [
        *(UnsetLaunchConfiguration(name) for name in arguments if name not in given),
        IncludeLaunchDescription(source, launch_arguments=given.items()),
    ]


def nav2_simulation(simulator: Simulator, namespace: str, **arguments: str) -> list[Action]:
    """Not in a scope of its own: Nav2 loads its nodes later, and reads its arguments then."""
    bringup = share("nav2_bringup")
    file = next((bringup / "launch").glob(simulator.nav2_launch_file), None)
    if file is None:
        raise SimulatorError(f"this nav2_bringup has no {simulator.nav2_launch_file}")
    if not (own := arguments["params_file"]) or namespace:
        source = own or bringup / "params" / "nav2_params.yaml"
        content = adapted(source, namespace, {} if own else STOCK_CHANGES)
        content = {namespace: content} if namespace and not simulator.has_true_pose else content
        arguments["params_file"] = _temporary(yaml.safe_dump(content), ".yaml")
    if simulator.has_true_pose:
        return _with_physics(simulator, file, namespace, arguments)
    if not namespace:
        return include(file, namespace="", **arguments)
    # Nav2 leaves the loopback simulator and its map server out of the namespace that it is given.
    rules = [*TF_REMAPPINGS, ("/map_server/map", "map_server/map")]
    pushed = [PushRosNamespace(namespace), *(SetRemap(*rule) for rule in rules)]
    return [GroupAction(pushed + include(file, namespace="", use_composition="False", **arguments))]


def _with_physics(
    simulator: Simulator, file: Path, namespace: str, arguments: dict[str, str]
) -> list[Action]:
    sdf = simulator.robot_with_true_pose(arguments["robot_sdf"], namespace)
    arguments |= {"robot_sdf": _temporary(sdf, ".sdf"), "use_namespace": str(bool(namespace))}
    actions: list[Action] = [
        AppendEnvironmentVariable(variable, str(folder))
        for variable, folders in simulator.environment().items()
        for folder in folders
    ]
    if simulator.server:
        actions.append(_restarting(simulator))
    if topics := simulator.bridged(namespace):
        bridge = {"package": "ros_gz_bridge", "executable": "parameter_bridge"}
        actions.append(Node(**bridge, name="true_pose", namespace=namespace, arguments=topics))
    return actions + include(file, namespace=namespace, **arguments)


def _restarting(simulator: Simulator) -> Action:
    """Nav2 starts the server while xacro is still writing its world, so it may find none."""
    ends = itertools.count()

    def on_exit(event: ProcessExited, context: LaunchContext) -> Action | None:
        is_server = tuple(event.cmd[: len(simulator.server)]) == simulator.server
        if not is_server or event.returncode != _NO_WORLD or context.is_shutdown:
            return None
        if next(ends) == _RESTARTS:
            return Shutdown(reason=f"{simulator.name} cannot load its world")
        again = ExecuteProcess(cmd=event.cmd, output="screen")
        return TimerAction(period=_RESTART_SECONDS, actions=[again])

    return RegisterEventHandler(OnProcessExit(on_exit=on_exit))


def _temporary(content: str, suffix: str) -> str:
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=suffix, delete=False) as file:
        file.write(content)
    atexit.register(os.unlink, file.name)
    return file.name
