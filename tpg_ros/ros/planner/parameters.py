"""The planner node's parameters. `config/planner.yaml` lists the same defaults."""

from __future__ import annotations

from tpg_ros.maps import load_map
from tpg_ros.mission import load_site
from tpg_ros.mission.limits import DESCRIPTIONS, LIMIT_KEYS
from tpg_ros.planning.settings import METHODS
from tpg_ros.ros.clients.goal_watch import DRIVE_ACTIONS
from tpg_ros.ros.clients.robot_state import ROBOT_STATE_PARAMETERS
from tpg_ros.ros.parameters import ENCODING, Parameter, seconds, topic
from tpg_ros.trips.source import GOAL_TOLERANCE

COST_SOURCES = ("nav2", "map", "straight", "route")

PLANNER_PARAMETERS = (
    ENCODING,
    Parameter(
        "site", "", "the site file, read for each request", check=load_site, check_with="encoding"
    ),
    Parameter("cost_source", "nav2", "where trip lengths come from", choices=COST_SOURCES),
    Parameter("map", "", "a map file, instead of the site's or the map topic", check=load_map),
    *(Parameter(key, 0.0, f"{DESCRIPTIONS[key]}; 0: the site's") for key in LIMIT_KEYS),
    Parameter("start_from_robot", False, "start at the robot's pose unless a request has a start"),
    Parameter("use_battery", False, "read the charge unless a request says what is left"),
    Parameter("return_home", True, "false ends every tour at its last task"),
    seconds("time_limit", 1.0, "the search time", low=0.001),
    seconds("deadline", 300.0, "the time for a whole request, queueing included"),
    Parameter("method", "auto", "team stops after the six selection rules", choices=METHODS),
    Parameter("seed", 0, "the search's random seed", high=2**31 - 1),
    Parameter("threads", 0, "cores to use; 0: all", high=256),
    Parameter("queue_depth", 16, "requests that may wait behind the current one", high=1000),
    Parameter("planner_id", "", "Nav2's planner plugin; may be empty if there is only one"),
    Parameter("full_matrix", False, "ask Nav2 for every leg, not only the chosen ones"),
    Parameter("goal_tolerance", GOAL_TOLERANCE, "metres by which a path may miss an end", high=10),
    seconds("planner_timeout", 5.0, "the wait for one path, or longer if the plugin may take so"),
    seconds("discovery_timeout", 3.0, "the wait for an active planner server, or a map"),
    Parameter("cache_size", 20_000, "legs to remember", high=1e6),
    seconds("cache_max_age", 600.0, "how long a leg is remembered", low=0),
    seconds("cache_failure_age", 10.0, "how long a failed leg is remembered", low=0),
    topic("planner_action", "compute_path_to_pose", "Nav2's ComputePathToPose action"),
    topic("route_action", "compute_route", "Nav2's ComputeRoute action"),
    Parameter("own_planner", False, "no navigator uses that server", read_only=True),
    topic("drive_actions", DRIVE_ACTIONS, "a live goal of any of these holds queries back"),
    topic("map_topic", "map", "the map server's topic"),
    topic("costmap_topic", "global_costmap/costmap", "the global costmap's topic"),
    *ROBOT_STATE_PARAMETERS,
)
