"""One delivery round with a forced depot visit, wherever it can be driven."""

import itertools
import math
import os
import shlex
import shutil

import pytest
from ament_index_python.packages import get_packages_with_prefixes
from nav_msgs.msg import Odometry

from support.client import Client
from support.data import OFFICE, ROOT
from support.processes import Process
from support.requests import plan
from tpg_ros.action import ExecuteTour
from tpg_ros.maps import Inflation, inflate, load_map
from tpg_ros.mission import Pose, load_site
from tpg_ros.trips import MapTrips

SANDBOX_SITE = ROOT / "config" / "turtlebot_site.yaml"
SANDBOX_MAP = "maps/nav2_tb3_sandbox/tb3_sandbox.yaml"


def drive_the_round(client, site, places, timeout, odometry_origin=(0, 0)):
    """Two parcels and room for one. Odometry must pass through every stop, in order."""
    source, goal, first, second, visit = places
    command = (
        f"BRING cup FROM '{source}' TO '{goal}' AND DISTRIBUTE mail TO '{first}' "
        f"AND DISTRIBUTE mail TO '{second}' AND MOVE TO '{visit}' PLEASE"
    )
    client.until(lambda: plan(client, command=command).success, timeout)
    feedback, odometry = [], client.listen(Odometry, "odom", 1000)
    client.until(lambda: client.count_publishers("odom"))
    client.spin_for(1.0)  # For discovery: the loopback simulator is silent until the robot moves.
    name = "tour_executor/execute_tour"
    handle = client.send_goal(ExecuteTour, name, feedback, command=command, capacity=1.0)
    result = client.finish(handle, timeout)
    assert (result.success, len(result.completed)) == (True, 4), result.message

    stops = [f.waypoint.place for f in feedback if f.state in ("handling", "docking")]
    assert sorted(stop for stop in stops if stop != "dock") == sorted(places)
    assert stops[stops.index(source) + 1] == goal
    earlier, later = sorted((stops.index(first), stops.index(second)))
    assert ("dock" in stops[earlier:later], stops[-1]) == (True, "dock")
    client.spin_for(0.2)
    positions = (message.pose.pose.position for message in odometry)
    track = (Pose(p.x + odometry_origin[0], p.y + odometry_origin[1]) for p in positions)
    for stop in stops:
        assert any(here.distance_to(site.place(stop).pose) < 0.5 for here in track), stop


def with_stand_in(stage, site_file, map_file, places):
    site = load_site(site_file)
    stage.node("planner_node", site=site_file, cost_source="map", map=map_file)
    stage.node("executor_node")
    stage.stand_in("stand_in_robot", map=map_file, home=site.home.pose[:2], range=200)
    drive_the_round(stage.client, site, places, timeout=90)


def test_with_the_stand_in_robot_in_the_office(stage):
    places = ["printer", "library", "kitchen", "reception", "office 1"]
    with_stand_in(stage, OFFICE / "site.yaml", OFFICE / "office.yaml", places)


def test_with_the_stand_in_robot_in_the_sandbox(stage, shared_data):
    places = ["shelf", "east", "north", "south", "corner"]
    with_stand_in(stage, SANDBOX_SITE, shared_data / SANDBOX_MAP, places)


def test_in_nav2s_simulation(ros, tmp_path):
    packages = get_packages_with_prefixes()
    if "nav2_bringup" not in packages or not shutil.which("ros2"):
        pytest.skip("nav2_bringup is not installed")
    simulator = "loopback" if "nav2_loopback_sim" in packages else "gazebo"
    launch = ["ros2", "launch", "tpg_ros", "turtlebot_sim.launch.py", f"simulator:={simulator}"]
    launch += ["use_rviz:=False", *shlex.split(os.environ.get("TPG_SIM_ARGUMENTS", ""))]
    site = load_site(SANDBOX_SITE)
    # Gazebo Classic's odometry starts in the world's frame; the others' at the robot.
    origin = (0, 0) if os.environ.get("ROS_DISTRO") == "humble" else site.home.pose
    with Process(launch, tmp_path / "launch.log"):
        drive_the_round(
            Client("/"), site, ["shelf", "east", "north", "south", "corner"], 600, origin
        )


def test_the_simulations_places_are_free_and_connected(shared_data):
    costmap = inflate(load_map(shared_data / SANDBOX_MAP), Inflation(allow_unknown=False))
    poses = [place.pose for place in load_site(SANDBOX_SITE).places.values()]
    assert all(costmap.cells[costmap.cell_at(pose.x, pose.y)] < 253 for pose in poses)
    lengths = MapTrips(costmap, tolerance=0).lengths(poses)
    assert all(map(math.isfinite, itertools.chain(*lengths)))
