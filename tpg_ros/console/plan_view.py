"""Plan a mission, and say all that the page shows of it."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

import numpy as np

from tpg_ros.mission import Mission, Task
from tpg_ros.planning import Settings, Tour, Waypoint
from tpg_ros.planning.as_json import plan_as_json
from tpg_ros.planning.colours import colour_of
from tpg_ros.planning.comparison import cost_as_given, cost_of, cost_of_team
from tpg_ros.planning.plan import plan_any
from tpg_ros.planning.shift import objective_of
from tpg_ros.planning.spans import levels_of, spans_of
from tpg_ros.trips import Monitor
from tpg_ros.trips.of_site import site_trips
from tpg_ros.trips.remembered import RememberedTrips

_PATH_STEP = 0.25  # Metres between the points that are sent.
_WHY_AT_A_DOCK = {
    "distance": "the next tasks would take it beyond its range",
    "duration": "the next tasks would keep it out for too long",
    "energy": "the battery would not last for the next tasks",
    "load": "the next items would be more than it can carry",
    "loading": "items must be loaded here",
    "no_path": "there is no direct way to the next stop",
    "optional": "the way is no longer by the depot",
}


def plain_plan(mission: Mission, settings: Settings, monitor: Monitor) -> dict[str, Any]:
    trips = site_trips(mission.site, settings.threads)
    return plan_as_json(plan_any(mission, trips, settings, monitor))


def plan_view(mission: Mission, settings: Settings, monitor: Monitor) -> dict[str, Any]:
    trips = RememberedTrips(site_trips(mission.site, settings.threads), ())
    plan = plan_any(mission, trips, settings, monitor)
    tours = [plan] if isinstance(plan, Tour) else plan.tours
    quiet = Monitor(cancelled=monitor.cancelled)  # Their lengths are not the plan's progress.
    monitor.report("comparing")
    costs = {
        "plan": cost_of(plan),
        "team": cost_of_team(mission, trips, quiet),
        "given": cost_as_given(mission, trips, quiet),
    }
    start = mission.calendar.start
    return {
        "plan": plan_as_json(plan),
        "start": start and start.replace(tzinfo=None).isoformat(timespec="seconds"),
        "objective": objective_of(mission),
        "costs": {name: dataclasses.asdict(cost) for name, cost in costs.items()},
        "windows": [_window(task, mission) for task in mission.tasks],
        "tours": [
            _tour_view(tour, alone) | {"colour": colour_of(number)}
            for number, (tour, alone) in enumerate(
                zip(tours, mission.alone or [mission], strict=True)
            )
        ],
    }


def _tour_view(tour: Tour, mission: Mission) -> dict[str, Any]:
    limits, levels = mission.limits, levels_of(tour, mission)
    full = limits.battery_capacity if mission.has_battery else limits.max_tour_length
    stops = tour.waypoints
    return {
        "paths": [_path(before, stop) for before, stop in zip((*stops[:1], *stops), stops)],  # noqa: B905
        "notes": list(map(_note, stops)),
        "spans": [span for span in spans_of(tour, mission) if span[2] > span[1]],
        "levels": levels,
        "full": full if math.isfinite(full) else max((left for _, left in levels), default=0),
        "reserve": limits.energy_reserve if mission.has_battery else 0.0,
        "unit": "Wh" if mission.has_battery else "m",
    }


def _window(task: Task, mission: Mission) -> dict[str, Any]:
    opens, closes = (time if math.isfinite(time) else None for time in mission.window(task))
    return {"id": task.id, "opens": opens, "closes": closes}


def _note(stop: Waypoint) -> str:
    return stop.note or (_WHY_AT_A_DOCK.get(stop.reason, "") if stop.action.is_at_a_dock else "")


def _path(before: Waypoint, stop: Waypoint) -> list[list[float]]:
    points = np.vstack([(before.x, before.y), stop.path, (stop.x, stop.y)])
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    _, kept = np.unique(along // _PATH_STEP, return_index=True)
    return list(np.round(points[sorted({*kept, len(points) - 1})], 2).tolist())
