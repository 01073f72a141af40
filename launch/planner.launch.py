"""Start the tour planner. An argument that is left empty keeps the parameter file's value."""

from launch import LaunchDescription
from tpg_ros.ros.launch_support import describe_node


def generate_launch_description() -> LaunchDescription:
    arguments = {
        "site": "the site file, with places, home and limits",
        "cost_source": "nav2, map or straight",
        "map": "a map_server YAML file",
    }
    return describe_node("planner", arguments)
