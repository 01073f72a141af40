"""A small task planner: send mixed tasks to the tour planner, and print the waypoints.

It names the places of the demo office, so start the planner with that site file.
"""

import rclpy
from rclpy.node import Node

from tpg_ros.msg import Location, Task
from tpg_ros.srv import PlanTour

COMMAND = (
    "BRING stapler TO library AND DISTRIBUTE mail TO 'office 2' AND DISTRIBUTE mail TO lab "
    "AND DISTRIBUTE milk TO kitchen AND MOVE TO 'east door' PLEASE"
)


def bring(task_id: str, item: str, source: str, goal: str) -> Task:
    return Task(
        type=Task.BRING,
        id=task_id,
        item=item,
        source=Location(name=source),
        goal=Location(name=goal),
    )


def request_tour(node: Node) -> PlanTour.Response:
    client = node.create_client(PlanTour, "tour_planner/plan_tour")
    if not client.wait_for_service(timeout_sec=120.0):
        raise SystemExit("the tour planner is not running")
    tasks = [
        bring("coffee", "cup", "coffee machine", "meeting room"),
        bring("parts", "gearbox", "store", "test bench"),
        bring("copies", "report", "printer", "office 1"),
    ]
    call = client.call_async(PlanTour.Request(tasks=tasks, command=COMMAND))
    rclpy.spin_until_future_complete(node, call, timeout_sec=120.0)
    if not call.done():
        raise SystemExit("the tour planner did not answer")
    return call.result()


if __name__ == "__main__":
    rclpy.init()
    reply = request_tour(Node("task_planner"))
    print(reply.message)
    for waypoint in reply.tour.waypoints:
        print(f"{waypoint.leg_length:6.1f} m  {waypoint.place:16} {waypoint.task_id}")
    rclpy.shutdown()
