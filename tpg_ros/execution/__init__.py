"""What to do next while driving a tour. There is no ROS in here."""

from tpg_ros.execution.machine import TourMachine
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.progress_file import ProgressFile
from tpg_ros.execution.record import FailedTask, RunRecord
from tpg_ros.execution.runner import Robot, Runner
from tpg_ros.execution.steps import Observation, Outcome, Result, State, Step

__all__ = [
    "FailedTask",
    "Observation",
    "Outcome",
    "Policy",
    "ProgressFile",
    "Result",
    "Robot",
    "RunRecord",
    "Runner",
    "State",
    "Step",
    "TourMachine",
]
