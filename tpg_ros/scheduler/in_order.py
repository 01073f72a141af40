"""Serve the jobs as they are listed, as a robot with no planner would. It is a yardstick."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from tpg_ros.compiled import Ints2D
from tpg_ros.scheduler import first_plans
from tpg_ros.scheduler.building import build_model
from tpg_ros.scheduler.model import FIRST, HOME, LAST, Model
from tpg_ros.scheduler.problem import Problem
from tpg_ros.scheduler.search.terrain import survey
from tpg_ros.scheduler.visits import Visit, timetable_of, visits_of


def in_given_order(
    problem: Problem, check_cancelled: Callable[[], None] = lambda: None
) -> list[list[Visit]]:
    """Each job goes to the end of the route that is free first, and is left out if it fits none.

    A route gets the visits to docks that it needs.
    """
    model = build_model(problem)
    routes, owners = first_plans.bare(model), dict[int, int]()
    typical = survey(model).typical if problem.jobs else 1.0
    free_at = [robot.ready for robot in problem.robots]
    for number in dict.fromkeys(_turns(problem)):
        check_cancelled()
        job = problem.jobs[number]
        stops = list(dict.fromkeys([model.jobs.first[number], model.jobs.last[number]]))
        able = range(len(routes)) if job.robots is None else job.robots
        for robot in sorted(able, key=free_at.__getitem__):
            if any(owners.get(other) != robot for other in job.after):
                continue
            if (longer := _with_stops(model, routes, robot, stops, typical)) is not None:
                routes, owners[number] = longer, robot
                times = timetable_of(model, visits_of(model, routes[robot]), robot)
                free_at[robot] = times.departure[-2]
                break
    return [visits_of(model, route) for route in routes]


def _with_stops(
    model: Model, routes: Ints2D, robot: int, stops: list[int], typical: float
) -> Ints2D | None:
    """The docks are chosen greedily. If that fails, each is tried straight before the new stops."""
    before, longer = routes[robot, FIRST : routes[robot, LAST]].tolist(), routes.copy()
    for docks in ([], *([dock] for dock in range(HOME, model.first_stop))):
        longer[robot] = first_plans.as_rows(model, [[*before, *docks, *stops, HOME]])
        mended = first_plans.mended(model, longer, routes, typical)
        if stops[-1] in mended[robot, FIRST : mended[robot, LAST]]:
            pruned = first_plans.filled(model, mended, [], typical)
            return pruned.routes if pruned else mended
    return None


def _turns(problem: Problem) -> Iterator[int]:
    """What is on board goes first, and a job's predecessors go just before it."""
    jobs, seen = problem.jobs, set()
    stack = sorted(range(len(jobs)), key=lambda number: not jobs[number].is_held)[::-1]
    while stack:
        if (number := stack[-1]) in seen:
            yield stack.pop()
        else:
            seen.add(number)
            stack += sorted(set(jobs[number].after) - seen, reverse=True)
