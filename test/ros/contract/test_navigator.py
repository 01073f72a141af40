import contextlib
import math

import pytest
from action_msgs.msg import GoalInfo, GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from nav2_msgs.action import NavigateToPose
from unique_identifier_msgs.msg import UUID

from support.client import Client
from support.nav2_sides import BOX, HOME
from tpg_ros.mission import Pose
from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.clients.server_node import status_topic
from tpg_ros.ros.messages.geometry import pose_to_ros

ACTION = "navigate_to_pose"
START, NEAR, FAR = (Pose(x, HOME.y, 0.0) for x in (3.0, 4.0, 11.0))


@pytest.fixture
def robot(started):
    started.place_robot(START)
    return started


def send(client, place, feedback=None, **fields):
    pose = pose_to_ros(place, "map")
    return client.send_goal(NavigateToPose, ACTION, feedback, pose=pose, **fields)


def under_way(client, place):
    feedback = []
    goal = send(client, place, feedback)
    client.until(lambda: feedback and feedback[-1].current_pose.pose.position.x > START.x + 0.1)
    return goal


def ending(client, goal):
    answer = client.result(goal.get_result_async())
    return answer.status, getattr(answer.result, "error_code", 0)


def cancel(client, goal_id):
    info = GoalInfo(goal_id=UUID(uuid=list(goal_id)))
    return client.call(CancelGoal, f"{ACTION}/_action/cancel_goal", goal_info=info)


def test_it_arrives_within_its_tolerance_and_reports_poses_on_the_way(robot):
    feedback = []
    assert (
        ending(robot.client, send(robot.client, NEAR, feedback))[0] == GoalStatus.STATUS_SUCCEEDED
    )
    assert math.dist(robot.position(), NEAR[:2]) < 0.3
    assert feedback[-1].current_pose.header.frame_id == "map"


def test_it_reports_success_beside_a_blocked_goal(robot):
    robot.place_robot(Pose(BOX.x + 1.5, BOX.y, math.pi))
    assert ending(robot.client, send(robot.client, BOX))[0] == GoalStatus.STATUS_SUCCEEDED
    assert math.dist(robot.position(), BOX[:2]) > 0.4


def test_a_newer_goal_aborts_ours_with_no_code(robot):
    ours, theirs = under_way(robot.client, FAR), send(robot.client, NEAR)
    assert ending(robot.client, ours) == (GoalStatus.STATUS_ABORTED, 0)
    assert ending(robot.client, theirs)[0] == GoalStatus.STATUS_SUCCEEDED


def test_a_goal_outlives_its_client_and_a_latecomer_can_find_and_cancel_it(robot):
    client = robot.client
    with contextlib.closing(Client(client.get_namespace())) as doomed:
        orphan = bytes(under_way(doomed, FAR).goal_id.uuid)
    lists = client.listen(GoalStatusArray, status_topic(ACTION), LATCHED)

    def status():
        entries = client.until(lambda: lists)[-1].status_list
        return {bytes(entry.goal_info.goal_id.uuid): entry.status for entry in entries}[orphan]

    assert status() == GoalStatus.STATUS_EXECUTING
    assert cancel(client, bytes(range(16))).goals_canceling == []
    assert len(cancel(client, orphan).goals_canceling) == 1
    client.until(lambda: status() == GoalStatus.STATUS_CANCELED)
    client.spin_for(0.2)
    assert robot.position() == pytest.approx(robot.position(), abs=0.01)
    assert robot.position()[0] < FAR.x - 0.5


def test_a_behaviour_tree_that_is_missing_aborts_the_goal_at_once(robot):
    goal = send(robot.client, FAR, behavior_tree="/no/such/tree.xml")
    assert ending(robot.client, goal) in [(GoalStatus.STATUS_ABORTED, code) for code in (0, 9001)]
    assert robot.position() == pytest.approx(START[:2], abs=0.01)


@pytest.mark.skipif(not hasattr(NavigateToPose.Result, "error_code"), reason="it has no codes")
def test_it_passes_on_the_planners_code(robot):
    goal = send(robot.client, Pose(40.0, 6.0, 0.0))
    assert ending(robot.client, goal) == (GoalStatus.STATUS_ABORTED, 204)


def test_while_inactive_it_rejects_goals(robot):
    """This comes last, as it stays inactive."""
    robot.deactivate_navigator()
    assert not send(robot.client, NEAR).accepted
