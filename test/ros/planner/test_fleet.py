import pytest
from visualization_msgs.msg import MarkerArray

from support.data import OFFICE
from support.requests import plan
from tpg_ros import msg
from tpg_ros.ros.clients.reported_pose import LATCHED
from tpg_ros.srv import PlanSchedule

COMMAND = "MOVE TO lab AND MOVE TO linen NEEDS arm AND MOVE TO theatre NEEDS wings"


def schedule(stage, **fields):
    return stage.client.call(PlanSchedule, "tour_planner/plan_schedule", time_limit=0.1, **fields)


def test_the_sites_robots_or_the_requests_get_a_tour_and_a_colour_each(stage):
    stage.node("planner_node", site=OFFICE / "fleet.yaml", cost_source="map")
    markers = stage.client.listen(MarkerArray, "tour_planner/markers", LATCHED)
    reply = schedule(stage, command=COMMAND)
    assert [tour.robot for tour in reply.tours] == ["ant", "bee", "cat"]
    assert (reply.error_code, reply.skipped[0].reason) == (msg.ErrorCode.TASKS_SKIPPED, "no_robot")
    lines = [m for m in stage.client.until(lambda: markers)[0].markers if m.ns.endswith("paths")]
    assert len({line.color.r for line in lines}) == len({line.ns for line in lines}) == 2

    slow = msg.Robot(name="cat", mission=msg.Mission(speed=0.1), skills=["wings"])
    reply = schedule(stage, command="MOVE TO linen NEEDS wings", robots=[slow])
    (tour,) = reply.tours
    assert tour.tour.waypoints[0].place == "bay 2"
    assert tour.tour.waypoints[1].arrival_time == pytest.approx(
        10 * tour.tour.waypoints[1].leg_length
    )
    assert "call plan_schedule" in plan(stage.client, command="MOVE TO lab").message


def test_in_a_robots_namespace_the_simple_service_plans_for_that_robot(stage, write):
    robots = f"[ant, {{name: bee, home: [5, 0], speed: 2, namespace: {stage.namespace}}}]"
    site = write("site.yaml", f"home: [0, 0]\nrobots: {robots}")
    stage.node("planner_node", site=site)
    assert schedule(stage, command="MOVE TO (6, 0)", estimate_only=True).tours[0].finish_time == 1
    assert plan(stage.client, command="MOVE TO (6, 0)", check_only=True).mission.speed == 2
