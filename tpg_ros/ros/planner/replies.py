"""Fill in the replies of PlanTour and of PlanSchedule."""

from __future__ import annotations

from typing import Any

from std_msgs.msg import Header

from tpg_ros import msg
from tpg_ros.files.text import quoted
from tpg_ros.mission import Mission
from tpg_ros.planning import Tour
from tpg_ros.ros.messages.mission import mission_to_ros
from tpg_ros.ros.messages.shift import shift_to_ros, timed_tour_to_ros

_SKIPS_IN_MESSAGE = 5


def fill_in_mission(reply: Any, mission: Mission, frame: str) -> None:
    if hasattr(reply, "shift"):
        shift_to_ros(mission, frame, reply)
    else:
        mission_to_ros(mission, frame, reply.mission)


def fill_in_tour(reply: Any, mission: Mission, tour: Tour, header: Header) -> msg.Tour:
    """Return the tour's message."""
    timed = timed_tour_to_ros(tour, header)
    if hasattr(reply, "tours"):
        reply.tours = [timed]
    else:
        reply.tour = timed.tour
    fill_in_mission(reply, mission, header.frame_id)
    reply.success = not tour.skipped
    reply.error_code = msg.ErrorCode.TASKS_SKIPPED if tour.skipped else msg.ErrorCode.NONE
    reply.message = _describe(tour, len(mission.tasks))
    return timed.tour


def _describe(tour: Tour, task_count: int) -> str:
    served = task_count - len(tour.skipped)
    skips = (
        f"; skipped {quoted(s.task_id)}: {s.message}" for s in tour.skipped[:_SKIPS_IN_MESSAGE]
    )
    return (
        f"planned {served} of {task_count} tasks: {tour.length:.1f} m, "
        f"{len(tour.subtour_lengths)} subtours, {tour.planner_queries} planner queries"
    ) + "".join(skips)
