"""Requests, topics and parameters, with no Nav2."""

import math
import signal

import pytest
import yaml
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid, Path
from rcl_interfaces.srv import DescribeParameters
from sensor_msgs.msg import BatteryState
from visualization_msgs.msg import MarkerArray

from support.data import OFFICE, ROOT
from support.requests import PLAN, at, grid_message, plan, visit
from tpg_ros.maps import load_map
from tpg_ros.msg import ErrorCode, Location, Task, Tour, Waypoint
from tpg_ros.planning import check_tour
from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.console.parameters import CONSOLE_PARAMETERS
from tpg_ros.ros.dispatcher.parameters import DISPATCHER_PARAMETERS
from tpg_ros.ros.executor.parameters import EXECUTOR_PARAMETERS
from tpg_ros.ros.messages.mission import MissionReader
from tpg_ros.ros.messages.tour import tour_from_ros
from tpg_ros.ros.planner.parameters import PLANNER_PARAMETERS
from tpg_ros.srv import PlanTour

COMMAND = "BRING stapler TO library AND DISTRIBUTE mail TO lab AND MOVE TO store PLEASE"


@pytest.fixture(scope="module")
def client(shared_stage):
    """Sim time is on and stands still, which must hold nothing up."""
    site = OFFICE / "site.yaml"
    settings = {"use_sim_time": True, "max_tour_length": 50, "battery_timeout": 1}
    shared_stage.node("planner_node", site=site, cost_source="straight", **settings)
    return shared_stage.client


def test_typed_tasks_and_a_command_make_one_valid_tour(client):
    cup = Task(type=Task.BRING, id="a", item="cup", source=at(3, 4), goal=Location(name="Printer"))
    reply = plan(client, tasks=[cup], command=COMMAND)
    assert (reply.success, reply.error_code) == (True, ErrorCode.NONE)
    mission = MissionReader().mission(reply.mission)
    assert (len(mission.tasks), mission.limits.max_tour_length) == (4, 50)
    assert check_tour(mission, tour_from_ros(reply.tour)) == []
    team = {entry.rule: entry.length for entry in reply.tour.team}
    assert list(team) == [f"SELECT{number}" for number in range(1, 7)]
    assert reply.tour.length - 1e-9 <= team[reply.tour.winner] == min(team.values())


def test_a_late_subscriber_gets_the_tour_the_path_and_the_markers(client):
    tour = plan(client, command=COMMAND).tour
    tours, paths, arrays = (
        client.listen(kind, f"tour_planner/{topic}", LATCHED)
        for kind, topic in ((Tour, "tour"), (Path, "waypoints"), (MarkerArray, "markers"))
    )
    client.until(lambda: tours and paths and arrays)
    assert tours == [tour]
    assert paths[0].poses == [waypoint.pose for waypoint in tour.waypoints]
    numbers = [marker for marker in arrays[0].markers if marker.text]
    assert [marker.text for marker in numbers] == [str(n) for n in range(len(tour.waypoints))]
    assert len({str(marker.color) for marker in numbers}) == len(tour.subtour_lengths) > 1


def test_no_tasks_gives_an_empty_tour(client):
    reply = plan(client)
    assert (reply.success, reply.tour.waypoints, reply.tour.length) == (True, [], 0)


def test_a_task_that_fits_no_subtour_is_listed_and_the_rest_is_planned(client):
    reply = plan(client, tasks=[visit("far", "lab"), visit("near", "kitchen")], max_tour_length=9.0)
    assert (reply.success, reply.error_code) == (False, ErrorCode.TASKS_SKIPPED)
    (entry,) = reply.tour.skipped
    assert (entry.task_id, entry.limit, entry.available) == ("far", "distance", 9)
    assert [waypoint.task_id for waypoint in reply.tour.waypoints] == ["", "near", ""]


def test_the_origin_is_meant_only_when_the_frame_is_set(client):
    waypoint = plan(client, tasks=[visit("a", at(0, 0, "map"))]).tour.waypoints[1]
    assert (waypoint.action, waypoint.pose.pose.position.x) == (Waypoint.VISIT, 0)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"tasks": [visit("a", "lab"), visit("a", "store")]}, "duplicate task id 'a'"),
        ({"tasks": [visit("a", "labb")]}, "task 'a': goal: unknown place 'labb'; did you mean"),
        ({"tasks": [visit("a", at(1, math.nan))]}, "NaN"),
        ({"tasks": [visit("a", at(1, 1, "odom"))]}, "the frame 'odom' is not 'map'"),
        ({"tasks": [visit("a", Location())]}, "task 'a': it has no goal"),
        ({"tasks": [Task(goal=at(1, 1))]}, "task number 1: type 0"),
        ({"max_tour_length": -5.0}, "max_tour_length must be above 0"),
        ({"remaining_range": -2.0}, "remaining_range must be 0 or more"),
        ({"time_limit": math.nan}, "time_limit"),
        ({"command": "MOVE TOO lab"}, "unknown place 'TOO'"),
        ({"tasks": [visit("", "lab")] * 2501}, "limit of 2500 tasks"),
    ],
)
def test_a_bad_request_is_refused_by_name(client, fields, cause):
    reply = plan(client, **fields)
    assert (reply.success, reply.error_code) == (False, ErrorCode.INVALID_REQUEST)
    assert cause in reply.message


def test_home_out_of_reach_gives_the_shortfall(client):
    reply = plan(client, start=at(11.2, 6), remaining_range=4.0)
    assert (reply.error_code, "6.00 m short" in reply.message) == (
        ErrorCode.HOME_OUT_OF_REACH,
        True,
    )


def plan_until(client, publisher, message, wanted, **fields):
    """Publish and plan again until the message has arrived."""

    def attempt():
        publisher.publish(message)
        reply = plan(client, command="MOVE TO kitchen", **fields)
        return wanted(reply) and reply

    return client.until(attempt, timeout=20)


def test_the_start_comes_from_the_robots_pose(client):
    assert plan(client, start_from_robot=True).error_code == ErrorCode.ROBOT_STATE_UNKNOWN
    pose = PoseWithCovarianceStamped()
    pose.pose.pose.position.x = 7.0
    publisher = client.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
    reply = plan_until(client, publisher, pose, lambda reply: reply.success, start_from_robot=True)
    assert reply.tour.waypoints[0].pose.pose.position.x == 7


def test_the_charge_comes_from_the_battery_unless_it_is_nan_or_stale(client):
    publisher = client.create_publisher(BatteryState, "battery_state", 1)
    model = {"use_battery": True, "battery_capacity": 20.0, "energy_per_metre": 0.1}
    assert "is missing" in plan(client, **model).message
    for percentage, cause in ((math.nan, "has NaN"), (85.0, "set battery_full")):
        reading = BatteryState(percentage=percentage)
        reply = plan_until(client, publisher, reading, lambda r, c=cause: c in r.message, **model)
        assert reply.error_code == ErrorCode.ROBOT_STATE_UNKNOWN
    reply = plan_until(
        client, publisher, BatteryState(percentage=0.25), lambda r: r.success, **model
    )
    assert reply.tour.waypoints[0].remaining_energy == 5
    client.configure("tour_planner", use_battery=True)
    by_parameter = model | {"use_battery": False, "remaining_range": 40.0}
    reply = plan_until(
        client, publisher, BatteryState(percentage=0.25), lambda r: r.success, **by_parameter
    )
    client.configure("tour_planner", use_battery=False)
    assert (reply.mission.remaining_energy, reply.mission.remaining_range) == (5, 40)
    client.spin_for(1.1)
    assert "is stale" in plan(client, **model).message


def test_eight_clients_at_once_each_get_their_own_tour(client):
    clients = [client.create_client(PlanTour, PLAN) for _ in range(8)]
    client.until(lambda: all(each.service_is_ready() for each in clients))
    requests = [PlanTour.Request(tasks=[visit("a", at(2.2 + n, 6))]) for n in range(8)]
    calls = [each.call_async(request) for each, request in zip(clients, requests, strict=True)]
    assert [client.result(call).tour.length for call in calls] == pytest.approx(range(2, 18, 2))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"time_limit": -1}, "time_limit must be 0.001 to"),
        ({"max_tour_length": math.nan}, "max_tour_length"),
        ({"speed": "fast"}, "speed must be a number"),
        ({"cost_source": "gps"}, "one of nav2, map, straight"),
        ({"site": "/no/site.yaml"}, "cannot be read"),
        ({"map_frame": "odom"}, "read-only"),
    ],
)
def test_a_bad_parameter_change_is_rejected_with_a_reason(client, change, reason):
    assert reason in client.configure("tour_planner", **change)[0]


def test_an_integer_works_for_a_float_and_parameters_describe_themselves(client):
    assert client.configure("tour_planner", speed=2) == []
    assert plan(client, tasks=[visit("a", at(5.2, 6))]).tour.waypoints[1].arrival_time == 2
    reply = client.call(DescribeParameters, "tour_planner/describe_parameters", names=["speed"])
    assert "m/s" in reply.descriptors[0].description
    assert reply.descriptors[0].floating_point_range[0].from_value == 0


def test_diagnostics_show_the_last_failure(shared_stage, client):
    plan(client, command="MOVE TO nowhere")
    name = shared_stage.namespace[1:] + "/tour_planner"
    arrays = client.listen(DiagnosticArray, "/diagnostics", 10)
    (status, *_) = client.until(lambda: [s for a in arrays for s in a.status if s.name == name])
    assert (status.level, "nowhere" in status.message) == (DiagnosticStatus.WARN, True)


def test_the_map_source_waits_for_the_map_topic_and_follows_it(stage):
    node = stage.node("planner_node", cost_source="map", discovery_timeout=0.2)
    request = {"home": at(1.2, 6), "tasks": [visit("a", at(1.6, 9.2))]}
    assert plan(stage.client, **request).error_code == ErrorCode.MAP_UNAVAILABLE
    cells = load_map(OFFICE / "office.yaml").cells
    publisher = stage.client.create_publisher(OccupancyGrid, "map", LATCHED)
    publisher.publish(grid_message(cells))
    assert stage.client.until(lambda: plan(stage.client, **request).tour.length) > 12
    cells[143:146] = 100
    publisher.publish(grid_message(cells))
    (entry,) = stage.client.until(lambda: plan(stage.client, **request).tour.skipped)
    assert entry.reason == "unreachable"
    assert (node.stop(signal.SIGTERM), "Traceback" in node.log.read_text()) == (0, False)


def test_a_bad_parameter_at_the_start_is_a_message_and_a_status(stage):
    node = stage.node("planner_node", site="missing.yaml")
    assert node.popen.wait(60) == 2
    assert "missing.yaml: cannot be read" in node.log.read_text()


@pytest.mark.parametrize(
    ("node", "table"),
    [
        ("tour_planner", PLANNER_PARAMETERS),
        ("tour_executor", EXECUTOR_PARAMETERS),
        ("dispatcher", DISPATCHER_PARAMETERS),
        ("console", CONSOLE_PARAMETERS),
    ],
)
def test_the_config_files_hold_every_default(node, table):
    config = yaml.safe_load((ROOT / "config" / f"{node.removeprefix('tour_')}.yaml").read_text())
    assert config[f"/**/{node}"]["ros__parameters"] == {p.name: p.default for p in table}
