"""PlanSchedule and ExecuteJobs, and shifts through the released interfaces."""

import pytest

from support.office import reasons, where
from support.requests import plan
from tpg_ros import msg
from tpg_ros.action import ExecuteJobs, PlanSchedule
from tpg_ros.srv import ChangeJobs
from tpg_ros.srv import PlanSchedule as PlanScheduleService

TRAY = "BRING a FROM kitchen TO lab AS a AND BRING b FROM 'coffee machine' TO lab AS b"


def job(task_id, place, **fields):
    task = msg.Task(type=msg.Task.MOVE, id=task_id, goal=msg.Location(name=place))
    return msg.Job(task=task, **fields)


def begin(office, **fields):
    office.feedback = []
    fields |= {"discard_saved": True, "gripper_empty": True}
    return office.client.send_goal(
        ExecuteJobs, "tour_executor/execute_jobs", office.feedback, **fields
    )


def test_a_schedule_has_its_times_and_names_what_it_skips(office):
    jobs = [job("late", "lab", latest="09:00:10"), job("wait", "printer", earliest="09:10")]
    request = {"jobs": jobs, "shift": msg.Shift(start_time="2027-01-04T09:00")}
    reply = office.client.call(PlanScheduleService, "tour_planner/plan_schedule", **request)
    (timed,) = reply.tours
    assert [(entry.task_id, entry.reason) for entry in timed.tour.skipped] == [("late", "too_late")]
    assert timed.timings[1].departure_time == 600 < timed.finish_time
    assert [(j.earliest, j.latest) for j in reply.jobs] == [("", "10.0"), ("600.0", "")]


def test_a_wrong_job_is_named(office):
    jobs = [job("a", "lab", latest="soon")]
    goal = office.client.send_goal(PlanSchedule, "tour_planner/plan_schedule", jobs=jobs)
    result = office.client.finish(goal)
    assert result.error_code == msg.ErrorCode.INVALID_REQUEST
    assert result.message.startswith("job 'a': latest must be")


def test_the_released_service_and_action_keep_a_chained_item_in_order(office):
    command = "BRING x FROM lab TO printer AND BRING x FROM printer TO store"
    tour = plan(office.client, command=command).tour
    assert [w.task_id for w in tour.waypoints if w.task_id] == ["task1"] * 2 + ["task2"] * 2
    office.reset(handlers={"task1 pick_up": "fail"})
    assert reasons(office.run(command)) == {"task1": "handler_failed", "task2": "predecessor"}


def test_a_tray_is_filled_and_a_window_is_waited_for(office):
    office.reset()
    jobs = [job("c", "lab", earliest="2.5", after=["a", "b"])]
    goal = begin(office, command=TRAY, jobs=jobs, shift=msg.Shift(carry_slots=2))
    assert office.client.finish(goal).success
    assert [step.split()[0] for step in office.work()] == [
        *["pick_up"] * 2,
        *["drop_off"] * 2,
        "visit",
    ]
    (handling,) = (f for f in office.feedback if (f.state, f.task_id) == ("handling", "c"))
    assert handling.elapsed >= 2.5
    assert any(feedback.ahead for feedback in office.feedback)


def test_it_goes_further_than_its_range_by_way_of_a_charger(office):
    office.reset(range=42, chargers=[where("east door")])
    shift = msg.Shift(chargers=[msg.Charger(place=msg.Location(name="east door"))])
    goal = begin(
        office, command="MOVE TO lab", mission=msg.Mission(max_tour_length=42.0), shift=shift
    )
    assert office.client.finish(goal).success
    assert any(
        event["at"] == pytest.approx(where("east door")) for event in office.robot.events("arrived")
    )


def test_jobs_are_added_and_withdrawn_during_a_run(office):
    office.reset(speed=15)
    goal = begin(office, jobs=[job("far", "lab"), job("near", "printer", after=["far"])])
    office.wait_for("drive")

    def change(**fields):
        return office.client.call(ChangeJobs, "tour_executor/change_jobs", **fields)

    assert "no task that is still to be done" in change(withdraw=["other"]).message
    assert change(command="MOVE TO reception BY 900", withdraw=["far"]).task_ids == ["task1"]
    result = office.client.finish(goal)
    assert (result.completed, reasons(result)) == (
        ["task1"],
        {"far": "withdrawn", "near": "predecessor"},
    )
