"""No length comes from a planner server that is not yet active."""

import math

import pytest

from support.data import OFFICE
from support.requests import README_COMMAND, README_LENGTH, at, plan
from tpg_ros.msg import ErrorCode, Location
from tpg_ros.srv import EstimateTrip

MAP = OFFICE / "office.yaml"
TRUE_TOUR = pytest.approx(README_LENGTH, rel=0.02)


def answer(client):
    return plan(client, command=README_COMMAND)


def answer_once_found(client):
    """Whatever comes while discovery goes on must be an error."""

    def found():
        reply = answer(client)
        return reply.error_code != ErrorCode.PLANNER_ABSENT and reply

    return client.until(found)


@pytest.mark.parametrize(
    ("server", "sign"),
    [
        ({"costmap": True}, "still activating"),
        ({"costmap": True, "unmanaged": True}, "has published no costmap"),
        ({"unmanaged": True}, "through the wall at"),
    ],
)
def test_an_activating_server_gives_an_error_and_then_the_true_tour(stage, server, sign):
    stage.node("planner_node", site=OFFICE / "site.yaml", discovery_timeout=1)
    nav2 = stage.stand_in("stand_in_planner", map=MAP, activating=True, **server)
    reply = answer_once_found(stage.client)
    assert (reply.error_code, reply.tour.waypoints) == (ErrorCode.PLANNER_INACTIVE, [])
    assert sign in reply.message
    assert "initial pose" in reply.message
    nav2.behave(map=MAP, **server)
    assert answer(stage.client).tour.length == TRUE_TOUR


def test_a_restarted_server_is_trusted_with_nothing_that_the_old_one_said(stage):
    stage.node("planner_node", site=OFFICE / "site.yaml", discovery_timeout=1)
    client, nav2 = stage.client, stage.stand_in("stand_in_planner", map=MAP)
    assert answer_once_found(client).tour.length == TRUE_TOUR
    nav2.stop()
    assert not answer(client).success
    nav2 = stage.stand_in("stand_in_planner", map=MAP, activating=True)
    assert answer_once_found(client).error_code == ErrorCode.PLANNER_INACTIVE
    nav2.behave(map=MAP)
    tour = answer(client).tour
    assert (tour.length, tour.planner_queries > 0) == (TRUE_TOUR, True)


def test_a_trip_is_estimated_around_walls_with_no_server_at_all(stage):
    stage.node("planner_node", site=OFFICE / "site.yaml")

    def estimate(start, goal):
        return stage.client.call(EstimateTrip, "tour_planner/estimate_trip", start=start, goal=goal)

    kitchen, library = Location(name="kitchen"), Location(name="library")
    assert 8 < estimate(kitchen, library).length < 12
    assert estimate(kitchen, at(-50, 0)).length == math.inf
    assert estimate(kitchen, Location()).error_code == ErrorCode.INVALID_REQUEST
