"""Find the cheapest gaps for a job's stops, each judged in constant time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tpg_ros.compiled import Floats, Ints, Ints2D, inlined
from tpg_ros.scheduler.model import (
    DISTANCE,
    FAR,
    FINISH_TIME,
    FIRST,
    HOME,
    LAST,
    NOBODY,
    Model,
    cost_of_move,
    delay,
    fuel_for_work,
    fuel_rate,
    is_sealed,
    leg,
)
from tpg_ros.scheduler.search.outlook import (
    DURATION_AHEAD,
    DURATION_ROOM,
    FUEL_AHEAD,
    FUEL_ROOM,
    LATEST,
    LOAD_AHEAD,
    LOAD_ROOM,
    RANGE_AHEAD,
    RANGE_ROOM,
    SOONEST,
    STAY,
    WAIT_AHEAD,
    WEIGHT_AHEAD,
)
from tpg_ros.scheduler.search.plan import (
    LATE,
    OTHERS_FINISH,
    TIE_BREAK,
    Plan,
    in_metres,
    last_finish,
    overtime,
)
from tpg_ros.scheduler.timing import DELAY, FINISH, HELD, IS_LOADED, LEG
from tpg_ros.solver.resources import TOLERANCE
from tpg_ros.solver.search.primitives import random_fraction

# The best offer of each kind is kept: it fits as it is, or needs a charge, or a visit home.
PLAIN, WITH_CHARGE, WITH_HOME, KINDS = 0, 1, 2, 3

_BLINK = 0.02  # The chance that a gap is overlooked, so that a job does not always go back.
_LONGEST_RIDE = 40  # Stops between a pick-up and its drop-off.


class Offers(NamedTuple):
    """By kind. The job's first stop goes after the position `first`, and its last after `last`."""

    price: Floats
    robot: Ints
    first: Ints
    last: Ints
    refused: Ints2D  # By robot and position: the number of the insertion in which it failed.
    insertion: Ints  # That number.
    last_finish: Floats  # One entry, for the plan as it stands.


def new_offers(plan: Plan) -> Offers:
    robot, first, last = np.zeros((3, KINDS), dtype=np.int64)
    return Offers(
        np.zeros(KINDS),
        robot,
        first,
        last,
        np.zeros_like(plan.routes),
        np.zeros(1, np.int64),
        np.zeros(1),
    )


@inlined
def gather_offers(model: Model, plan: Plan, offers: Offers, job: int) -> None:
    offers.price[:] = FAR
    offers.last_finish[0] = last_finish(plan)
    for robot in range(len(plan.routes)):
        if model.jobs.allowed[robot, job]:
            low, high = _gaps_in_order(model, plan, robot, job)
            _scan(model, plan, offers, robot, job, low, high)


@inlined
def _gaps_in_order(model: Model, plan: Plan, robot: int, job: int) -> tuple[int, int]:
    """The first and the last gap that its relatives allow. They all share a robot."""
    jobs, low, high = model.jobs, FIRST, plan.routes[robot, LAST] - 1
    for index in range(jobs.earlier.begin[job], jobs.earlier.begin[job + 1]):
        other = jobs.earlier.jobs[index]
        if plan.robot_of[other] == robot:
            low = max(low, plan.position[jobs.last[other]])
        elif plan.robot_of[other] != NOBODY:
            return FIRST, 0
    for index in range(jobs.later.begin[job], jobs.later.begin[job + 1]):
        other = jobs.later.jobs[index]
        if plan.robot_of[other] == robot:
            high = min(high, plan.position[jobs.first[other]] - 1)
        elif plan.robot_of[other] != NOBODY:
            return FIRST, 0
    return low, min(high, plan.routes[robot, LAST] - 1)


@inlined
def _scan(
    model: Model, plan: Plan, offers: Offers, robot: int, job: int, low: int, high: int
) -> None:
    nodes, route, times = model.nodes, plan.routes[robot], plan.times[robot]
    first, last, pace = model.jobs.first[job], model.jobs.last[job], model.robots.pace[robot]
    due = FAR if model.allow_late else min(nodes.latest[first], nodes.latest[last]) + TOLERANCE
    room = model.robots.slots[robot] - max(0, nodes.slots[first])
    between = leg(model, robot, first, last)
    carrying = between * pace + delay(model, robot, first, last)
    has_one_slot = model.robots.slots[robot] == 1
    for at in range(low, high + 1):
        here = times[at]
        if here[SOONEST] > due or (
            has_one_slot and first == last and _is_too_late_to_free(model, route, at, last)
        ):
            break
        if here[HELD] > room or is_sealed(model, robot, route[at]):
            continue
        there = leg(model, robot, route[at], first)
        arrival = here[SOONEST] + there * pace + delay(model, robot, route[at], first)
        begin = max(arrival, nodes.earliest[first])
        if first == last:
            _offer(model, plan, offers, robot, job, at, at, there, 0.0, begin)
            continue
        if begin > due:
            continue
        clock = begin + nodes.seconds[robot, first]
        _offer(model, plan, offers, robot, job, at, at, there + between, 0.0, clock + carrying)
        if not has_one_slot:
            detour = there + leg(model, robot, first, route[at + 1]) - times[at + 1, LEG]
            if detour < offers.price[PLAIN] or model.objective != DISTANCE:
                _ride(model, plan, offers, robot, job, at, high, detour, clock)


@inlined
def _is_too_late_to_free(model: Model, route: Ints, at: int, node: int) -> bool:
    """The item in the only slot is delivered before any other work."""
    return model.nodes.slots[node] < 0 and route[at] >= model.first_stop


@inlined
def _ride(
    model: Model,
    plan: Plan,
    offers: Offers,
    robot: int,
    job: int,
    picked: int,
    high: int,
    detour: float,
    clock: float,
) -> None:
    """Carry the item past further stops, for as long as each is on time and has a slot."""
    nodes, route, times = model.nodes, plan.routes[robot], plan.times[robot]
    last, pace = model.jobs.last[job], model.robots.pace[robot]
    length = leg(model, robot, model.jobs.first[job], route[picked + 1])
    clock += delay(model, robot, model.jobs.first[job], route[picked + 1])
    room = model.robots.slots[robot] + nodes.slots[last]
    for at in range(picked + 1, min(high, picked + _LONGEST_RIDE) + 1):
        here = times[at]
        clock += length * pace
        is_late = clock > min(here[LATEST], nodes.latest[last]) + TOLERANCE
        if here[HELD] > room or (is_late and not model.allow_late):
            return
        clock = max(clock, nodes.earliest[route[at]]) + here[STAY]
        there = leg(model, robot, route[at], last)
        begin = clock + there * pace + delay(model, robot, route[at], last)
        _offer(model, plan, offers, robot, job, picked, at, there, detour, begin)
        length, clock = times[at + 1, LEG], clock + times[at + 1, DELAY]


@inlined
def _offer(
    model: Model,
    plan: Plan,
    offers: Offers,
    robot: int,
    job: int,
    first_at: int,
    at: int,
    there: float,
    detour: float,
    begin: float,
) -> None:
    """The job's last stop comes `there` metres after position `at`, and its work at `begin`.

    `detour` is that of a first stop in another gap.
    """
    route, following, last = plan.routes[robot], plan.times[robot, at + 1], model.jobs.last[job]
    onwards = leg(model, robot, last, route[at + 1])
    price = metres = detour + there + onwards - following[LEG]
    if at + 1 == route[LAST] and not model.robots.returns[robot]:
        price = detour + there
    if model.objective == DISTANCE and price >= offers.price[PLAIN]:
        return
    begin = max(begin, model.nodes.earliest[last])
    pace, done = model.robots.pace[robot], begin + model.nodes.seconds[robot, last]
    arrival = done + onwards * pace + delay(model, robot, last, route[at + 1])
    late = max(0.0, begin - model.nodes.latest[last]) + max(0.0, arrival - following[LATEST])
    if late > TOLERANCE and not model.allow_late:
        return
    if model.objective != DISTANCE:
        lost = arrival - plan.times[robot, at, SOONEST] - following[LEG] * pace - following[DELAY]
        price = TIE_BREAK * price + _price_of_time(
            model, plan, offers, robot, last, following, done, lost
        )
    price += LATE * late / pace + in_metres(model, plan, cost_of_move(model, robot, job))
    if price >= offers.price[PLAIN] or offers.refused[robot, first_at] == offers.insertion[0]:
        return
    kind = _kind(model, plan, robot, job, first_at, metres)
    if kind == WITH_HOME:
        price += _way_past_home(model, robot, job, route[first_at], route[at + 1])
    if price < offers.price[kind] and random_fraction(plan.generator) > _BLINK:
        offers.price[kind], offers.robot[kind] = price, robot
        offers.first[kind], offers.last[kind] = first_at, at


@inlined
def _price_of_time(
    model: Model,
    plan: Plan,
    offers: Offers,
    robot: int,
    last: int,
    following: Floats,
    done: float,
    lost: float,
) -> float:
    lasting = max(0.0, lost - following[WAIT_AHEAD])
    if model.objective == FINISH_TIME:
        finish = plan.totals[robot, FINISH]
        beyond = max(0.0, finish + lasting - offers.last_finish[0])
        beyond += overtime(plan, finish + lasting) - overtime(plan, finish)
        return plan.speed * (beyond + OTHERS_FINISH * lasting)
    others = following[WEIGHT_AHEAD] * (lost + lasting) / 2
    return plan.speed * (model.nodes.weight[last] * done + others)


@inlined
def _kind(model: Model, plan: Plan, robot: int, job: int, at: int, metres: float) -> int:
    """This counts all of the job against the trip in which it begins."""
    nodes, here, following = model.nodes, plan.times[robot, at], plan.times[robot, at + 1]
    first, last = model.jobs.first[job], model.jobs.last[job]
    stops, metres = last - first + 1, metres + following[LEG]
    seconds = metres * model.robots.pace[robot] + stops * nodes.seconds[robot, last]
    if (
        nodes.load[last] + following[LOAD_AHEAD] > here[LOAD_ROOM] + TOLERANCE
        or metres + following[RANGE_AHEAD] > here[RANGE_ROOM] + TOLERANCE
        or seconds + following[DURATION_AHEAD] > here[DURATION_ROOM] + TOLERANCE
        or (nodes.needs_loading[first] and here[IS_LOADED] == 0)
    ):
        return WITH_HOME
    fuel = metres * fuel_rate(model, robot, here[HELD]) + stops * fuel_for_work(model, robot, last)
    if fuel + following[FUEL_AHEAD] <= here[FUEL_ROOM] + TOLERANCE:
        return PLAIN
    return WITH_CHARGE if model.first_stop > HOME + 1 else WITH_HOME


@inlined
def _way_past_home(model: Model, robot: int, job: int, before: int, after: int) -> float:
    first, last = model.jobs.first[job], model.jobs.last[job]
    sooner = leg(model, robot, before, HOME) + leg(model, robot, HOME, first)
    later = leg(model, robot, last, HOME) + leg(model, robot, HOME, after)
    sooner = FAR if before == HOME else sooner - leg(model, robot, before, first)
    later = FAR if after == HOME else later - leg(model, robot, last, after)
    detour = min(sooner, later, 2 * leg(model, robot, HOME, first) + leg(model, robot, first, last))
    return detour if model.objective == DISTANCE else detour * (1 + TIE_BREAK)
