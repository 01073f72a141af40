import math
import time

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from lifecycle_msgs.srv import GetState
from nav2_msgs.action import ComputePathToPose
from nav_msgs.msg import OccupancyGrid

from support.nav2_paths import length_of
from support.nav2_sides import BOX, CAGE, HOME, MAX_PLANNING_TIME, PLUGINS
from tpg_ros.mission import Pose
from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.clients.server_node import identity_of, publishing_nodes, status_topic
from tpg_ros.ros.messages.geometry import pose_to_ros

ACTION, NODE = "compute_path_to_pose", "planner_server"
KITCHEN, LIBRARY, OUTSIDE = Pose(1.6, 9.2, 0.0), Pose(7.2, 9.0, 0.0), Pose(40.0, 6.0, 0.0)
ROUND_THE_WALL = 12.2  # Metres from the kitchen to the library, which are 5.6 m apart.

pytestmark = pytest.mark.skipif(
    not hasattr(ComputePathToPose.Result, "error_code"), reason="this nav2_msgs has no error codes"
)


def send(client, start, goal, plugin="GridBased"):
    ends = {"start": pose_to_ros(start, "map"), "goal": pose_to_ros(goal, "map")}
    return client.send_goal(ComputePathToPose, ACTION, **ends, planner_id=plugin, use_start=True)


def path(client, *question):
    result = client.finish(send(client, *question))
    assert result.error_code == 0
    return np.array([(p.pose.position.x, p.pose.position.y) for p in result.path.poses])


def state(client):
    return client.service(GetState, f"{NODE}/get_state").call_async(GetState.Request())


@pytest.fixture(scope="module")
def client(side):
    costmaps = side.client.listen(OccupancyGrid, "global_costmap/costmap", LATCHED)
    side.start_planner()
    side.begin_activation()
    side.finish_activation()
    side.client.until(lambda: costmaps)
    return side.client


def test_only_its_state_and_its_costmap_show_that_its_paths_are_true(fresh):
    client = fresh.client
    costmaps = client.listen(OccupancyGrid, "global_costmap/costmap", LATCHED)
    fresh.start_planner()
    assert client.result(state(client)).current_state.label == "inactive"
    assert not send(client, KITCHEN, LIBRARY).accepted

    fresh.begin_activation()
    answer = state(client)
    assert length_of(path(client, KITCHEN, LIBRARY)) == pytest.approx(5.6, abs=0.2)
    client.spin_for(0.3)
    assert (answer.done(), costmaps) == (False, [])

    fresh.finish_activation()
    assert client.result(answer).current_state.label == "active"
    client.until(lambda: costmaps)
    assert length_of(path(client, KITCHEN, LIBRARY)) == pytest.approx(ROUND_THE_WALL, rel=0.05)


def test_its_status_topic_names_it_and_tells_it_from_its_successor(fresh):
    client = fresh.client
    fresh.start_planner()
    names = client.until(lambda: publishing_nodes(client, status_topic(ACTION)))
    assert names == [f"{client.get_namespace()}/{NODE}"]
    first = identity_of(client, ACTION)
    fresh.kill_planner()
    fresh.start_planner()
    assert client.until(lambda: identity_of(client, ACTION) - first)


def test_its_parameters_name_its_plugins_and_one_unknown_name_empties_the_reply(client):
    names = ["planner_plugins", "ThetaStar.plugin", "SmacHybrid.max_planning_time"]
    plugins, kind, seconds = client.parameters(NODE, *names)
    assert (plugins, seconds) == (PLUGINS, MAX_PLANNING_TIME)
    assert kind.endswith("ThetaStarPlanner")
    assert client.parameters(NODE, *names, "GridBased.max_planning_time") == []


@pytest.mark.parametrize("plugin", PLUGINS)
def test_a_path_runs_from_the_start_to_the_goal(client, plugin):
    start, goal = Pose(4.0, 6.0, 0.0), Pose(9.0, 6.0, 0.0)
    points = path(client, start, goal, plugin)
    assert max(math.dist(points[0], start[:2]), math.dist(points[-1], goal[:2])) < 0.25
    assert length_of(points) == pytest.approx(5.0, abs=0.25)


def test_navfn_succeeds_short_of_a_blocked_goal(client):
    assert 0.25 < math.dist(path(client, HOME, BOX)[-1], BOX[:2]) < 0.75


@pytest.mark.parametrize(
    ("start", "goal", "plugin", "code"),
    [
        (HOME, LIBRARY, "Nonesuch", 201),
        (HOME, LIBRARY, "", 201),
        (OUTSIDE, HOME, "GridBased", 203),
        (HOME, OUTSIDE, "GridBased", 204),
        (HOME, BOX, "ThetaStar", 206),
        (HOME, CAGE, "GridBased", 208),
        (HOME, CAGE, "ThetaStar", 208),
    ],
)
def test_each_failure_has_its_code(client, start, goal, plugin, code):
    ending = client.result(send(client, start, goal, plugin).get_result_async())
    assert (ending.status, ending.result.error_code) == (GoalStatus.STATUS_ABORTED, code)


def test_smac_gives_up_only_after_its_whole_planning_time(client):
    began = time.monotonic()
    assert client.finish(send(client, HOME, CAGE, "SmacHybrid")).error_code == 208
    assert time.monotonic() - began >= MAX_PLANNING_TIME


@pytest.mark.parametrize("plugin", PLUGINS)
def test_only_smac_hybrid_minds_headings(client, plugin):
    along, against = (
        length_of(path(client, Pose(5.0, 6.0, yaw), Pose(9.0, 6.0, yaw), plugin))
        for yaw in (0.0, math.pi)
    )
    assert against - along > 1.0 if plugin == "SmacHybrid" else against == pytest.approx(along)


def test_a_goal_that_another_displaces_is_aborted_with_no_code(client):
    slow = send(client, HOME, CAGE, "SmacHybrid")
    displaced, last = send(client, HOME, LIBRARY), send(client, HOME, KITCHEN)
    endings = [client.result(goal.get_result_async()) for goal in (slow, displaced, last)]
    assert (endings[1].status, endings[1].result.error_code) == (GoalStatus.STATUS_ABORTED, 0)
