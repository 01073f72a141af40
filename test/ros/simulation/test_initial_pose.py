import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped

from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.messages.geometry import pose_from_ros


def test_it_goes_on_until_the_localiser_has_the_spawn_pose(stage):
    client, node = stage.client, stage.node("initial_pose", x=0.55, y=0.55, yaw=1.57)
    localiser = client.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
    localiser.publish(PoseWithCovarianceStamped())  # Where its parameters put the robot.
    heard = client.listen(PoseWithCovarianceStamped, "initialpose", 10)
    client.until(lambda: len(heard) > 3)
    assert pose_from_ros(heard[-1].pose.pose) == pytest.approx((0.55, 0.55, 1.57))
    assert (heard[-1].header.frame_id, node.has_ended) == ("map", False)
    localiser.publish(heard[-1])
    client.until(lambda: node.has_ended)
    assert node.stop() == 0
