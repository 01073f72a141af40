"""Plans to search from: the bare way home, an earlier plan, and the heuristic team's orders."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from tpg_ros.compiled import Ints, Ints2D
from tpg_ros.scheduler.model import (
    DISTANCE,
    FINISH_TIME,
    FIRST,
    HOME,
    LAST,
    NO_PATH,
    START,
    Model,
    delay,
    fuel_rate,
    leg,
)
from tpg_ros.scheduler.search.insertion import fill, mend_all
from tpg_ros.scheduler.search.offers import new_offers
from tpg_ros.scheduler.search.plan import Candidate, new_plan, route_size, write_rank
from tpg_ros.solver.problem import build_problem
from tpg_ros.solver.search.primitives import new_generator
from tpg_ros.solver.team import run_team

_JOBS_A_CALL = 50
_SECOND_TRIES = 50  # For a job that was overlooked, or fits only beside a later one.


def as_rows(model: Model, routes: Sequence[Sequence[int] | Ints]) -> Ints2D:
    rows = np.zeros((len(routes), route_size(model)), dtype=np.int64)
    for row, route in zip(rows, routes, strict=True):
        row[LAST], row[FIRST : len(route) + 1] = len(route), route
    return rows


def bare(model: Model) -> Ints2D:
    return as_rows(model, [way_home(model, robot) for robot in range(len(model.robots.pace))])


def way_home(model: Model, robot: int) -> list[int]:
    """The shortest way on which fuel lasts from charger to charger, or else the direct one."""
    robots = model.robots
    rate = fuel_rate(model, robot, robots.held[robot])
    queue, reached = [(0.0, [START])], set()
    while queue:
        metres, way = heapq.heappop(queue)
        if (here := way[-1]) == HOME:
            return way
        if here not in reached:
            reached.add(here)
            fuel = max(0.0, robots.first_fuel[robot]) if here == START else robots.fuel[robot]
            for dock in range(HOME, model.first_stop):
                length, lost = leg(model, robot, here, dock), delay(model, robot, here, dock)
                if length < NO_PATH and length * rate + lost * robots.per_second[robot] <= fuel:
                    heapq.heappush(queue, (metres + length, [*way, dock]))
    return [START, HOME]


def mended(model: Model, routes: Ints2D, spare: Ints2D, typical: float) -> Ints2D:
    """A route that no docks can make fit gives way to the `spare` one."""
    plan = new_plan(model, routes, new_generator(np.random.SeedSequence(0)), typical)
    fits = np.zeros(len(routes), dtype=bool)
    mend_all(model, plan, fits)
    return np.where(fits[:, None], plan.routes, spare)


def filled(
    model: Model,
    routes: Ints2D,
    order: Sequence[int],
    typical: float,
    should_stop: Callable[[], bool] = lambda: False,
) -> Candidate | None:
    """Insert the jobs by priority, due time and then `order`. None if `routes` do not fit."""
    plan = new_plan(model, routes, new_generator(np.random.SeedSequence(0)), typical)
    offers, jobs = new_offers(plan), _by_priority(model, order)
    if not fill(model, plan, offers, jobs[:0]):
        return None
    for begin in range(0, len(jobs), _JOBS_A_CALL):
        if not should_stop():
            fill(model, plan, offers, jobs[begin : begin + _JOBS_A_CALL])
    fill(model, plan, offers, jobs[plan.robot_of[jobs] < 0][:_SECOND_TRIES])
    rank = np.zeros(model.levels + 3)
    write_rank(model, plan, rank)
    return Candidate(plan.routes, rank)


def built(
    model: Model,
    routes: Ints2D,
    order: Sequence[int],
    typical: float,
    should_stop: Callable[[], bool],
) -> Candidate | None:
    """Like `filled`. To save metres, that may wait away the time that later jobs then lack."""
    plan = filled(model, routes, order, typical, should_stop)
    may_have_waited = model.objective == DISTANCE and model.nodes.earliest.any()
    if plan is None or not (may_have_waited and plan.rank[: model.levels].any()):
        return plan
    hurried = filled(model._replace(objective=FINISH_TIME), routes, order, typical, should_stop)
    return min(plan, (hurried and filled(model, hurried.routes, [], typical)) or plan)


def _by_priority(model: Model, order: Sequence[int]) -> Ints:
    """A job's predecessors go just before it, and an item that is on board goes first of all."""
    jobs, earlier = model.jobs, model.jobs.earlier
    depth = np.diff(earlier.begin)
    is_held = (model.nodes.slots[jobs.first] < 0).tolist()
    level, due = jobs.level.tolist(), model.nodes.latest[jobs.last].tolist()

    def with_predecessors(job: int) -> Iterator[int]:
        if depth[job]:
            others = earlier.jobs[earlier.begin[job] : earlier.begin[job + 1]]
            yield from others[np.argsort(depth[others], kind="stable")].tolist()
        yield job

    ranked = sorted(order, key=lambda job: (not is_held[job], level[job], due[job]))
    turns = dict.fromkeys(turn for job in ranked for turn in with_predecessors(job))
    return np.array(list(turns), dtype=np.int64)


def jobs_in_order(model: Model, routes: Ints2D) -> list[int]:
    """Those that the routes serve come first."""
    nodes = np.concatenate([route[FIRST : route[LAST]] for route in routes])
    served = model.nodes.job[nodes[nodes >= model.first_stop]].tolist()
    return list(dict.fromkeys([*served, *range(len(model.jobs.first))]))


def team_orders(model: Model, should_stop: Callable[[], bool]) -> dict[str, list[int]]:
    """The order in which each of the report's rules would serve the jobs, with no limits."""
    place = model.nodes.place[0]
    sources, goals = (place[np.r_[HOME, ends]] for ends in (model.jobs.first, model.jobs.last))
    costs = model.lengths[np.ix_(goals, sources)]
    costs[costs >= NO_PATH] = math.inf
    np.fill_diagonal(costs, 0.0)
    tours = run_team(build_problem(costs, None, (), None, True), [], should_stop)
    everything = range(len(model.jobs.first))
    return {
        rule: list(dict.fromkeys([*(task - 1 for trip in tour for task in trip), *everything]))
        for rule, tour in tours.items()
    }
