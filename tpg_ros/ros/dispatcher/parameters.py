"""The dispatcher node's parameters. `config/dispatcher.yaml` lists the same defaults."""

from __future__ import annotations

from tpg_ros.dispatch import Rules
from tpg_ros.ros.parameters import ENCODING, Parameter, seconds, topic

_RULES = Rules()

DISPATCHER_PARAMETERS = (
    ENCODING,
    Parameter("site", "", "the site file, with places and robots", read_only=True),
    Parameter("ledger", "", "the SQLite file; empty: under ROS_HOME, by node name", read_only=True),
    seconds("robot_timeout", _RULES.robot_timeout, "the silence that costs a robot its jobs", 1),
    seconds("time_limit", 2.0, "the time from a job's arrival to its place in a plan"),
    seconds("patience", _RULES.patience, "by how much newer jobs may overtake one"),
    Parameter("least_gain", _RULES.least_gain, "for each job that changes robot", high=1e6),
    seconds("behind", _RULES.behind, "the delay of a robot that calls for a new plan"),
    seconds("replan_every", _RULES.replan_every, "the age of a plan that calls for a new one"),
    seconds("unreachable_timeout", _RULES.unreachable_timeout, "how long no path may be found", 0),
    topic("plan_service", "tour_planner/plan_schedule", "the planner node's service"),
    topic("executor_name", "tour_executor", "the executor's node, in each robot's namespace"),
    topic("map_frame", "map", "the frame of places, which all robots share"),
)
