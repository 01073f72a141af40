"""Make a stop follow a near one: two routes trade tails, or a part of one is turned round."""

from __future__ import annotations

from tpg_ros.compiled import Ints2D, inlined
from tpg_ros.scheduler.model import FAR, FIRST, LAST, NOBODY, Model, leg
from tpg_ros.scheduler.search.docks import mend
from tpg_ros.scheduler.search.outlook import LATEST, SOONEST
from tpg_ros.scheduler.search.plan import Plan, copy_route, take_stock
from tpg_ros.scheduler.timing import HELD, LEG
from tpg_ros.solver.search.primitives import random_below

_TRIES = 12
_NEAREST = 10


@inlined
def best_link(model: Model, plan: Plan, neighbours: Ints2D) -> tuple[int, int, float]:
    """Of a few pairs of stops, return the one that adds the fewest metres, and those metres."""
    least, best_stop, best_follower = FAR, NOBODY, NOBODY
    for _ in range(_TRIES):
        stop = model.first_stop + random_below(plan.generator, len(neighbours) - model.first_stop)
        follower = neighbours[stop, random_below(plan.generator, min(_NEAREST, len(neighbours[0])))]
        robot = plan.robot_of[model.nodes.job[stop]]
        other = plan.robot_of[model.nodes.job[follower]]
        if robot != NOBODY and other != NOBODY:
            metres = _added(model, plan, robot, plan.position[stop], other, plan.position[follower])
            if metres < least:
                least, best_stop, best_follower = metres, stop, follower
    return best_stop, best_follower, least


@inlined
def _added(model: Model, plan: Plan, robot: int, cut: int, other: int, head: int) -> float:
    """A part that is turned round is taken to be as long as before."""
    route, times = plan.routes[robot], plan.times[robot]
    second, its_times = plan.routes[other], plan.times[other]
    joint = leg(model, robot, route[cut], second[head])
    is_late = times[cut, SOONEST] + joint * model.robots.pace[robot] > its_times[head, LATEST]
    if times[cut, HELD] > 0 or its_times[head - 1, HELD] > 0:
        return FAR
    if robot == other:
        if head <= cut + 1 or model.nodes.earliest[route[head]] > times[cut + 1, LATEST]:
            return FAR
        joint += leg(model, robot, route[cut + 1], route[head + 1]) - times[head + 1, LEG]
        return joint - times[cut + 1, LEG]
    joint += leg(model, other, second[head - 1], route[cut + 1])
    return FAR if is_late else joint - times[cut + 1, LEG] - its_times[head, LEG]


@inlined
def link(model: Model, plan: Plan, stop: int, follower: int) -> bool:
    """Say whether the plan then fits."""
    robot, other = plan.robot_of[model.nodes.job[stop]], plan.robot_of[model.nodes.job[follower]]
    cut, head = plan.position[stop], plan.position[follower]
    if robot == other:
        is_done = _turn_round(model, plan, robot, cut + 1, head)
    else:
        is_done = _trade_tails(model, plan, robot, cut + 1, other, head)
        is_done = is_done and _settle(model, plan, other)
    return is_done and _settle(model, plan, robot)


@inlined
def _settle(model: Model, plan: Plan, robot: int) -> bool:
    fits = mend(model, plan, robot, plan.routes[robot])
    take_stock(model, plan, robot)
    return fits


@inlined
def _turn_round(model: Model, plan: Plan, robot: int, low: int, high: int) -> bool:
    route = plan.routes[robot]
    for at in range(low, high + 1):
        if model.nodes.slots[route[at]] != 0 or not _may_go_to(model, robot, route[at]):
            return False
    for step in range((high - low + 1) // 2):
        route[low + step], route[high - step] = route[high - step], route[low + step]
    return True


@inlined
def _trade_tails(model: Model, plan: Plan, robot: int, tail: int, other: int, head: int) -> bool:
    route, second, saved = plan.routes[robot], plan.routes[other], plan.draft
    growth = second[LAST] - head - (route[LAST] - tail)
    is_allowed = max(route[LAST] + growth, second[LAST] - growth) < len(route)
    for at in range(tail, route[LAST]):
        is_allowed = is_allowed and _may_go_to(model, other, route[at])
    for at in range(head, second[LAST]):
        is_allowed = is_allowed and _may_go_to(model, robot, second[at])
    if not is_allowed or min(tail, head) <= FIRST:
        return False
    copy_route(route, saved)
    for at in range(head, second[LAST] + 1):
        route[tail + at - head] = second[at]
    for at in range(tail, saved[LAST] + 1):
        second[head + at - tail] = saved[at]
    route[LAST], second[LAST] = saved[LAST] + growth, second[LAST] - growth
    plan.touched[robot] = plan.touched[other] = True
    return True


@inlined
def _may_go_to(model: Model, robot: int, node: int) -> bool:
    """A job with relatives stays where it is."""
    if node < model.first_stop:
        return True
    jobs, job = model.jobs, model.nodes.job[node]
    has_earlier = jobs.earlier.begin[job] < jobs.earlier.begin[job + 1]
    has_later = jobs.later.begin[job] < jobs.later.begin[job + 1]
    return jobs.allowed[robot, job] and not (has_earlier or has_later)
