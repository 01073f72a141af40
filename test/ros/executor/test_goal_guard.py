"""The executor cancels its own goals, and no others, and lets go when the robot is taken."""

import signal

import pytest
from action_msgs.msg import GoalStatus
from std_srvs.srv import Trigger

from support.data import OFFICE
from support.office import HAS_DOCKING, ROBOT, Office, reasons, where
from support.requests import plan
from tpg_ros.action import ExecuteTour
from tpg_ros.msg import ErrorCode


def status_of(office, goal):
    return office.client.result(goal.get_result_async()).status


def test_a_goal_from_outside_stops_the_run_which_can_be_resumed(office):
    office.reset(speed=8)
    run = office.begin("MOVE TO lab")
    office.wait_for("drive")
    theirs = office.send_robot_to("printer")
    result = office.client.finish(run)
    assert (result.error_code, reasons(result)) == (ErrorCode.CANCELLED, {"task1": "cancelled"})
    assert "someone else" in result.message
    assert status_of(office, theirs) == GoalStatus.STATUS_SUCCEEDED
    assert len(office.robot.events("drive")) == 2
    office.reset(start=where("printer"))
    assert office.run(resume=True).completed == ["task1"]


def test_work_is_not_counted_if_the_robot_was_taken_away_during_it(office):
    office.reset(handlers={"task1 visit": "slow"})
    run = office.begin("MOVE TO printer")
    office.client.until(office.work)
    office.send_robot_to("kitchen")
    assert reasons(office.client.finish(run)) == {"task1": "cancelled"}
    assert office.robot.events("handler cancelled")


def test_an_operator_may_drive_the_robot_during_a_pause(office):
    office.reset(speed=8)
    client, run = office.client, office.begin("MOVE TO lab")
    office.wait_for("drive")
    client.call(Trigger, "tour_executor/pause")
    office.wait_for("cancelled")
    office.reset()
    client.finish(office.send_robot_to("printer"))
    client.spin_for(0.1)
    client.call(Trigger, "tour_executor/resume")
    assert client.finish(run).success


def test_a_run_leaves_someone_elses_goal_alone_unless_it_may_take_over(office):
    office.reset(speed=0.5)
    theirs = office.send_robot_to("lab")
    office.wait_for("drive")
    assert office.run("MOVE TO printer").error_code == ErrorCode.BUSY
    with office.client.configured("tour_executor", take_over=True):
        assert office.run("MOVE TO nowhere").error_code == ErrorCode.INVALID_REQUEST
        assert office.robot.events("cancelled", "pre-empted") == []
        run = office.begin("MOVE TO printer")
        assert status_of(office, theirs) == GoalStatus.STATUS_CANCELED
    office.reset()
    assert office.client.finish(run).success


@pytest.mark.skipif(not HAS_DOCKING, reason="this nav2_msgs has no docking actions")
def test_the_docking_servers_own_drive_is_no_stranger(office):
    office.reset(start=[ROBOT["home"][0] + 0.8, ROBOT["home"][1]], charge=0.2)
    with office.client.configured("tour_executor", home_tolerance=1.0):
        result = office.run("MOVE TO lab", discard_saved=True, max_tour_length=80.0)
    assert result.success
    assert [event["event"] for event in office.robot.events("drive", "dock")][:2] == [
        "drive",
        "dock",
    ]


def test_a_restarted_executor_cancels_its_own_orphan_at_once_and_no_other(stage):
    office = Office(stage)
    office.reset(speed=0.5)
    office.begin("MOVE TO lab")
    office.wait_for("drive")
    office.executor.stop(signal.SIGKILL)
    assert office.robot.events("cancelled") == []
    office.start_executor()
    office.wait_for("cancelled")

    office.reset(speed=0.5)
    office.send_robot_to("lab")
    office.executor.stop()
    office.start_executor()
    assert office.robot.events("cancelled") == []


def test_a_cancel_cuts_the_wait_for_a_planner_or_a_navigator_short(stage):
    stage.node("executor_node", discovery_timeout=600)
    client, name = stage.client, "tour_executor/execute_tour"

    def code_after_cancel():
        goal = client.send_goal(ExecuteTour, name, command="MOVE TO lab")
        client.spin_for(0.5)
        goal.cancel_goal_async()
        return client.finish(goal).error_code

    assert code_after_cancel() == ErrorCode.CANCELLED
    stage.node("planner_node", site=OFFICE / "site.yaml", cost_source="straight")
    assert plan(client, command="MOVE TO lab").success
    assert code_after_cancel() == ErrorCode.CANCELLED
