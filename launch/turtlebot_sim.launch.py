"""Start Nav2's TurtleBot 3 simulation, both nodes and RViz, and set the initial pose.

Arguments that are not declared here, such as params_file and headless, go to nav2_bringup.
"""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration

from launch import Action, LaunchContext, LaunchDescription

SHARE = Path(get_package_share_directory("tpg_ros"))
# The loopback file is spelt with a dot on Jazzy and an underscore from Kilted on.
NAV2_LAUNCH_FILES = {
    "gazebo": "tb3_simulation_launch.py",
    "loopback": "tb3_loopback_simulation[._]launch.py",
}
SPAWN_POSE = "{header: {frame_id: map}, pose: {pose: {position: {x: -2.0, y: -0.5}}}}"


def include(file: Path, **arguments: object) -> IncludeLaunchDescription:
    source = PythonLaunchDescriptionSource(str(file))
    return IncludeLaunchDescription(source, launch_arguments=arguments.items())


def simulation(context: LaunchContext) -> list[Action]:
    pattern = NAV2_LAUNCH_FILES[LaunchConfiguration("simulator").perform(context)]
    file = next(Path(get_package_share_directory("nav2_bringup"), "launch").glob(pattern), None)
    if file is None:
        raise FileNotFoundError(f"this nav2_bringup has no {pattern}; try simulator:=gazebo")
    return [include(file, rviz_config_file=str(SHARE / "resource" / "tour.rviz"))]


def our_node(role: str, **arguments: object) -> GroupAction:
    """In a scope of its own, since Nav2's launch files use the same argument names."""
    file, parameters = SHARE / "launch" / f"{role}.launch.py", SHARE / "config" / f"{role}.yaml"
    return GroupAction(
        [include(file, params_file=str(parameters), use_sim_time="true", **arguments)]
    )


def generate_launch_description() -> LaunchDescription:
    publish = ["ros2", "topic", "pub", "--times", "3", "--wait-matching-subscriptions", "1"]
    initial_pose = ["initialpose", "geometry_msgs/msg/PoseWithCovarianceStamped", SPAWN_POSE]
    site = str(SHARE / "config" / "turtlebot_site.yaml")
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "simulator", default_value="gazebo", choices=[*NAV2_LAUNCH_FILES]
            ),
            DeclareLaunchArgument("site", default_value=site, description="the site file"),
            DeclareLaunchArgument("use_rviz", default_value="True", choices=["True", "False"]),
            our_node("planner", site=LaunchConfiguration("site"), map=""),
            our_node("executor"),
            OpaqueFunction(function=simulation),
            ExecuteProcess(cmd=[*publish, *initial_pose], name="initial_pose"),
        ]
    )
