"""Scenarios for a simulator: a mission, what happens when, and what must hold. No ROS here."""

from tpg_ros.scenarios.judge import Check, judge
from tpg_ros.scenarios.scenario import Scenario
from tpg_ros.scenarios.scenario_file import load_scenario
from tpg_ros.scenarios.trace import Trace

__all__ = ["Check", "Scenario", "Trace", "judge", "load_scenario"]
