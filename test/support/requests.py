"""Short ways to build requests and grids."""

from nav_msgs.msg import OccupancyGrid

from tpg_ros.msg import Location, Task
from tpg_ros.srv import PlanTour

PLAN = "tour_planner/plan_tour"
README_COMMAND = "BRING cup FROM kitchen TO lab AND DISTRIBUTE mail TO library AND MOVE TO store"
README_LENGTH = 66.6  # By the real NavFn.


def at(x, y, frame=""):
    location = Location()
    location.pose.header.frame_id = frame
    location.pose.pose.position.x, location.pose.pose.position.y = float(x), float(y)
    return location


def visit(task_id, place):
    goal = Location(name=place) if isinstance(place, str) else place
    return Task(type=Task.MOVE, id=task_id, goal=goal)


def plan(client, **fields):
    return client.call(PlanTour, PLAN, **fields)


def grid_message(cells, resolution=0.05):
    message = OccupancyGrid(data=cells.ravel().tolist())
    message.header.frame_id = "map"
    message.info.height, message.info.width = cells.shape
    message.info.resolution = resolution
    return message
