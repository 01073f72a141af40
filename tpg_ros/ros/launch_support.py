"""What the nodes' launch files share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare

from launch import LaunchContext, LaunchDescription


def describe_node(
    role: str,
    arguments: Mapping[str, str],
    more_parameters: Callable[[LaunchContext], Mapping[str, Any]] = lambda context: {},
    types: Mapping[str, type] | None = None,
) -> LaunchDescription:
    """Launch `<role>_node`. Each of `arguments`, unless it is empty, sets its parameter.

    That is a string, unless `types` says otherwise.
    """
    defaults = PathJoinSubstitution([FindPackageShare("tpg_ros"), "config", f"{role}.yaml"])
    optional = {**arguments, "use_sim_time": "true to follow /clock"}
    kinds = {"use_sim_time": bool, **(types or {})}

    def node(context: LaunchContext) -> list[Node]:
        overrides: dict[str, Any] = {
            name: ParameterValue(value, value_type=kinds.get(name, str))
            for name in optional
            if (value := LaunchConfiguration(name)).perform(context)
        }
        return [
            Node(
                package="tpg_ros",
                executable=f"{role}_node",
                namespace=LaunchConfiguration("namespace"),
                parameters=[
                    LaunchConfiguration("params_file"),
                    {**overrides, **more_parameters(context)},
                ],
                remappings=[("/tf", "tf"), ("/tf_static", "tf_static")],  # As Nav2 does.
                output="screen",
            )
        ]

    return LaunchDescription(
        [
            DeclareLaunchArgument("namespace", default_value="", description="Nav2's namespace"),
            DeclareLaunchArgument("params_file", default_value=defaults, description="parameters"),
            *(
                DeclareLaunchArgument(name, default_value="", description=description)
                for name, description in optional.items()
            ),
            OpaqueFunction(function=node),
        ]
    )
