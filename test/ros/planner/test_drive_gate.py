"""No query reaches the navigator's planner server while the robot drives."""

import os
import signal

import pytest
from std_srvs.srv import Trigger

from support.data import OFFICE
from support.office import ROBOT, SITE, Office
from support.requests import PLAN, plan
from tpg_ros import srv
from tpg_ros.action import PlanTour
from tpg_ros.msg import ErrorCode

KNOWN, NEW = "MOVE TO printer", "MOVE TO kitchen AND MOVE TO library"


@pytest.fixture
def drive(office):
    """An operator's goal is live, and one tour is in the cache."""
    office.reset(speed=0.5)
    office.client.call(Trigger, "tour_planner/clear_cache")
    assert plan(office.client, command=KNOWN).success
    goal = office.send_robot_to("lab")
    office.wait_for("drive")
    office.nav2.behave(map=SITE.map)
    yield goal
    goal.cancel_goal_async()
    office.client.finish(goal)


def test_during_a_drive_the_cache_answers_or_the_deadline_says_why(office, drive):
    assert plan(office.client, command=KNOWN).success
    reply = plan(office.client, command=NEW, deadline=0.5)
    assert (reply.error_code, office.nav2.events()) == (ErrorCode.DEADLINE, [])
    assert "driving" in reply.message
    assert "own_planner" in reply.message


def test_a_request_waits_for_the_end_of_the_drive_and_holds_up_no_other(office, drive):
    client, feedback = office.client, []
    waiting = client.send_goal(PlanTour, PLAN, feedback, command=NEW, start_from_robot=True)
    cancelled = client.send_goal(PlanTour, PLAN, command=NEW)
    client.until(lambda: any(message.stage == "waiting" for message in feedback))
    assert plan(client, command=KNOWN).success
    cancelled.cancel_goal_async()
    assert client.finish(cancelled).error_code == ErrorCode.CANCELLED
    client.spin_for(0.6)
    drive.cancel_goal_async()
    tour, (end,) = client.finish(waiting).tour, office.wait_for("cancelled")
    assert min(event["time"] for event in office.nav2.events()) > end["time"]
    start = tour.waypoints[0].pose.pose.position
    assert [start.x, start.y] == pytest.approx(end["at"])


def test_a_drive_that_begins_in_mid_request_stops_the_queries(office):
    office.reset(speed=8)
    office.client.call(Trigger, "tour_planner/clear_cache")
    office.client.finish(office.send_robot_to("dock"))
    office.nav2.behave(map=SITE.map, delay=0.2)
    office.reset(speed=8)
    request = office.client.send_goal(PlanTour, PLAN, command=f"{NEW} AND MOVE TO store")
    office.client.until(office.nav2.events)
    office.send_robot_to("lab")
    assert office.client.finish(request).success
    (begin,), (end,) = office.robot.events("drive"), office.robot.events("arrived")
    times = [event["time"] for event in office.nav2.events()]
    office.nav2.behave(map=SITE.map)
    assert max(times) > end["time"]
    assert not any(begin["time"] + 0.05 < time < end["time"] for time in times)


def test_planning_has_a_lower_priority_than_the_rest_of_the_node(stage):
    pid = stage.node("planner_node", site=OFFICE / "site.yaml", cost_source="straight").popen.pid
    assert plan(stage.client, command=KNOWN).success
    threads = [os.getpriority(os.PRIO_PROCESS, int(t)) for t in os.listdir(f"/proc/{pid}/task")]
    assert max(threads) > os.getpriority(os.PRIO_PROCESS, pid)


def test_neither_an_own_server_nor_a_navigator_that_was_killed_is_waited_for(stage):
    office = Office(stage)
    office.reset(speed=0.5)
    office.send_robot_to("lab")
    office.wait_for("drive")
    stage.node("planner_node", node_name="own", site=OFFICE / "site.yaml", own_planner=True)
    assert stage.client.call(srv.PlanTour, "own/plan_tour", command=NEW).success

    office.robot.stop(signal.SIGKILL)
    stage.stand_in("stand_in_robot", **ROBOT)
    assert plan(stage.client, command=NEW, deadline=30.0).success
