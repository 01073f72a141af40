import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped, TransformStamped
from rclpy.time import Time

from tpg_ros.errors import RobotStateError
from tpg_ros.ros.clients.robot_state import LATCHED

tf2_ros = pytest.importorskip("tf2_ros", reason="tf2_ros is not installed")


class Robot:
    """It stands at (3, 0) by TF, and at the origin by an old amcl_pose."""

    def __init__(self, client, state):
        self._client = client
        self._broadcaster = tf2_ros.TransformBroadcaster(client)
        self._amcl = client.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
        self._amcl.publish(PoseWithCovarianceStamped())
        client.until(lambda: state.has_had_pose)

    def send(self, seconds, *links):
        for parent, child in links or (("map", "odom"), ("odom", "base_link")):
            transform = TransformStamped(child_frame_id=child)
            transform.header.frame_id, transform.header.stamp = (
                parent,
                Time(seconds=seconds).to_msg(),
            )
            transform.transform.translation.x = 1.5
            self._broadcaster.sendTransform(transform)
        self._client.spin_for(0.1)


def test_an_old_amcl_pose_never_stands_in_for_a_dead_localiser(stage, robot_state):
    state = robot_state()
    robot, now = Robot(stage.client, state), stage.client.get_clock().now().nanoseconds / 1e9
    robot.send(now)
    assert state.location().x == 3
    for later in (6, 12, 18):  # TF forgets after 10 s, as the next transform arrives.
        robot.send(now + later, ("odom", "base_link"))
    with pytest.raises(RobotStateError, match="stale; check the localiser"):
        state.location()


def test_stamps_of_another_clock_count_for_as_long_as_they_advance(stage, robot_state):
    state = robot_state(pose_timeout=0.5)
    robot = Robot(stage.client, state)
    robot.send(20)
    with pytest.raises(RobotStateError, match="use_sim_time"):
        state.location()
    robot.send(21)
    assert state.location().x == 3


def test_the_pose_follows_a_simulator_that_is_reset(stage, robot_state):
    state, clock = robot_state(use_sim_time=True), stage.client.get_clock()
    robot = Robot(stage.client, state)
    clock.set_ros_time_override(Time(seconds=500, clock_type=clock.clock_type))
    robot.send(500)
    clock.set_ros_time_override(Time(seconds=1, clock_type=clock.clock_type))
    robot.send(1)
    assert state.location().x == 3
