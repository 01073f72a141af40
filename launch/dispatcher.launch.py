"""Start the dispatcher and, for a fleet, the planner through which it shares out the jobs."""

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from launch import LaunchContext, LaunchDescription
from tpg_ros.mission import load_site
from tpg_ros.ros.launch_support import describe_node


def planner(context: LaunchContext) -> list[Node]:
    """A robot in the dispatcher's own namespace has a planner already."""
    wanted, path, encoding, namespace, sim_time = (
        LaunchConfiguration(name).perform(context)
        for name in ("planner", "site", "encoding", "namespace", "use_sim_time")
    )
    if wanted == "false" or not path:
        return []
    site, own = load_site(path, encoding=encoding or None), "/" + namespace.strip("/")
    is_shared = not site.robots or any(r.namespace_under(own) == own for r in site.robots)
    if is_shared and wanted == "auto":
        return []
    parameters = {
        "site": path,
        "encoding": encoding,
        "cost_source": "map" if site.map else "straight",
        "use_sim_time": sim_time.lower() in ("true", "1"),
    }
    return [
        Node(
            package="tpg_ros",
            executable="planner_node",
            namespace=namespace,
            parameters=[parameters],
            output="screen",
        )
    ]


def generate_launch_description() -> LaunchDescription:
    arguments = {
        "site": "the site file, with places and robots",
        "ledger": "the SQLite file",
        "encoding": "the code page of files that are not Unicode",
    }
    return LaunchDescription(
        [
            *describe_node("dispatcher", arguments).entities,
            DeclareLaunchArgument(
                "planner",
                default_value="auto",
                choices=["auto", "true", "false"],
                description="start a planner here; auto: unless a robot is in this namespace",
            ),
            OpaqueFunction(function=planner),
        ]
    )
