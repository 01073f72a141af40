"""A problem as the arrays that kernels take.

A route is a row of nodes. Its entry LAST holds the position of its last node, which is HOME, and
its START is at position FIRST. The chargers are the nodes after HOME, and the jobs' stops follow.
"""

from __future__ import annotations

from typing import NamedTuple

from tpg_ros.compiled import (
    Bools,
    Bools2D,
    Floats,
    Floats2D,
    Floats3D,
    Ints,
    Ints2D,
    all_within,
    inlined,
    require,
)

LAST, FIRST = 0, 1
START, HOME = 0, 1
NOBODY = -1
DISTANCE, FINISH_TIME, WAITING = 0, 1, 2

# Kernels subtract these from each other, so they stand for infinity.
FAR = 1e18
NO_PATH = 1e10


class Nodes(NamedTuple):
    job: Ints  # NOBODY at the start and at docks.
    slots: Ints  # Those that it fills, or frees.
    share: Floats  # Of its job's work.
    earliest: Floats
    latest: Floats
    weight: Floats  # Of the time at which its work ends.
    load: Floats
    needs_loading: Bools
    # By robot, and then by node.
    place: Ints2D
    seconds: Floats2D
    power: Floats2D


class Relatives(NamedTuple):
    """Those of job j are `jobs[begin[j] : begin[j + 1]]`."""

    begin: Ints
    jobs: Ints


class Jobs(NamedTuple):
    first: Ints  # Its nodes. They are the same where it has one stop.
    last: Ints
    level: Ints  # 0 is the highest priority.
    allowed: Bools2D  # By robot, and then by job.
    keeper: Ints  # The robot that has it so far, or NOBODY.
    earlier: Relatives  # All that must come before it, also by way of others.
    later: Relatives


class Robots(NamedTuple):
    pace: Floats  # Seconds a metre.
    slots: Ints
    held: Ints
    table: Ints  # Its table of delays, or NOBODY.
    fuel: Floats
    first_fuel: Floats
    range: Floats
    first_range: Floats
    duration: Floats
    first_duration: Floats
    load: Floats
    first_load: Floats
    per_metre: Floats
    per_carried_metre: Floats
    per_job: Floats
    per_second: Floats
    ready: Floats
    latest_return: Floats
    is_loaded: Bools
    returns: Bools


class Model(NamedTuple):
    lengths: Floats2D
    delays: Floats3D  # Tables like `lengths`, of the seconds that speed limits add.
    nodes: Nodes
    jobs: Jobs
    robots: Robots
    first_stop: int  # The nodes below it are the start and the docks.
    levels: int
    objective: int
    allow_late: bool
    move_cost: float
    is_partial: bool  # Some charger takes time by the amount.
    has_mixed_powers: bool
    minds_waits: bool  # A wait at a stop uses something up, or could be spent charging.
    is_provable: bool  # It is of the kind that `exact` knows: one robot, ready now, plain jobs.


@inlined
def leg(model: Model, robot: int, start: int, goal: int) -> float:
    place = model.nodes.place[robot]
    return model.lengths[place[start], place[goal]]


@inlined
def delay(model: Model, robot: int, start: int, goal: int) -> float:
    table, place = model.robots.table[robot], model.nodes.place[robot]
    return 0.0 if table == NOBODY else model.delays[table, place[start], place[goal]]


@inlined
def fuel_rate(model: Model, robot: int, held: float) -> float:
    """What a metre uses, with the time that it takes."""
    robots = model.robots
    standing = robots.per_second[robot] * robots.pace[robot]
    return robots.per_metre[robot] + held * robots.per_carried_metre[robot] + standing


@inlined
def fuel_for_work(model: Model, robot: int, node: int) -> float:
    standing = model.robots.per_second[robot] * model.nodes.seconds[robot, node]
    return model.nodes.share[node] * model.robots.per_job[robot] + standing


@inlined
def is_sealed(model: Model, robot: int, node: int) -> bool:
    """With one slot, nothing comes between a pick-up and its drop-off."""
    return model.robots.slots[robot] == 1 and model.nodes.slots[node] > 0


@inlined
def cost_of_move(model: Model, robot: int, job: int) -> float:
    keeper = model.jobs.keeper[job]
    return model.move_cost if keeper >= 0 and keeper != robot else 0.0


@inlined
def check_model(model: Model) -> None:
    nodes, jobs = model.nodes, model.jobs
    count, fleet = len(nodes.job), len(model.robots.pace)
    require(HOME < model.first_stop <= count, "the docks must be nodes")
    require(model.lengths.shape[0] == model.lengths.shape[1], "lengths must be square")
    _check_nodes(nodes, count, fleet)
    _check_robots(model.robots, fleet)
    require(all_within(model.robots.table, NOBODY, len(model.delays)), "a table is unknown")
    is_square = model.delays.shape[1] == model.delays.shape[2] == len(model.lengths)
    require(is_square, "delays must be shaped like lengths")
    for robot in range(fleet):
        require(all_within(nodes.place[robot], 0, len(model.lengths)), "a place is unknown")
    total = len(jobs.first)
    require(len(jobs.last) == len(jobs.level) == jobs.allowed.shape[1] == total, "jobs differ")
    require(len(jobs.allowed) == fleet, "allowed needs a row for each robot")
    require(len(jobs.keeper) == total, "keeper needs an entry for each job")
    require(all_within(jobs.first, model.first_stop, count), "a job begins at no stop")
    require(all_within(jobs.last, model.first_stop, count), "a job ends at no stop")
    require(all_within(jobs.level, 0, model.levels), "a job has no level")
    for node in range(model.first_stop, count):
        require(0 <= nodes.job[node] < total, "a stop has no job")
    _check_relatives(jobs.earlier, total)
    _check_relatives(jobs.later, total)


@inlined
def check_route(model: Model, route: Ints) -> None:
    require(len(route) > FIRST and FIRST < route[LAST] < len(route), "a route overruns its row")
    require(route[FIRST] == START and route[route[LAST]] == HOME, "a route must end at home")
    for at in range(FIRST + 1, route[LAST]):
        require(START < route[at] < len(model.nodes.job), "a route names no node")


@inlined
def _check_nodes(nodes: Nodes, count: int, fleet: int) -> None:
    whole = len(nodes.slots) == len(nodes.share) == len(nodes.weight) == len(nodes.load) == count
    whole &= len(nodes.earliest) == len(nodes.latest) == len(nodes.needs_loading) == count
    whole &= nodes.place.shape[1] == nodes.seconds.shape[1] == nodes.power.shape[1] == count
    whole &= len(nodes.place) == len(nodes.seconds) == len(nodes.power) == fleet
    require(whole, "each array of the nodes needs an entry for each")


@inlined
def _check_robots(robots: Robots, fleet: int) -> None:
    whole = len(robots.slots) == len(robots.held) == len(robots.latest_return) == fleet
    whole &= len(robots.fuel) == len(robots.range) == len(robots.duration) == fleet
    whole &= len(robots.first_fuel) == len(robots.first_range) == len(robots.load) == fleet
    whole &= len(robots.first_duration) == len(robots.first_load) == len(robots.per_job) == fleet
    whole &= len(robots.per_metre) == len(robots.per_carried_metre) == fleet
    whole &= len(robots.per_second) == len(robots.is_loaded) == len(robots.returns) == fleet
    whole &= len(robots.ready) == len(robots.table) == fleet
    require(whole and fleet > 0, "each array of the robots needs an entry for each")


@inlined
def _check_relatives(relatives: Relatives, total: int) -> None:
    require(len(relatives.begin) == total + 1, "relatives need a beginning for each job")
    require(all_within(relatives.begin, 0, len(relatives.jobs) + 1), "relatives overrun")
    require(all_within(relatives.jobs, 0, total), "a relative is no job")
