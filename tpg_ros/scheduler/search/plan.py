"""A plan under search: a route for each robot, its times, and what the plan is worth."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tpg_ros.compiled import Bools, Floats, Floats2D, Floats3D, Ints, Ints2D, inlined, require
from tpg_ros.scheduler.model import (
    DISTANCE,
    FAR,
    FINISH_TIME,
    FIRST,
    LAST,
    NOBODY,
    Model,
    check_model,
    check_route,
)
from tpg_ros.scheduler.search.outlook import COLUMNS, look_ahead
from tpg_ros.scheduler.timing import COMPLETION, FINISH, LATENESS, METRES, MOVES, TOTALS, drive
from tpg_ros.solver.resources import TOLERANCE

# In the cost, beside the objective.
TIE_BREAK = 0.05  # A metre, where time is the objective.
OTHERS_FINISH = 0.1  # The end of a robot that is not the last.
LATE = 20.0  # A second of lateness, in seconds of driving.
_OVERTIME = 1.0  # A second beyond the goal.

_MOST_DOCKS_A_LEG = 3  # On average. It only sizes the rows.
_FEW_STOPS = 12


class Plan(NamedTuple):
    routes: Ints2D
    times: Floats3D
    totals: Floats2D
    robot_of: Ints  # By job. NOBODY if it is not served.
    position: Ints  # Of each stop, in its route.
    touched: Bools  # The robots whose routes differ from the plan that was last kept.
    draft: Ints  # Two spare routes.
    choice: Ints
    generator: Ints
    goal: Floats  # One entry: the finish that every robot should beat, where that is the aim.
    speed: float  # Metres that a second of the objective counts as.
    typical: float  # Metres between neighbouring stops.


@dataclass(frozen=True, eq=False)
class Candidate:
    routes: Ints2D
    rank: Floats

    def __lt__(self, other: Candidate) -> bool:
        return compare(self.rank, other.rank, len(self.rank)) < 0


def route_size(model: Model) -> int:
    stops = len(model.nodes.job) - model.first_stop
    docks = min(model.first_stop - 1, _MOST_DOCKS_A_LEG)
    # With few stops, there is room for every dock twice on each leg.
    return (stops + 1) * (docks + 1) + 2 * model.first_stop * (min(stops, _FEW_STOPS) + 2)


def new_plan(model: Model, routes: Ints2D, generator: Ints, typical: float) -> Plan:
    fleet, size = routes.shape
    speed = float(np.mean(1 / model.robots.pace))
    if model.objective not in (DISTANCE, FINISH_TIME):
        speed /= max(1.0, model.nodes.weight.sum() / (2 * fleet))  # A delay holds up so many.
    return Plan(
        routes.copy(),
        np.zeros((fleet, size, COLUMNS)),
        np.zeros((fleet, TOTALS)),
        np.full(len(model.jobs.first), NOBODY),
        np.zeros(len(model.nodes.job), dtype=np.int64),
        np.zeros(fleet, dtype=bool),
        np.zeros(size, dtype=np.int64),
        np.zeros(size, dtype=np.int64),
        generator,
        np.full(1, FAR),
        speed,
        typical,
    )


@inlined
def check_plan(model: Model, plan: Plan) -> None:
    check_model(model)
    fleet, size = len(model.robots.pace), plan.routes.shape[1]
    whole = len(plan.routes) == len(plan.times) == len(plan.totals) == len(plan.touched) == fleet
    whole &= plan.times.shape[1] == len(plan.draft) == len(plan.choice) == size
    whole &= plan.times.shape[2] == COLUMNS and plan.totals.shape[1] == TOTALS
    whole &= (
        len(plan.robot_of) == len(model.jobs.first) and len(plan.generator) == len(plan.goal) == 1
    )
    require(whole and len(plan.position) == len(model.nodes.job), "the plan suits no such model")
    for route in plan.routes:
        check_route(model, route)


@inlined
def open_plan(model: Model, plan: Plan) -> bool:
    """Derive the rest of a plan from its routes, and say whether it fits."""
    plan.robot_of[:] = NOBODY
    plan.position[:] = FIRST
    fits = True
    for robot in range(len(plan.routes)):
        is_sound = refresh(model, plan, robot)
        fits &= is_sound
    plan.touched[:] = False
    return fits


@inlined
def refresh(model: Model, plan: Plan, robot: int) -> bool:
    """Call this once a route has changed. It says whether the route fits."""
    fits = drive(model, robot, plan.routes[robot], plan.times[robot], plan.totals[robot])
    take_stock(model, plan, robot)
    return fits


@inlined
def take_stock(model: Model, plan: Plan, robot: int) -> None:
    """The same, for a route that has just been driven."""
    route = plan.routes[robot]
    look_ahead(model, robot, route, plan.times[robot])
    plan.touched[robot] = True
    for at in range(FIRST + 1, route[LAST]):
        if route[at] >= model.first_stop:
            plan.position[route[at]] = at
            plan.robot_of[model.nodes.job[route[at]]] = robot


@inlined
def copy_route(source: Ints, target: Ints) -> None:
    for at in range(source[LAST] + 1):
        target[at] = source[at]


@inlined
def put_after(route: Ints, at: int, node: int) -> None:
    """The row must have room."""
    for moved in range(route[LAST], at, -1):
        route[moved + 1] = route[moved]
    route[at + 1] = node
    route[LAST] += 1


@inlined
def take_out(route: Ints, at: int) -> None:
    for moved in range(at, route[LAST]):
        route[moved] = route[moved + 1]
    route[LAST] -= 1


@inlined
def last_finish(plan: Plan) -> float:
    finish = 0.0
    for totals in plan.totals:
        finish = max(finish, totals[FINISH])
    return finish


@inlined
def overtime(plan: Plan, finish: float) -> float:
    """Where several robots end last, the last finish alone gives no credit for helping one."""
    return _OVERTIME * max(0.0, finish - plan.goal[0])


@inlined
def in_metres(model: Model, plan: Plan, objective: float) -> float:
    return objective if model.objective == DISTANCE else objective * plan.speed


@inlined
def cost_of(model: Model, plan: Plan) -> float:
    """Lateness and the objective as one number, in metres, which is what annealing needs."""
    cost = plan.speed * last_finish(plan) if model.objective == FINISH_TIME else 0.0
    for robot in range(len(plan.totals)):
        totals = plan.totals[robot]
        cost += LATE * totals[LATENESS] / model.robots.pace[robot]
        cost += in_metres(model, plan, totals[MOVES])
        if model.objective == DISTANCE:
            cost += totals[METRES]
        elif model.objective == FINISH_TIME:
            cost += TIE_BREAK * totals[METRES] + OTHERS_FINISH * plan.speed * totals[FINISH]
            cost += plan.speed * overtime(plan, totals[FINISH])
        else:
            cost += TIE_BREAK * totals[METRES] + plan.speed * totals[COMPLETION]
    return cost


@inlined
def write_rank(model: Model, plan: Plan, rank: Floats) -> None:
    """The jobs missed at each level, and then lateness, the objective and metres."""
    rank[:] = 0.0
    for job in range(len(plan.robot_of)):
        rank[model.jobs.level[job]] += int(plan.robot_of[job] == NOBODY)
    for totals in plan.totals:
        rank[model.levels] += totals[LATENESS]
        rank[model.levels + 1] += totals[COMPLETION]
        rank[model.levels + 2] += totals[METRES]
    if model.objective == DISTANCE:
        rank[model.levels + 1] = rank[model.levels + 2]
    elif model.objective == FINISH_TIME:
        rank[model.levels + 1] = last_finish(plan)
    for totals in plan.totals:
        rank[model.levels + 1] += totals[MOVES]


@inlined
def compare(rank: Floats, other: Floats, entries: int) -> int:
    """Below 0 if `rank` is the better in its first `entries`, and above 0 if it is the worse."""
    for entry in range(entries):
        if abs(rank[entry] - other[entry]) > 10 * TOLERANCE:
            return -1 if rank[entry] < other[entry] else 1
    return 0
