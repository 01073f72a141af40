import json
import math
import os
from pathlib import Path

import pytest
from ament_index_python.packages import get_package_share_directory
from rclpy.serialization import deserialize_message, serialize_message
from std_msgs.msg import Header

from support.missions import random_mission
from tpg_ros import action, msg, srv
from tpg_ros.errors import StrandedError
from tpg_ros.mission import Pose
from tpg_ros.planning import check_tour, plan_tour
from tpg_ros.ros.messages.geometry import compose
from tpg_ros.ros.messages.mission import MissionReader, mission_to_ros
from tpg_ros.ros.messages.tour import tour_from_ros, tour_to_ros

# As rosidl writes them for Nav2 1.3.13.
NAV2_HASHES = {
    "ComputePathToPose": "b11d50c914791956069419b8f4ad441e3c66fcfbd9461f8e87110b77dc6febe9",
    "NavigateToPose": "a56dba8a3234a1215e610180dc703ae25bbf406dded8b54887891c9732857eab",
    "ComputeRoute": "a9b4edd14db3c113801ee8bad9b15fdc25aff0655f587fac6d8a672d6cf9af60",
    "DockRobot": "d4398769495d327a0cba210e3cf1055ac742ec8a3eccc683f88b1c730b1d6405",
    "UndockRobot": "fe446bf5f84bbdc08b5a1123365e3c9b1e522e50a412d64c36995f808df915a2",
}


def over_the_wire(message):
    return deserialize_message(serialize_message(message), type(message))


@pytest.mark.parametrize("seed", range(20))
def test_missions_and_tours_survive_the_wire(seed):
    mission = random_mission(seed, 5)
    copy = MissionReader().mission(over_the_wire(mission_to_ros(mission, "map", msg.Mission())))
    assert (copy.limits, copy.remaining) == (mission.limits, mission.remaining)
    assert [task.goal.yaw is None for task in copy.tasks] == [
        t.goal.yaw is None for t in mission.tasks
    ]
    try:
        tour = plan_tour(copy)
    except StrandedError:
        return
    received = tour_from_ros(over_the_wire(tour_to_ros(tour, Header(frame_id="map"))))
    assert check_tour(mission, received) == []
    assert (received.team, received.skipped) == (tour.team, tour.skipped)


@pytest.mark.parametrize("kind", [action.PlanTour.Goal, action.ExecuteTour.Goal, msg.Mission])
def test_every_request_has_the_services_fields_and_defaults(kind):
    fields = set(srv.PlanTour.Request.get_fields_and_field_types()) - {"check_only"}
    if kind is msg.Mission:
        fields -= {"command", "start_from_robot", "use_battery", "time_limit", "deadline"}
    assert {f: getattr(kind(), f) for f in fields} == {
        f: getattr(srv.PlanTour.Request(), f) for f in fields
    }


def test_a_pose_in_a_turned_frame():
    assert compose(Pose(1, 1, math.pi / 2), Pose(2, 0, 0.5)) == pytest.approx(
        (1, 3, 0.5 + math.pi / 2)
    )


@pytest.mark.skipif(os.environ.get("TPG_ROS_KIND") != "wheels", reason="nav2_msgs is the real one")
@pytest.mark.parametrize(("name", "digest"), NAV2_HASHES.items())
def test_our_nav2_declarations_have_nav2s_type_hashes(name, digest):
    file = Path(get_package_share_directory("nav2_msgs"), "action", f"{name}.json")
    hashes = {h["type_name"]: h["hash_string"] for h in json.loads(file.read_text())["type_hashes"]}
    assert hashes[f"nav2_msgs/action/{name}"] == f"RIHS01_{digest}"
