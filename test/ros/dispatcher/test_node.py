"""The main faults, over DDS."""

import signal

from support.ward import Ward
from tpg_ros import msg, srv
from tpg_ros.action import ExecuteTour

ERRANDS = (
    "BRING tea FROM kitchen TO printer AS tea AND BRING probe FROM lab TO store AS probe "
    "AND MOVE TO library AS look AND DISTRIBUTE mail TO reception AS mail"
)
ONCE = ["drop_off mail", "drop_off probe", "drop_off tea", "pick_up probe", "pick_up tea"]
ONCE += ["visit look"]


def test_two_robots_share_a_queue_through_the_death_of_their_dispatcher(stage):
    ward = Ward(stage)
    assert ward.submit(ERRANDS) == ["tea", "probe", "look", "mail"]
    ward.until(lambda status: sum(job.state == "running" for job in status.jobs) >= 2)
    second = stage.node(
        "dispatcher_node", node_name="second", site=ward.site, ledger=stage.folder / "ledger.db"
    )
    stage.client.until(lambda: second.has_ended)
    assert (second.stop(), "in use by another dispatcher" in second.log.read_text()) == (2, True)
    ward.submit("BRING book FROM library TO 'office 2' AS book")
    ward.dispatcher.stop(signal.SIGKILL)
    ward.start_dispatcher()
    ward.wait_for(tea="completed ant", probe="completed bee", look="comp", mail="comp", book="comp")
    assert ward.work() == sorted([*ONCE, "pick_up book", "drop_off book"])


def test_a_frozen_robot_loses_what_it_has_not_begun_and_a_dead_ones_job_is_settled(stage):
    ward = Ward(stage, speed=4)
    ward.robots["ant"].amend(handlers={"tea drop_off": "hang"})
    ward.submit("MOVE TO 'meeting room' ROBOT bee AS first PRIORITY 1")
    ward.wait_for(first="running bee")
    ward.submit("MOVE TO 'test bench' AS second")
    ward.wait_for(second="assigned")
    ward.executors["bee"].popen.send_signal(signal.SIGSTOP)
    try:
        ward.wait_for(first="uncertain bee", second="completed ant")
    finally:
        ward.executors["bee"].popen.send_signal(signal.SIGCONT)
    ward.wait_for(first="completed bee")

    ward.submit("BRING tea FROM library TO 'meeting room' ROBOT ant AS tea")
    stage.client.until(lambda: "drop_off tea" in ward.work())
    ward.executors["ant"].stop(signal.SIGKILL)
    ward.start_executor("ant")
    ward.until(lambda s: "its handler was interrupted" in s.jobs[-1].message)
    assert "settle it" in ward.call("cancel", srv.CancelJobs, task_ids=["tea"]).message
    assert ward.call("settle", srv.SettleJob, task_id="tea", verdict="completed").success
    ward.submit("BRING cup FROM library TO kitchen ROBOT ant AS cup")
    ward.wait_for(tea="completed", cup="completed ant")
    assert len(ward.work()) == len(set(ward.work())) == 6


def test_one_robot_needs_no_robots_key_and_can_be_paused_for_a_goal_of_ones_own(stage):
    ward, execute = Ward(stage, names=()), "tour_executor/execute_tour"
    refused = ward.call("submit", srv.SubmitJobs, command="MOVE TO lab AND MOVE TO kitchn")
    assert (refused.error_code, "'kitchen'" in refused.message) == (
        msg.ErrorCode.INVALID_REQUEST,
        True,
    )
    assert ward.submit("MOVE TO lab AS a") == ward.submit("MOVE TO lab AS a") == ["a"]
    ward.wait_for(a="running robot")
    goal = stage.client.send_goal(ExecuteTour, execute, command="MOVE TO kitchen")
    assert stage.client.finish(goal).error_code == msg.ErrorCode.BUSY
    assert ward.call("pause", srv.NameRobots).success
    ward.until(lambda status: status.robots[0].state == "paused")
    ward.submit("MOVE TO store AS b")
    assert ward.call("cancel", srv.CancelJobs, task_ids=["b"]).success
    goal = stage.client.send_goal(ExecuteTour, execute, command="MOVE TO kitchen AS own")
    assert stage.client.finish(goal).success
    assert ward.call("resume", srv.NameRobots).success
    ward.wait_for(a="completed", b="cancelled")
    assert ward.work() == ["visit a", "visit own"]
    assert ward.call("history", srv.JobHistory, task_id="b").events[-1].state == "cancelled"
