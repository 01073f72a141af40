"""Swap two neighbouring strings of a route, which moves many stops and turns none round."""

from __future__ import annotations

from tpg_ros.compiled import Ints, inlined
from tpg_ros.scheduler.model import FAR, FIRST, LAST, NO_PATH, Model, is_sealed, leg
from tpg_ros.scheduler.search.docks import mend
from tpg_ros.scheduler.search.plan import Plan, copy_route, take_stock
from tpg_ros.scheduler.timing import HELD, LEG
from tpg_ros.solver.search.primitives import random_below, random_fraction

_LONGEST_STRING = 40


@inlined
def best_swap(model: Model, plan: Plan, robot: int, noise: float) -> tuple[int, int, int, float]:
    """From a random position, return the ends of the two strings and the metres added.

    The first string follows the first position. The strings begin and end with equally many items
    on board, so that the slots still suffice.
    """
    route, times, nodes = plan.routes[robot], plan.times[robot], model.nodes
    cut = FIRST + random_below(plan.generator, route[LAST] - FIRST)
    least, best_middle, best_end, added = FAR, cut, cut, FAR
    barrier, due, held = route[LAST], FAR, times[cut, HELD]
    if is_sealed(model, robot, route[cut]):
        return cut, cut, cut, FAR
    for middle in range(cut + 1, min(route[LAST] - 1, cut + _LONGEST_STRING)):
        due = FAR if model.allow_late else min(due, nodes.latest[route[middle]])
        if times[middle, HELD] != held:
            continue
        barrier = _first_follower(model, plan, route, cut, middle)
        opening = leg(model, robot, route[cut], route[middle + 1])
        opening -= times[cut + 1, LEG] + times[middle + 1, LEG]
        for end in range(middle + 1, min(barrier, middle + _LONGEST_STRING)):
            if nodes.earliest[route[end]] > due:
                break
            metres = opening + leg(model, robot, route[end], route[cut + 1]) - times[end + 1, LEG]
            metres += leg(model, robot, route[middle], route[end + 1])
            if metres < least and times[end, HELD] == held and metres < NO_PATH / 2:
                price = metres + noise * random_fraction(plan.generator)
                if price < least:
                    least, best_middle, best_end, added = price, middle, end, metres
    return cut, best_middle, best_end, added


@inlined
def _first_follower(model: Model, plan: Plan, route: Ints, cut: int, middle: int) -> int:
    """The first position after `middle` that must follow a stop of the string."""
    jobs, barrier = model.jobs, route[LAST]
    for at in range(cut + 1, middle + 1):
        if route[at] >= model.first_stop:
            job = model.nodes.job[route[at]]
            if middle < plan.position[jobs.last[job]] < barrier:
                barrier = plan.position[jobs.last[job]]
            for index in range(jobs.later.begin[job], jobs.later.begin[job + 1]):
                other = jobs.later.jobs[index]
                if (
                    plan.robot_of[other] >= 0
                    and middle < plan.position[jobs.first[other]] < barrier
                ):
                    barrier = plan.position[jobs.first[other]]
    return barrier


@inlined
def swap(model: Model, plan: Plan, robot: int, cut: int, middle: int, end: int) -> bool:
    """Say whether the route then fits."""
    route = plan.routes[robot]
    copy_route(route, plan.draft)
    for at in range(middle + 1, end + 1):
        route[cut + at - middle] = plan.draft[at]
    for at in range(cut + 1, middle + 1):
        route[at + end - middle] = plan.draft[at]
    fits = mend(model, plan, robot, route)
    take_stock(model, plan, robot)
    return fits
