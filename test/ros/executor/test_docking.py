"""Docks and chargers as robots have them."""

import pytest

from support.office import HAS_DOCKING, ROBOT, Office
from tpg_ros.msg import ErrorCode

needs_docking = pytest.mark.skipif(not HAS_DOCKING, reason="this nav2_msgs has no docking actions")
TWO_LOADS = "DISTRIBUTE mail TO printer AND DISTRIBUTE milk TO kitchen"


@needs_docking
def test_an_undock_that_nav2_refuses_locks_nothing(office):
    for _ in range(2):
        office.reset(docked="unknown to Nav2")
        assert office.run("MOVE TO printer").success
        assert office.robot.events("undock refused")
    assert "driving on without undocking" in office.executor.log.read_text()


@needs_docking
def test_a_docking_server_that_has_no_transforms_yet_is_asked_again(office):
    office.reset(no_transforms=1)
    assert office.run("MOVE TO printer").success
    assert office.robot.events("dock")


def test_a_mere_reload_waits_for_no_charge_unless_that_is_asked_for(office):
    limits = {"discard_saved": True, "capacity": 1.0, "max_tour_length": 800.0}
    with office.client.configured("tour_executor", charge_timeout=0.2):
        office.reset(no_charger=True, charge=0.8)
        assert office.run(TWO_LOADS, remaining_range=800.0, **limits).success
        with office.client.configured("tour_executor", always_charge=True):
            result = office.run(TWO_LOADS, **limits)
    assert (result.error_code, "did not reach" in result.message) == (ErrorCode.DEPOT_FAILED, True)


@needs_docking
def test_a_wrong_dock_id_is_refused_before_the_robot_moves(stage):
    office = Office(stage, dock_id="dokc_1")
    office.reset()
    result = office.run("MOVE TO printer")
    assert (result.error_code, office.robot.events("drive")) == (ErrorCode.DEPOT_FAILED, [])
    assert "set dock_id" in result.message
    assert "dock_1" in result.message


def test_a_robot_that_never_says_it_is_docked_docks_through_a_handler(stage):
    office = Office(stage, dock_id="", dock_handler="handle_stop", starts_docked=True)
    office.reset(docked=True, battery={"power_supply_status": 0}, needs_dock=True)
    assert office.run("MOVE TO printer").success
    actions = [event["action"] for event in office.robot.events("handle")]
    assert [action for action in actions if action != "depot"] == ["undock", "visit", "dock"]
    assert office.robot.events("arrived")[-1]["at"] == pytest.approx(ROBOT["home"])
