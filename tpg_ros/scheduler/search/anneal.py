"""The inner loop: make a move, and keep it or go back."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tpg_ros.compiled import Floats, Ints2D, inlined, kernel, require
from tpg_ros.scheduler.model import DISTANCE, HOME, NOBODY, Model
from tpg_ros.scheduler.search.docks import prune, try_another_dock
from tpg_ros.scheduler.search.insertion import check_offers
from tpg_ros.scheduler.search.link import best_link, link
from tpg_ros.scheduler.search.offers import Offers
from tpg_ros.scheduler.search.plan import (
    Plan,
    check_plan,
    compare,
    copy_route,
    cost_of,
    open_plan,
    refresh,
    write_rank,
)
from tpg_ros.scheduler.search.rebuild import Rubble, check_rubble, rebuild
from tpg_ros.scheduler.search.swap import best_swap, swap
from tpg_ros.solver.search.primitives import random_below, random_fraction

_SWAPS = 2  # In each iteration, beside one rebuild and one change of dock.
_LINKS = 3  # The same, in a fleet.


class Memory(NamedTuple):
    kept: Ints2D  # The routes to go back to.
    kept_rank: Floats
    rank: Floats
    best: Ints2D
    best_rank: Floats
    absences: Floats  # By job: the iterations in which it was not served.


def new_memory(model: Model, routes: Ints2D) -> Memory:
    kept_rank, rank, best_rank = np.full((3, model.levels + 3), math.inf)
    absences = np.zeros(len(model.jobs.first))
    return Memory(routes.copy(), kept_rank, rank, routes.copy(), best_rank, absences)


@kernel
def anneal(
    model: Model,
    plan: Plan,
    offers: Offers,
    rubble: Rubble,
    memory: Memory,
    temperature: float,
    longing: float,
    iterations: int,
) -> None:
    """Run at one temperature. A job that is missed costs `longing` for each absence."""
    check_plan(model, plan)
    check_offers(plan, offers)
    check_rubble(model, rubble)
    _check_memory(model, plan, memory)
    if not open_plan(model, plan):
        return
    plan.touched[:] = True
    write_rank(model, plan, memory.rank)
    _keep(plan, memory)
    for _ in range(iterations):
        for job in range(len(plan.robot_of)):
            memory.absences[job] += int(plan.robot_of[job] == NOBODY)
        for move in range(_SWAPS + 2 + (_LINKS if len(plan.routes) > 1 else 0)):
            allowance = -temperature * math.log(random_fraction(plan.generator))
            limit = _felt_cost(model, plan, memory, longing) + allowance
            robot = random_below(plan.generator, len(plan.routes))
            metres = allowance * (1 if model.objective == DISTANCE else 4)  # A move may add them.
            if move < _SWAPS:
                cut, middle, end, added = best_swap(model, plan, robot, temperature)
                if added > metres:
                    continue
                fits = swap(model, plan, robot, cut, middle, end)
            elif move == _SWAPS:
                fits = rebuild(model, plan, offers, rubble)
            elif move > _SWAPS + 1:
                stop, follower, added = best_link(model, plan, rubble.neighbours)
                if added > metres:
                    continue
                fits = link(model, plan, stop, follower)
            elif model.first_stop > HOME + 1 or random_below(plan.generator, 4) == 0:
                fits = try_another_dock(model, plan, robot)
            else:
                continue
            if fits and _is_acceptable(model, plan, memory, longing, limit):
                _keep(plan, memory)
            else:
                _go_back(model, plan, memory)


@inlined
def _check_memory(model: Model, plan: Plan, memory: Memory) -> None:
    whole = len(memory.kept) == len(memory.best) == len(plan.routes)
    whole &= memory.kept.shape[1] == memory.best.shape[1] == plan.routes.shape[1]
    whole &= len(memory.kept_rank) == len(memory.rank) == len(memory.best_rank) == model.levels + 3
    require(whole and len(memory.absences) == len(plan.robot_of), "the memory suits no such plan")


@inlined
def _felt_cost(model: Model, plan: Plan, memory: Memory, longing: float) -> float:
    """The longer a job has been missed, the more is given to miss an easier one instead."""
    cost = cost_of(model, plan)
    if longing > 0:
        for job in range(len(plan.robot_of)):
            cost += longing * memory.absences[job] if plan.robot_of[job] == NOBODY else 0.0
    return cost


@inlined
def _is_acceptable(model: Model, plan: Plan, memory: Memory, longing: float, limit: float) -> bool:
    for robot in range(len(plan.routes)):
        if plan.touched[robot]:
            prune(model, plan, robot)
    write_rank(model, plan, memory.rank)
    if compare(memory.rank, memory.best_rank, len(memory.rank)) < 0:
        return True
    served = compare(memory.rank, memory.kept_rank, model.levels)
    return served < 0 or (served == 0 and _felt_cost(model, plan, memory, longing) < limit)


@inlined
def _keep(plan: Plan, memory: Memory) -> None:
    is_best = compare(memory.rank, memory.best_rank, len(memory.rank)) < 0
    for entry in range(len(memory.rank)):
        memory.kept_rank[entry] = memory.rank[entry]
        if is_best:
            memory.best_rank[entry] = memory.rank[entry]
    for robot in range(len(plan.routes)):
        if plan.touched[robot]:
            copy_route(plan.routes[robot], memory.kept[robot])
        if is_best:
            copy_route(plan.routes[robot], memory.best[robot])
    plan.touched[:] = False


@inlined
def _go_back(model: Model, plan: Plan, memory: Memory) -> None:
    for job in range(len(plan.robot_of)):
        if plan.robot_of[job] != NOBODY and plan.touched[plan.robot_of[job]]:
            plan.robot_of[job] = NOBODY
    for robot in range(len(plan.routes)):
        if plan.touched[robot]:
            copy_route(memory.kept[robot], plan.routes[robot])
            refresh(model, plan, robot)
    plan.touched[:] = False
