"""Start the tour executor. It needs the planner node, and never moves until it gets a goal."""

from launch import LaunchDescription
from tpg_ros.ros.launch_support import describe_node


def generate_launch_description() -> LaunchDescription:
    arguments = {
        "handler_action": "your HandleStop action",
        "dock_id": "the dock in Nav2's docking server",
        "dock_handler": "your HandleStop action that docks, instead of dock_id",
        "progress_file": "where the run is saved",
    }
    return describe_node("executor", arguments)
