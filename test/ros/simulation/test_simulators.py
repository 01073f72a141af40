from xml.etree import ElementTree

import pytest

from tpg_ros.errors import SimulatorError
from tpg_ros.ros.simulation.simulators import Gazebo, GazeboClassic, stock_simulator


def test_gazebo_is_the_distributions_own(monkeypatch):
    for distro, kind in (("humble", GazeboClassic), ("jazzy", Gazebo), ("kilted", Gazebo)):
        monkeypatch.setenv("ROS_DISTRO", distro)
        assert type(stock_simulator("gazebo")) is kind


def test_a_missing_package_is_named_with_its_remedy(monkeypatch, tmp_path):
    for variable, value in {
        "ROS_DISTRO": "humble",
        "AMENT_PREFIX_PATH": tmp_path,
        "PATH": "",
    }.items():
        monkeypatch.setenv(variable, str(value))
    with pytest.raises(SimulatorError, match=r"apt install .*ros-humble-turtlebot3-gazebo gazebo'"):
        GazeboClassic().check_installed()


def test_classic_is_told_where_the_turtlebots_models_are(monkeypatch, tmp_path):
    index = tmp_path / "share" / "ament_index" / "resource_index" / "packages"
    index.mkdir(parents=True)
    (index / "turtlebot3_gazebo").touch()
    (tmp_path / "share" / "turtlebot3_gazebo").mkdir()
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    models = GazeboClassic().environment()["GAZEBO_MODEL_PATH"]
    assert tmp_path / "share" / "turtlebot3_gazebo" / "models" in models


def test_a_users_robot_keeps_its_parts_and_gains_a_true_pose(write):
    file = write("robot.sdf", '<sdf><model name="mine"><link name="base_link"/></model></sdf>')
    link, plugin = ElementTree.fromstring(GazeboClassic().robot_with_true_pose(file, ""))[0]
    assert (link.get("name"), plugin.findtext("ros/remapping")) == ("base_link", "odom:=true_pose")
    with pytest.raises(SimulatorError, match=r"robot\.urdf is not the SDF of one model"):
        GazeboClassic().robot_with_true_pose(write("robot.urdf", "<robot/>"), "")
