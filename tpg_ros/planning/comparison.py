"""What a mission would cost with less planning."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass

from tpg_ros import scheduler
from tpg_ros.mission import Mission
from tpg_ros.planning.fleet.itinerary import fleet_problem
from tpg_ros.planning.plan import Plan, as_fleet, plan_any, table_of
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.tour import Tour
from tpg_ros.scheduler import Call
from tpg_ros.scheduler.in_order import in_given_order
from tpg_ros.trips import Monitor, TripSource


@dataclass(frozen=True)
class Cost:
    length: float
    finish_time: float
    waiting: float  # The mean time at which a served task is complete.
    skipped: int
    rule: str = ""  # The heuristic team's best.


def cost_of(plan: Plan) -> Cost:
    stops = (
        w for tour in ([plan] if isinstance(plan, Tour) else plan.tours) for w in tour.waypoints
    )
    ends = {stop.task_id: stop.departure_time for stop in stops if stop.task_id}
    return Cost(plan.length, plan.finish_time, _mean(list(ends.values())), len(plan.skipped))


def cost_of_team(mission: Mission, trips: TripSource, monitor: Monitor) -> Cost:
    plan = plan_any(mission, trips, Settings(method="team", time_limit=10), monitor)
    return dataclasses.replace(cost_of(plan), rule=plan.winner if isinstance(plan, Tour) else "")


def cost_as_given(mission: Mission, trips: TripSource, monitor: Monitor) -> Cost:
    mission = as_fleet(mission)
    problem, *_ = fleet_problem(mission, table_of(mission, trips, monitor))
    keeper, length, finish_time, ends = scheduler.Timekeeper(problem), 0.0, 0.0, []
    for robot, route in enumerate(in_given_order(problem, monitor.check_cancelled)):
        times = keeper.time(route, robot)
        goals = [index for index, visit in enumerate(route) if visit.call is Call.GOAL]
        end = -1 if mission.return_home else max(goals, default=0)
        length += times.metres
        ends += times.departure[goals].tolist()
        finish_time = max(finish_time, float(times.arrival[end]))
    return Cost(length, finish_time, _mean(ends), len(mission.tasks) - len(ends))


def _mean(values: list[float]) -> float:
    return sum(values) / max(1, len(values))
