"""What ./dev demo runs: the real nodes, in a small office, with no Nav2."""

import argparse
import dataclasses
import sys
import tempfile
from pathlib import Path

import fleet_demo
import rclpy
from rich.console import Console
from task_planner import COMMAND, request_tour

from tpg_ros.action import ExecuteTour
from tpg_ros.cli import picture, report
from tpg_ros.cli.demo_command import DEMO_FOLDER
from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Pose, load_site
from tpg_ros.planning import Tour
from tpg_ros.ros.messages.tour import tour_from_ros
from tpg_ros.trips import MapTrips

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))
from support.client import Client
from support.processes import StandIn, isolate, start_node

SITE = DEMO_FOLDER / "site.yaml"
NAMESPACE = "/demo"


def draw(tour: Tour, file: Path) -> None:
    """A message has waypoints but no paths, so find those again on the same map."""
    occupancy = load_map(load_site(SITE).map)
    poses = [Pose(waypoint.x, waypoint.y) for waypoint in tour.waypoints]
    trips = MapTrips(inflate(occupancy)).trips(list(zip([poses[0], *poses], poses, strict=False)))
    waypoints = tuple(
        dataclasses.replace(waypoint, path=trip.path)
        for waypoint, trip in zip(tour.waypoints, trips, strict=True)
    )
    picture.draw_tour(dataclasses.replace(tour, waypoints=waypoints), occupancy, file)


def drive(client: Client, folder: Path) -> bool:
    site = load_site(SITE)
    print("\nDriving a stand-in robot. The way to the lab is blocked twice.")
    robot = {
        "map": site.map,
        "home": site.home.pose[:2],
        "speed": 25,
        "range": site.limits.max_tour_length / 1.1,
        "blocked": [[site.place("lab").pose[:2], 2]],
    }
    parameters = {"handler_action": "handle_stop", "retry_delay": 0.3}
    with (
        StandIn("stand_in_robot", folder, NAMESPACE, **robot) as stand_in,
        start_node("executor_node", folder, NAMESPACE, **parameters),
    ):
        client.until(lambda: client.count_subscribers("odom") and client.count_publishers("odom"))
        client.spin_for(1.0)
        goal = client.send_goal(ExecuteTour, "tour_executor/execute_tour", command=COMMAND)
        ending, told = goal.get_result_async(), 0
        while not ending.done():
            client.spin_for(0.1)
            events = stand_in.events("arrived", "blocked", "flat", "handle")
            for event in events[told:]:
                print(narrate(event, site.places))
            told = len(events)
    print(ending.result().result.message)
    return ending.result().result.success


def narrate(event: dict, places: dict) -> str:
    if event["event"] == "handle":
        tasks = ", ".join(event["tasks"]) or "nothing"
        work = "load" if event["action"] == "depot" else event["action"].replace("_", " ")
        return f"          {work} {tasks}"
    here = Pose(*event["at"])
    name = next((n for n, place in places.items() if here.distance_to(place.pose) < 0.3), here)
    recharge = ", recharging" if name == "dock" else ""
    return f"  {event['charge']:4.0%}  {event['event']} at {name}{recharge}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev demo", description=__doc__)
    parser.add_argument("--drive", action="store_true", help="also drive a stand-in robot")
    parser.add_argument("--fleet", action="store_true", help="three robots, of which one fails")
    parser.add_argument("--console", action="store_true", help="the same fleet, in a browser")
    parser.add_argument("--plot", type=Path, default=Path("tour.png"), metavar="FILE")
    arguments = parser.parse_args()
    isolate()
    rclpy.init()
    if arguments.fleet or arguments.console:
        return fleet_demo.run(arguments.console)
    with (
        tempfile.TemporaryDirectory() as folder,
        start_node("planner_node", Path(folder), NAMESPACE, site=SITE, cost_source="map"),
    ):
        reply = request_tour(rclpy.create_node("task_planner", namespace=NAMESPACE))
        if not reply.success:
            raise SystemExit(reply.message)
        tour = tour_from_ros(reply.tour)
        report.print_tour(tour, Console(highlight=False, width=max(100, Console().width)))
        draw(tour, arguments.plot)
        print(f"The picture is in {arguments.plot.resolve()}")
        return int(arguments.drive and not drive(Client(NAMESPACE), Path(folder)))


if __name__ == "__main__":
    raise SystemExit(main())
