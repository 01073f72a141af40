"""Take strings of stops out around a seed, and put their jobs back one by one.

The method is known as slack induction by string removal.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tpg_ros.compiled import Floats, Ints, Ints2D, all_within, inlined, require
from tpg_ros.scheduler.model import FIRST, HOME, LAST, NOBODY, Model, leg
from tpg_ros.scheduler.search.docks import mend, prune
from tpg_ros.scheduler.search.insertion import insert
from tpg_ros.scheduler.search.offers import Offers
from tpg_ros.scheduler.search.plan import Plan, take_stock
from tpg_ros.solver.search.primitives import new_stack, push, random_below, random_fraction

_MOST_STRINGS = 4
_LONGEST_STRING = 10
_MOST_RETRIED = 4  # Jobs that were not served before, beside the seed.
_ORDERS = 8


class Rubble(NamedTuple):
    neighbours: Ints2D  # The stops nearest to each stop, in place and in time.
    loose: Ints  # A stack of the jobs to put back.
    turn: Floats  # By job. The lowest goes back first.


def new_rubble(model: Model, neighbours: Ints2D) -> Rubble:
    count = len(model.jobs.first)
    return Rubble(neighbours, new_stack(count), np.zeros(count))


@inlined
def check_rubble(model: Model, rubble: Rubble) -> None:
    count, nodes = len(model.jobs.first), len(model.nodes.job)
    require(count > 0 and len(rubble.loose) == count + 1, "loose needs room for each job")
    require(len(rubble.turn) == count and len(rubble.neighbours) == nodes, "rubble is too small")
    for row in rubble.neighbours:
        require(all_within(row, model.first_stop, nodes), "a neighbour is no stop")


@inlined
def rebuild(model: Model, plan: Plan, offers: Offers, rubble: Rubble) -> bool:
    """Say whether the new plan fits. It may serve other jobs than the old one."""
    rubble.loose[0] = 0
    seed = _retry_missed(plan, rubble)
    if seed == NOBODY or random_below(plan.generator, 2):
        seed = random_below(plan.generator, len(plan.robot_of))
    _ruin(model, plan, rubble, seed)
    if not _close_gaps(model, plan):
        return False
    _choose_turns(model, plan, rubble)
    for index in range(1, rubble.loose[0] + 1):
        insert(model, plan, offers, _next_in_turn(rubble, index))
    return _drop_orphans(model, plan)


@inlined
def _retry_missed(plan: Plan, rubble: Rubble) -> int:
    """Loosen a fair sample of the jobs that are not served, and return one of them."""
    missed = 0
    for job in range(len(plan.robot_of)):
        if plan.robot_of[job] == NOBODY:
            missed += 1
            if missed <= _MOST_RETRIED:
                push(rubble.loose, job)
            else:
                index = random_below(plan.generator, missed)
                if index < _MOST_RETRIED:
                    rubble.loose[1 + index] = job
    if missed == 0:
        return NOBODY
    index = random_below(plan.generator, rubble.loose[0])
    return rubble.loose[1 + index]


@inlined
def _ruin(model: Model, plan: Plan, rubble: Rubble, seed: int) -> None:
    strings = 1 + random_below(plan.generator, _MOST_STRINGS)
    at_goal = random_below(plan.generator, 2)
    for node in rubble.neighbours[model.jobs.last[seed] if at_goal else model.jobs.first[seed]]:
        robot = plan.robot_of[model.nodes.job[node]]
        if robot != NOBODY and strings > 0:
            _loosen_string(model, plan, rubble, robot, plan.position[node])
            strings -= 1


@inlined
def _loosen_string(model: Model, plan: Plan, rubble: Rubble, robot: int, at: int) -> None:
    """Its stops stay in the route for now. A charger in it may be struck out."""
    route = plan.routes[robot]
    length = 1 + random_below(plan.generator, _LONGEST_STRING)
    begin = at - random_below(plan.generator, length)
    takes_docks = random_below(plan.generator, 2)
    plan.touched[robot] = True
    for index in range(max(FIRST + 1, begin), min(route[LAST], begin + length)):
        node = route[index]
        if node >= model.first_stop and plan.robot_of[model.nodes.job[node]] != NOBODY:
            plan.robot_of[model.nodes.job[node]] = NOBODY
            push(rubble.loose, model.nodes.job[node])
        elif HOME < node < model.first_stop and takes_docks:
            route[index] = NOBODY


@inlined
def _close_gaps(model: Model, plan: Plan) -> bool:
    """Take the stops of loose jobs out of the routes, and say whether those still fit."""
    for robot in range(len(plan.routes)):
        if plan.touched[robot]:
            route, kept = plan.routes[robot], FIRST
            for at in range(FIRST + 1, route[LAST] + 1):
                node = route[at]
                is_loose = node >= model.first_stop and plan.robot_of[model.nodes.job[node]] < 0
                if not is_loose and node not in (NOBODY, route[kept]):
                    kept += 1
                    route[kept] = node
            route[LAST] = kept
            if not mend(model, plan, robot, route):
                return False
            take_stock(model, plan, robot)
            if random_below(plan.generator, 4) == 0:
                prune(model, plan, robot)
    return True


@inlined
def _choose_turns(model: Model, plan: Plan, rubble: Rubble) -> None:
    """By priority, and within it by chance, by distance from home, by due time or by load."""
    order, nodes = random_below(plan.generator, _ORDERS), model.nodes
    for index in range(1, rubble.loose[0] + 1):
        job = rubble.loose[index]
        first, last = model.jobs.first[job], model.jobs.last[job]
        chance = random_fraction(plan.generator)
        size = chance
        if order < 2:
            size = leg(model, 0, HOME, first) + leg(model, 0, first, last) + chance
        elif order == 2:
            size = 1 / (1 + max(0.0, nodes.latest[last] - nodes.earliest[first])) + 1e-9 * chance
        elif order == 3:
            size = nodes.load[last] + 1e-3 * chance
        rubble.turn[job] = model.jobs.level[job] + 1 / (1 + size)
        if order == _ORDERS - 1 and random_below(plan.generator, 2):
            rubble.turn[job] = chance  # A job may be in the way of none but lower ones.


@inlined
def _next_in_turn(rubble: Rubble, index: int) -> int:
    loose = rubble.loose
    for other in range(index + 1, loose[0] + 1):
        if rubble.turn[loose[other]] < rubble.turn[loose[index]]:
            loose[index], loose[other] = loose[other], loose[index]
    return loose[index]


@inlined
def _drop_orphans(model: Model, plan: Plan) -> bool:
    """A job may go back before its predecessors do, but it cannot stay without them."""
    has_orphans, later = False, model.jobs.later
    for job in range(len(plan.robot_of)):
        if plan.robot_of[job] == NOBODY:
            for index in range(later.begin[job], later.begin[job + 1]):
                robot = plan.robot_of[later.jobs[index]]
                if robot != NOBODY:
                    plan.robot_of[later.jobs[index]] = NOBODY
                    plan.touched[robot], has_orphans = True, True
    return _close_gaps(model, plan) if has_orphans else True
