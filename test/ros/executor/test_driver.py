"""What Nav2 says of a leg is checked, and what it leaves unsaid is watched."""

import math

import pytest
from nav2_msgs.action import NavigateToPose

from support.office import ROBOT, reasons, where
from tpg_ros.msg import ErrorCode

needs_codes = pytest.mark.skipif(
    not hasattr(NavigateToPose.Result, "error_code"), reason="this nav2_msgs has no error codes"
)


@pytest.fixture
def impatient(office):
    with office.client.configured("tour_executor", retries=0, postponements=0):
        yield office


def test_a_success_beside_a_box_on_the_drop_off_is_a_failed_leg(impatient):
    impatient.reset(boxes=[[*where("lab"), 0.4]])
    result = impatient.run("BRING cup FROM printer TO lab")
    assert reasons(result) == {"task1": "blocked"}
    assert "from the place" in result.failed[0].message
    assert impatient.work() == ["pick_up task1", "return task1"]


def test_no_work_is_done_on_the_last_word_of_a_dead_localiser(office):
    office.reset(localiser_dies_after=2, speed=30)
    result = office.run("MOVE TO lab")
    assert (result.error_code, office.work()) == (ErrorCode.ROBOT_STATE_UNKNOWN, [])
    assert "stale" in result.message
    office.reset(start=where("lab"))
    assert office.run(resume=True).completed == ["task1"]


def test_a_stop_that_nav2_circles_is_given_up(impatient):
    impatient.reset(circles=[where("printer")], speed=10)
    result = impatient.run("MOVE TO printer", discard_saved=True, max_tour_length=20.0)
    last = impatient.robot.events("arrived")[-1]
    assert reasons(result) == {"task1": "blocked"}
    assert (last["metres"] < 20, math.dist(last["at"], ROBOT["home"]) < 0.1) == (True, True)


def test_a_detour_is_given_up_while_the_way_home_still_fits(impatient):
    impatient.reset(detour=where("store"), speed=8)
    with impatient.client.configured("tour_executor", leg_stretch=0):
        result = impatient.run("MOVE TO printer", discard_saved=True, max_tour_length=20.0)
    assert "only enough is left to get home" in result.failed[0].message
    assert impatient.robot.events("arrived")[-1]["metres"] < 20


@needs_codes
@pytest.mark.parametrize(
    ("code", "error_code", "words"),
    [
        (208, ErrorCode.TASKS_FAILED, "closed door"),
        (105, ErrorCode.TASKS_FAILED, "emergency stop"),
        (0, ErrorCode.TASKS_FAILED, "default_server_timeout"),
        (205, ErrorCode.START_BLOCKED, "stands in an obstacle"),
        (102, ErrorCode.NAVIGATOR_UNAVAILABLE, "check the localiser"),
    ],
)
def test_nav2s_codes_become_words_with_a_remedy(impatient, code, error_code, words):
    impatient.reset(blocked=[[where("printer"), 1]], code=code)
    result = impatient.run("MOVE TO printer")
    assert (result.error_code, words in result.failed[0].message) == (error_code, True)


def test_a_wrong_behaviour_tree_is_named_and_blames_no_task(office):
    office.reset()
    with office.client.configured("tour_executor", behavior_tree="/no/such.xml"):
        result = office.run("MOVE TO printer")
    assert (result.error_code, reasons(result)) == (
        ErrorCode.NAVIGATOR_UNAVAILABLE,
        {"task1": "stopped"},
    )
    assert "behavior_tree" in result.message


def test_a_navigator_that_is_still_starting_is_waited_for(impatient):
    impatient.reset(inactive=True)
    goal = impatient.begin("MOVE TO printer")
    impatient.client.until(lambda: any(f.state == "driving" for f in impatient.feedback))
    impatient.client.spin_for(0.3)
    impatient.reset()
    assert impatient.client.finish(goal).success
