"""Start the tour planner. An argument that is left empty keeps the parameter file's value."""

import atexit
import os
import tempfile

import yaml
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterFile

from launch import LaunchContext, LaunchDescription
from tpg_ros.errors import InputError
from tpg_ros.ros.launch_support import describe_node
from tpg_ros.ros.planner.own_planner import NICENESS, NODE_PARAMETERS, OwnPlanner

HAS_OWN_PLANNER = IfCondition(LaunchConfiguration("own_planner"))


def own_planner_server(context: LaunchContext) -> list[Node]:
    namespace, nav2_params, sim_time = (
        LaunchConfiguration(name, default="").perform(context)
        for name in ("namespace", "nav2_params", "use_sim_time")
    )
    if not nav2_params:
        raise InputError("own_planner needs nav2_params:=FILE, the file that Nav2 is launched with")
    own = OwnPlanner.beside(namespace, nav2_params)
    with tempfile.NamedTemporaryFile("w", suffix=".yaml", delete=False) as file:
        yaml.safe_dump(own.parameters, file)
    atexit.register(os.unlink, file.name)
    clock = {"use_sim_time": sim_time.lower() in ("true", "1")} if sim_time else {}
    return [
        Node(
            package="nav2_planner",
            executable="planner_server",
            namespace=own.namespace,
            parameters=[ParameterFile(file.name, allow_substs=True), clock],
            remappings=own.remappings,
            prefix=f"nice -n {NICENESS}",
            output="screen",
        ),
        Node(
            package="nav2_lifecycle_manager",
            executable="lifecycle_manager",
            namespace=own.namespace,
            parameters=[{"autostart": True, "node_names": ["planner_server"], **clock}],
            output="screen",
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    arguments = {
        "site": "the site file, with places, home and limits",
        "cost_source": "nav2, route, map or straight",
        "encoding": "the code page of files that are not Unicode",
        "map": "a map_server YAML file",
    }
    planner = describe_node(
        "planner",
        arguments,
        lambda context: NODE_PARAMETERS if HAS_OWN_PLANNER.evaluate(context) else {},
    )
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "own_planner",
                default_value="false",
                description="start a second Nav2 planner server, to plan while the robot drives",
            ),
            DeclareLaunchArgument(
                "nav2_params", default_value="", description="Nav2's parameters, for own_planner"
            ),
            OpaqueFunction(function=own_planner_server, condition=HAS_OWN_PLANNER),
            *planner.entities,
        ]
    )
