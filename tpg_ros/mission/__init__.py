"""What the robot is asked to do: tasks, places and limits, from code, commands and files."""

from tpg_ros.mission.command import parse_command
from tpg_ros.mission.limits import Charger, Limits, Remaining
from tpg_ros.mission.location import Location, Pose
from tpg_ros.mission.mission_file import load_mission, load_site
from tpg_ros.mission.robot import Robot
from tpg_ros.mission.site import Mission, Site
from tpg_ros.mission.task import Task, TaskType

__all__ = [
    "Charger",
    "Limits",
    "Location",
    "Mission",
    "Pose",
    "Remaining",
    "Robot",
    "Site",
    "Task",
    "TaskType",
    "load_mission",
    "load_site",
    "parse_command",
]
