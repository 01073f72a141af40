"""Time the rest of a planned shift again, from what has become of the robot since."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from tpg_ros.mission import Mission
from tpg_ros.planning.leg_table import LegTable, poses_of
from tpg_ros.planning.shift import problem_of, stops_along
from tpg_ros.planning.tour import Action, Waypoint
from tpg_ros.scheduler import Call, Timekeeper, Timetable, Visit


def retime(mission: Mission, ahead: Iterable[Waypoint]) -> Timetable | None:
    """The waypoints keep their legs' lengths, and end at home. None if one is not the mission's."""
    ahead = list(ahead)
    tasks = {task.id: number for number, task in enumerate(mission.tasks)}
    chargers = {c.location.pose[:2]: number for number, c in enumerate(mission.limits.chargers)}

    def visit(waypoint: Waypoint) -> Visit:
        if waypoint.action is Action.DEPOT:
            return Visit(Call.HOME)
        if waypoint.action is Action.CHARGE:
            return Visit(Call.CHARGER, chargers[waypoint.x, waypoint.y])
        call = Call.SOURCE if waypoint.action is Action.PICK_UP else Call.GOAL
        return Visit(call, tasks[waypoint.task_id])

    try:
        visits = [Visit(Call.START), *map(visit, ahead)]
    except KeyError:
        return None
    poses = poses_of(mission)
    delays, has_limits = np.zeros((len(poses), len(poses))), any(w.delay for w in ahead)
    table = LegTable(
        poses, np.full_like(delays, math.inf), (lambda _: delays) if has_limits else None
    )
    places = table.indices(stop.location for stop in stops_along(mission, visits))
    for start, goal, waypoint in zip(places, places[1:], ahead, strict=False):
        table.lengths[start, goal], delays[start, goal] = waypoint.leg_length, waypoint.delay
    np.fill_diagonal(table.lengths, 0.0)
    np.fill_diagonal(delays, 0.0)
    return Timekeeper(problem_of(mission, table)).time(visits)
