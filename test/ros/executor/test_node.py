"""The executor's runs, on the stand-ins."""

import signal

import pytest
from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from std_srvs.srv import Trigger

from support.office import BRINGS, HAS_DOCKING, ROBOT, SITE, Office, reasons
from support.requests import visit
from tpg_ros.msg import ErrorCode
from tpg_ros.srv import AddTasks


def test_it_recharges_loads_and_never_plans_while_driving(office):
    office.reset(range=80, charge=0.3, start=[5.0, 6.0])
    office.client.call(Trigger, "tour_planner/clear_cache")
    office.nav2.behave(map=SITE.map)
    battery = {"battery_capacity": 10.0, "energy_per_metre": 0.1, "use_battery": True}
    result = office.run("DISTRIBUTE mail TO lab", discard_saved=True, **battery)
    assert (result.success, result.completed) == (True, ["task1"])
    events = office.robot.events("arrived", "flat", "handle")
    assert [event.get("action", event["event"]) for event in events] == [
        *("arrived", "depot", "arrived", "drop_off", "arrived", "depot")
    ]
    assert events[1]["tasks"] == ["task1"]
    if HAS_DOCKING:
        dock, undock, _ = office.robot.events("dock", "undock")
        assert (dock["dock_id"], undock["charge"] >= 0.95) == ("dock_1", True)
    drives = list(zip(office.robot.events("drive"), office.robot.events("arrived"), strict=True))
    queries = [event["time"] for event in office.nav2.events()]
    assert queries
    assert not any(begin["time"] < t < end["time"] for begin, end in drives for t in queries)
    driving = next(f for f in office.feedback if f.state == "driving" and f.task_id)
    assert (driving.waypoint.place, driving.remaining, driving.completed) == ("lab", ["task1"], [])


def test_a_blocked_leg_is_retried_put_off_and_reported(office):
    office.reset(blocked=[[SITE.place("kitchen").pose[:2], 99]])
    result = office.run("MOVE TO kitchen AND MOVE TO printer")
    assert (result.error_code, result.completed) == (ErrorCode.TASKS_FAILED, ["task2"])
    assert (reasons(result), len(office.robot.events("blocked"))) == ({"task1": "blocked"}, 4)


@pytest.mark.parametrize(
    ("stop", "fault", "work"),
    [
        ("pick_up", "fail", ["pick_up"]),
        ("pick_up", "slow", ["pick_up"]),
        ("drop_off", "fail", ["pick_up", "drop_off", "return"]),
    ],
)
def test_a_failed_handler(office, stop, fault, work):
    office.reset(handlers={f"task1 {stop}": fault})
    result = office.run(BRINGS)
    assert (result.completed, reasons(result)) == (["task2"], {"task1": "handler_failed"})
    assert [done for done in office.work() if "task1" in done] == [f"{w} task1" for w in work]


def test_an_unreachable_depot_stops_the_run(office):
    office.reset(start=[5.0, 6.0], blocked=[[ROBOT["home"], 99]])
    result = office.run("DISTRIBUTE mail TO lab")
    assert (result.error_code, reasons(result)) == (ErrorCode.DEPOT_FAILED, {"task1": "stopped"})


@pytest.mark.skipif(not HAS_DOCKING, reason="this nav2_msgs has no docking actions")
def test_an_aborted_docking_is_a_failure_though_it_says_success(office):
    office.reset(dock_fails=True)
    assert office.run("MOVE TO printer").error_code == ErrorCode.DEPOT_FAILED


@pytest.mark.skipif(not HAS_DOCKING, reason="this nav2_msgs has no docking actions")
def test_a_full_robot_on_its_dock_undocks_first(office):
    office.reset(docked=True)
    assert office.run("MOVE TO printer").success
    assert office.robot.events("undock", "drive")[0]["event"] == "undock"


def test_it_stays_stopped_when_someone_else_cancels_nav2s_goal(office):
    office.reset(speed=2)
    goal = office.begin("MOVE TO lab")
    office.wait_for("drive")
    office.client.call(CancelGoal, "navigate_to_pose/_action/cancel_goal")
    assert office.client.finish(goal).error_code == ErrorCode.CANCELLED
    assert len(office.robot.events("drive")) == 1


def test_a_handler_that_never_answers_stops_the_run(office):
    office.reset(handlers={"task1 visit": "hang"})
    result = office.run("MOVE TO printer")
    assert (result.error_code, reasons(result)) == (
        ErrorCode.HANDLER_UNAVAILABLE,
        {"task1": "uncertain"},
    )
    assert len(office.robot.events("drive")) == 1


def test_a_battery_model_needs_a_reading_or_a_charging_time(office):
    office.client.configure("tour_executor", use_battery=False)
    result = office.run(
        "MOVE TO lab", discard_saved=True, battery_capacity=9.0, energy_per_metre=0.1
    )
    office.client.configure("tour_executor", use_battery=True)
    assert (result.error_code, "uncharged" in result.message) == (
        ErrorCode.ROBOT_STATE_UNKNOWN,
        True,
    )


def test_a_bad_goal_is_refused_and_nothing_moves(office):
    office.reset()
    result = office.run("MOVE TO labb")
    assert (result.error_code, office.robot.events("drive")) == (ErrorCode.INVALID_REQUEST, [])
    assert not office.client.call(Trigger, "tour_executor/pause").success


def test_pause_add_tasks_and_resume(office):
    office.reset(speed=2)
    client, goal = office.client, office.begin("MOVE TO kitchen")
    office.wait_for("drive")
    assert client.call(Trigger, "tour_executor/pause").success
    office.wait_for("cancelled")
    client.until(lambda: office.feedback[-1].state == "paused")
    assert office.run("MOVE TO lab").error_code == ErrorCode.BUSY
    added = client.call(AddTasks, "tour_executor/add_tasks", command="MOVE TO printer")
    clash = client.call(AddTasks, "tour_executor/add_tasks", tasks=[visit("task1", "lab")])
    assert (added.task_ids, clash.error_code) == (["task2"], ErrorCode.INVALID_REQUEST)
    assert len(office.robot.events("drive")) == 1
    office.reset()
    client.call(Trigger, "tour_executor/resume")
    assert sorted(client.finish(goal).completed) == ["task1", "task2"]


def test_a_cancel_cancels_nav2s_goal(office):
    office.reset(speed=2)
    goal = office.begin("MOVE TO lab")
    office.wait_for("drive")
    goal.cancel_goal_async()
    ending = office.client.result(goal.get_result_async())
    assert (ending.status, reasons(ending.result)) == (
        GoalStatus.STATUS_CANCELED,
        {"task1": "cancelled"},
    )
    assert office.robot.events("cancelled")


def test_ctrl_c_and_kill_9_lose_no_task(stage):
    office = Office(stage)
    office.reset(speed=2)
    office.begin(f"{BRINGS} AND MOVE TO reception")
    office.wait_for("drive")
    assert office.executor.stop() == 0
    assert office.robot.events("cancelled")

    office.start_executor()
    office.reset(handlers={"task1 drop_off": "hang"})
    office.begin(resume=True)
    office.client.until(lambda: "drop_off task1" in office.work())
    office.executor.stop(signal.SIGKILL)

    done_before = office.work()
    office.reset(start=SITE.place("coffee machine").pose[:2])
    office.start_executor()
    assert office.run("MOVE TO lab", resume=False).error_code == ErrorCode.SAVED_RUN
    assert office.robot.events("drive") == []
    result = office.run(resume=True, gripper_empty=True)
    assert (sorted(result.completed), reasons(result)) == (
        ["task2", "task3"],
        {"task1": "uncertain"},
    )
    everything = done_before + office.work()
    assert len(everything) == len(set(everything)) == 5
