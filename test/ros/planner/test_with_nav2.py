"""The planner node against the stand-in planner server, in good times and bad."""

import itertools
import math
import signal

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from nav2_msgs.action import ComputePathToPose
from nav_msgs.msg import OccupancyGrid
from std_srvs.srv import Trigger

from support.requests import PLAN, at, grid_message, plan, visit
from tpg_ros.action import PlanTour as PlanTourAction
from tpg_ros.msg import ErrorCode
from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.srv import PlanTour

HOME = [1.0, 1.0]
PLACES = {"a": [3.0, 1.0], "b": [6.0, 2.0], "c": [7.0, 5.0], "d": [4.0, 6.0], "e": [1.0, 4.0]}
REQUEST = {"home": at(*HOME), "tasks": [visit(name, at(*xy)) for name, xy in PLACES.items()]}
LENGTH = 1.25 * sum(
    itertools.starmap(math.dist, itertools.pairwise([HOME, *PLACES.values(), HOME]))
)
SETTINGS = {"planner_timeout": 1, "discovery_timeout": 1, "queue_depth": 1, "use_sim_time": True}
HAS_ERROR_CODES = hasattr(ComputePathToPose.Result, "error_code")


def connect(client):
    client.until(lambda: plan(client, **REQUEST).success)
    client.call(Trigger, "tour_planner/clear_cache")


@pytest.fixture(scope="module")
def running(shared_stage):
    shared_stage.node("planner_node", **SETTINGS)
    return shared_stage.stand_in("stand_in_planner")


@pytest.fixture
def client(shared_stage):
    return shared_stage.client


@pytest.fixture
def nav2(running, client):
    """After each test, whatever it did, the next request must succeed."""
    connect(client)
    running.behave()
    yield running
    running.behave()
    client.call(Trigger, "tour_planner/clear_cache")
    assert plan(client, **REQUEST).tour.length == pytest.approx(LENGTH)


def legs_of(reply):
    places = [[w.pose.pose.position.x, w.pose.pose.position.y] for w in reply.tour.waypoints]
    return [list(leg) for leg in itertools.pairwise(places)]


def asked(nav2):
    return [[event["start"], event["goal"]] for event in nav2.events()]


def test_every_leg_has_nav2s_length_asked_one_at_a_time(client, nav2):
    reply = plan(client, **REQUEST)
    assert reply.tour.length == pytest.approx(LENGTH)
    assert all(leg in asked(nav2) for leg in legs_of(reply))
    assert reply.tour.planner_queries == len(asked(nav2)) <= 7
    assert not any(event["overlaps"] for event in nav2.events())
    assert (reply.tour.used_estimates, reply.tour.optimal) == (True, False)


def test_a_parameter_gives_the_full_matrix(client, nav2):
    client.configure("tour_planner", full_matrix=True)
    tour = plan(client, **REQUEST).tour
    client.configure("tour_planner", full_matrix=False)
    assert (tour.planner_queries, tour.optimal, tour.used_estimates) == (30, True, False)


def test_a_leg_that_fails_one_way_is_avoided(client, nav2):
    one_way = [[PLACES["a"], PLACES["b"]], [PLACES["d"], PLACES["c"]]]
    nav2.behave(one_way=one_way)
    reply = plan(client, **REQUEST)
    assert reply.success
    assert not any(leg in one_way for leg in legs_of(reply))


@pytest.mark.parametrize(("fault", "cause"), [("short", "0.40 m short"), ("blocked", "finds no")])
def test_a_place_that_cannot_be_reached_is_skipped_with_its_cause(client, nav2, fault, cause):
    nav2.behave(**{fault: [PLACES["c"]]})
    reply = plan(client, **REQUEST)
    assert reply.error_code == ErrorCode.TASKS_SKIPPED
    assert [(s.task_id, cause in s.message) for s in reply.tour.skipped] == [("c", True)]


@pytest.mark.parametrize("fault", ["reject", "silent", "preempt", "wrong_path"])
def test_a_passing_fault_does_not_change_the_tour(client, nav2, fault):
    nav2.behave(faults={3: fault})
    reply = plan(client, **REQUEST)
    assert (reply.success, reply.tour.length) == (True, pytest.approx(LENGTH))


@pytest.mark.parametrize(
    ("behaviour", "code", "advice"),
    [
        ({"inactive": True}, ErrorCode.PLANNER_INACTIVE, "is inactive"),
        ({"faults": {"all": "silent"}}, ErrorCode.PLANNER_SILENT, "planner_timeout"),
        ({"faults": {"all": "wrong_path"}}, ErrorCode.PLANNER_FAILED, "another client"),
        ({"error": 202}, ErrorCode.PLANNER_FAILED, "map_frame"),
        ({"error": 207}, ErrorCode.PLANNER_FAILED, "costmap is not current"),
    ],
)
def test_a_lasting_fault_is_an_error_and_never_straight_lines(
    client, nav2, behaviour, code, advice
):
    if "error" in behaviour and not HAS_ERROR_CODES:
        pytest.skip("this nav2_msgs has no error codes")
    nav2.behave(**behaviour)
    reply = plan(client, **REQUEST)
    assert (reply.error_code, reply.tour.waypoints) == (code, [])
    assert advice in reply.message


def test_another_client_pre_empts_us_in_mid_request(client, nav2):
    nav2.behave(delay=0.1)
    call = client.service(PlanTour, PLAN).call_async(PlanTour.Request(**REQUEST))
    while not call.done() and not any(event["overlaps"] for event in nav2.events()):
        client.send_goal(ComputePathToPose, "compute_path_to_pose", goal=at(9, 9).pose)
        client.spin_for(0.15)
    assert client.result(call).tour.length == pytest.approx(LENGTH)
    assert any(event["overlaps"] for event in nav2.events())


def test_the_action_reports_progress_queues_and_cancels(client, nav2):
    nav2.behave(delay=0.6)
    feedback = []
    first = client.send_goal(PlanTourAction, PLAN, feedback, **REQUEST)
    client.until(lambda: any(message.stage == "confirming" for message in feedback))
    second = client.send_goal(PlanTourAction, PLAN, **REQUEST)
    assert plan(client, **REQUEST).error_code == ErrorCode.BUSY
    for goal in (second, first):
        goal.cancel_goal_async()
        ending = client.result(goal.get_result_async())
        assert ending.status == GoalStatus.STATUS_CANCELED
        assert ending.result.error_code == ErrorCode.CANCELLED
    assert len(asked(nav2)) < 6
    nav2.behave()
    assert client.finish(client.send_goal(PlanTourAction, PLAN, **REQUEST)).success


def test_a_deadline_ends_the_request(client, nav2):
    nav2.behave(delay=0.5)
    assert plan(client, deadline=0.3, **REQUEST).error_code == ErrorCode.DEADLINE


def test_legs_are_remembered_until_the_map_changes_under_them(stage):
    stage.node("planner_node", **SETTINGS)
    nav2, client = stage.stand_in("stand_in_planner"), stage.client
    cells = np.zeros((160, 400), dtype=np.int8)
    topics = ("map", "global_costmap/costmap")
    publishers = {topic: client.create_publisher(OccupancyGrid, topic, LATCHED) for topic in topics}

    def queries_after_publishing(topic):
        client.until(publishers[topic].get_subscription_count)
        publishers[topic].publish(grid_message(cells))
        client.spin_for(0.4)
        return plan(client, **REQUEST).tour.planner_queries

    connect(client)
    assert [queries_after_publishing(topic) > 0 for topic in topics * 2] == [
        True,
        True,
        False,
        False,
    ]
    cells[150, 390] = 100
    assert [queries_after_publishing(topic) > 0 for topic in topics[::-1]] == [False, True]
    cells[30, 90] = 100
    assert 0 < queries_after_publishing("global_costmap/costmap") < 6

    # A wall goes up around "a" in mid-request, after its legs have been confirmed.
    client.call(Trigger, "tour_planner/clear_cache")
    nav2.behave(delay=0.2)
    call = client.service(PlanTour, PLAN).call_async(PlanTour.Request(**REQUEST))
    client.until(lambda: len(nav2.events()) >= 2)
    cells[10:30, 50:70] = 100
    publishers["map"].publish(grid_message(cells))
    client.until(lambda: len(nav2.events()) >= 6)
    nav2.behave(blocked=[PLACES["a"]])
    assert [entry.task_id for entry in client.result(call).tour.skipped] == ["a"]


def test_a_server_that_is_absent_dies_or_restarts_and_ctrl_c(stage):
    node, client = stage.node("planner_node", **SETTINGS), stage.client
    reply = plan(client, **REQUEST)
    assert (reply.error_code, "start Nav2" in reply.message) == (ErrorCode.PLANNER_ABSENT, True)

    def begin_slow_request(nav2):
        connect(client)
        nav2.behave(delay=0.5)
        call = client.service(PlanTour, PLAN).call_async(PlanTour.Request(**REQUEST))
        client.until(nav2.events)
        return call

    nav2 = stage.stand_in("stand_in_planner")
    call = begin_slow_request(nav2)
    nav2.stop(signal.SIGKILL)
    assert client.result(call).error_code in (ErrorCode.PLANNER_SILENT, ErrorCode.PLANNER_ABSENT)

    call = begin_slow_request(stage.stand_in("stand_in_planner"))
    assert (node.stop(), "Traceback" in node.log.read_text()) == (0, False)
    assert client.result(call).error_code == ErrorCode.CANCELLED
