"""Planner plugins other than NavFn: their headings, and their ways to fail."""

import itertools

import pytest
from nav2_msgs.action import ComputePathToPose
from std_srvs.srv import Trigger

from support.data import OFFICE
from support.office import where
from support.requests import plan
from tpg_ros.msg import ErrorCode
from tpg_ros.ros.messages.tour import tour_from_ros

COMMAND = "MOVE TO kitchen AND MOVE TO lab AND MOVE TO store"
NAV2 = {"map": OFFICE / "office.yaml", "plugins": ["ThetaStar", "SmacHybrid"]}
NAV2["max_planning_time"] = 0.7

pytestmark = pytest.mark.skipif(
    not hasattr(ComputePathToPose.Result, "error_code"), reason="this nav2_msgs has no error codes"
)


@pytest.fixture(scope="module")
def nav2(shared_stage):
    settings = {"planner_id": "SmacHybrid", "planner_timeout": NAV2["max_planning_time"]}
    shared_stage.node("planner_node", site=OFFICE / "site.yaml", **settings)
    nav2 = shared_stage.stand_in("stand_in_planner", **NAV2)
    shared_stage.client.until(lambda: plan(shared_stage.client, command=COMMAND).success)
    return nav2


@pytest.fixture
def client(shared_stage, nav2):
    shared_stage.client.call(Trigger, "tour_planner/clear_cache")
    nav2.behave(**NAV2)
    return shared_stage.client


def test_the_confirmed_legs_are_those_between_the_published_poses(client, nav2):
    command = "MOVE TO (7.2, 9.0) AND MOVE TO (13.4, 3.4) AND MOVE TO (4.9, 3.6)"
    tour = tour_from_ros(plan(client, command=command).tour)
    asked = [pytest.approx([*e["start"], *e["goal"], *e["yaws"]]) for e in nav2.events()]
    assert len(tour.waypoints) == 5
    for a, b in itertools.pairwise(tour.waypoints):
        assert [a.x, a.y, b.x, b.y, a.yaw, b.yaw] in asked


@pytest.mark.parametrize(("few_iterations", "words"), [(False, "no valid"), (True, "gives up")])
def test_a_search_that_runs_out_costs_only_its_task(client, nav2, few_iterations, words):
    nav2.behave(**NAV2, boxes=[[*where("lab"), 1.5]], few_iterations=few_iterations)
    reply = plan(client, command=COMMAND)
    assert reply.error_code == ErrorCode.TASKS_SKIPPED
    assert [(s.task_id, words in s.message) for s in reply.tour.skipped] == [("task2", True)]


def test_a_leg_that_never_gets_an_answer_costs_only_its_task(client, nav2):
    nav2.behave(**NAV2, hangs_at=[where("lab")])
    with client.configured("tour_planner", planner_id="ThetaStar", planner_timeout=0.3):
        reply = plan(client, command="MOVE TO kitchen AND MOVE TO lab")
    assert [entry.task_id for entry in reply.tour.skipped] == ["task2"]


def test_theta_star_needs_no_headings_and_names_the_place_at_fault(client, nav2):
    with client.configured("tour_planner", planner_id="ThetaStar", full_matrix=True):
        assert plan(client, command="MOVE TO (7.2, 9.0) AND MOVE TO (4.9, 3.6)").tour.optimal
        nav2.behave(**NAV2, boxes=[[*where("lab"), 0.2]])
        (skipped,) = plan(client, command=COMMAND).tour.skipped
    assert "finds ({:.2f}, {:.2f}) occupied".format(*where("lab")) in skipped.message
