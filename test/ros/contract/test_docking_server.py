import math

import nav2_msgs.action as nav2
import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray

from support.nav2_sides import DOCK, HOME
from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.clients.server_node import status_topic

pytestmark = pytest.mark.skipif(not hasattr(nav2, "DockRobot"), reason="Nav2 has no docking")

DONE, REFUSED = (GoalStatus.STATUS_SUCCEEDED, 0), (GoalStatus.STATUS_ABORTED, 0)


@pytest.fixture
def robot(started):
    started.restart_docking_server()
    started.place_robot(HOME)
    return started


def ending(client, goal):
    answer = client.result(goal.get_result_async())
    client.spin_for(0.2)  # Nav2 never runs a goal that arrives while it is ending the last.
    return answer.status, answer.result.error_code


def dock(client, dock_id="dock_1"):
    return ending(client, client.send_goal(nav2.DockRobot, "dock_robot", dock_id=dock_id))


def begin_undocking(client):
    return client.send_goal(nav2.UndockRobot, "undock_robot")


def undock(client):
    return ending(client, begin_undocking(client))


def test_it_lists_its_docks_and_refuses_another_without_moving(robot):
    assert robot.client.parameters("docking_server", "docks") == [["dock_1"]]
    assert dock(robot.client, "dock_2") == (GoalStatus.STATUS_ABORTED, 901)
    assert robot.position() == pytest.approx(HOME[:2], abs=0.01)


def test_it_docks_and_undocks_and_refuses_only_the_second_undocking(robot):
    assert (dock(robot.client), dock(robot.client)) == (DONE, DONE)
    assert math.dist(robot.position(), DOCK[:2]) < 0.1
    assert (undock(robot.client), undock(robot.client)) == (DONE, REFUSED)
    assert math.dist(robot.position(), HOME[:2]) < 0.15


def test_after_a_cancelled_undocking_it_refuses_the_next(robot):
    assert dock(robot.client) == DONE
    goal = begin_undocking(robot.client)
    robot.client.until(lambda: math.dist(robot.position(), DOCK[:2]) > 0.15)
    goal.cancel_goal_async()
    assert ending(robot.client, goal)[0] == GoalStatus.STATUS_CANCELED
    assert undock(robot.client) == REFUSED


def test_after_a_restart_it_refuses_to_undock(robot):
    assert dock(robot.client) == DONE
    robot.restart_docking_server()
    assert undock(robot.client) == REFUSED


def test_from_afar_it_sends_the_navigator_a_goal_of_its_own(robot):
    lists = robot.client.listen(GoalStatusArray, status_topic("navigate_to_pose"), LATCHED)
    robot.place_robot(HOME._replace(x=HOME.x + 1.2))
    assert dock(robot.client) == DONE
    assert [entry.status for entry in lists[-1].status_list] == [GoalStatus.STATUS_SUCCEEDED]
