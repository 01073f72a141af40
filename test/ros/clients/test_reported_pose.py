import math

import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped

from tpg_ros.errors import RobotStateError
from tpg_ros.mission import Pose
from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.messages.geometry import pose_to_ros


def report(client, state, pose):
    message = PoseWithCovarianceStamped()
    message.pose.pose = pose_to_ros(pose, "map").pose
    publisher = client.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
    publisher.publish(message)
    client.until(lambda: state.has_had_pose)
    client.spin_for(0.25)
    return publisher


def test_odometry_moves_a_pose_on_but_only_so_far(stage, robot_state):
    state = robot_state()
    state.reported_pose.note_odometry(Pose(10, 0, 0))
    report(stage.client, state, Pose(1, 1, math.pi / 2))
    state.reported_pose.note_odometry(Pose(10.2, 0, 0))
    assert state.location().pose == pytest.approx((1, 1.2, math.pi / 2))
    state.reported_pose.note_odometry(Pose(12, 0, 0))
    with pytest.raises(RobotStateError, match=r"stale: the robot has moved 2\.0 m"):
        state.location()


def test_an_old_pose_holds_only_while_its_publisher_lives(stage, robot_state):
    client, state = stage.client, robot_state(pose_timeout=0.05)
    publisher = report(client, state, Pose(1, 1, 0))
    assert state.location().x == 1
    client.destroy_publisher(publisher)
    client.until(lambda: not client.count_publishers("amcl_pose"))
    with pytest.raises(RobotStateError, match="its publisher has gone"):
        state.location()


def test_nav2s_feedback_serves_only_where_no_topic_does(stage, robot_state):
    state = robot_state()
    state.reported_pose.offer(pose_to_ros(Pose(5, 5, 0), "map"))
    assert state.location().x == 5
    report(stage.client, state, Pose(1, 1, 0))
    stage.client.until(lambda: state.location().x == 1)
    state.reported_pose.offer(pose_to_ros(Pose(5, 5, 0), "map"))
    assert state.location().x == 1
