"""Fill in the replies of PlanTour and of PlanSchedule."""

from __future__ import annotations

from typing import Any

from std_msgs.msg import Header

from tpg_ros import msg
from tpg_ros.files.text import quoted
from tpg_ros.mission import Mission
from tpg_ros.planning import FleetPlan, Tour
from tpg_ros.ros.messages.mission import mission_to_ros
from tpg_ros.ros.messages.shift import shift_to_ros, timed_tour_to_ros
from tpg_ros.ros.messages.tour import skipped_to_ros

_SKIPS_IN_MESSAGE = 5


def fill_in_mission(reply: Any, mission: Mission, frame: str) -> None:
    if hasattr(reply, "shift"):
        shift_to_ros(mission, frame, reply)
    else:
        mission_to_ros(mission, frame, reply.mission)


def fill_in_plan(reply: Any, mission: Mission, plan: Tour | FleetPlan, header: Header) -> msg.Tour:
    """Return the message of the first tour."""
    tours, warnings = ([plan], ()) if isinstance(plan, Tour) else (plan.tours, plan.warnings)
    timed = [timed_tour_to_ros(tour, header) for tour in tours]
    if hasattr(reply, "tours"):
        reply.tours, reply.warnings = timed, list(warnings)
        reply.skipped = list(map(skipped_to_ros, plan.skipped))
    else:
        reply.tour = timed[0].tour
    reply.success = not plan.skipped
    reply.error_code = msg.ErrorCode.TASKS_SKIPPED if plan.skipped else msg.ErrorCode.NONE
    reply.message = _describe(plan, len(mission.tasks))
    return timed[0].tour


def _describe(tour: Tour | FleetPlan, task_count: int) -> str:
    if isinstance(tour, Tour):
        parts = f"{len(tour.subtour_lengths)} subtours"
    else:
        parts = f"{len(tour.tours)} robots"
    served = task_count - len(tour.skipped)
    skips = (
        f"; skipped {quoted(s.task_id)}: {s.message}" for s in tour.skipped[:_SKIPS_IN_MESSAGE]
    )
    return (
        f"planned {served} of {task_count} tasks: {tour.length:.1f} m, "
        f"{parts}, {tour.planner_queries} planner queries"
    ) + "".join(skips)
