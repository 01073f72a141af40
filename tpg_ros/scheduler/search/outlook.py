"""What lies behind and ahead of each stop, so that a move can be judged in constant time.

Where waits or charging use time and fuel, these are only good guesses. So each move is also driven.
"""

from __future__ import annotations

from tpg_ros.compiled import Floats2D, Ints, inlined
from tpg_ros.scheduler.model import FAR, FIRST, HOME, LAST, Model, fuel_for_work, fuel_rate
from tpg_ros.scheduler.timing import (
    BEGIN,
    DELAY,
    DURATION_LEFT,
    FUEL_LEFT,
    HELD,
    LEG,
    LOAD_LEFT,
    RANGE_LEFT,
    TIME_COLUMNS,
    USE,
)

# More columns of a route's times. The least stay, the soonest departure, and the most that can be
# left then:
STAY, SOONEST = TIME_COLUMNS, TIME_COLUMNS + 1
FUEL_ROOM, RANGE_ROOM = TIME_COLUMNS + 2, TIME_COLUMNS + 3
DURATION_ROOM, LOAD_ROOM = TIME_COLUMNS + 4, TIME_COLUMNS + 5
# What is used from the arrival until it is next renewed:
FUEL_AHEAD, RANGE_AHEAD = TIME_COLUMNS + 6, TIME_COLUMNS + 7
DURATION_AHEAD, LOAD_AHEAD = TIME_COLUMNS + 8, TIME_COLUMNS + 9
# The last arrival that makes no stop late, and the waits and weights from there to the end:
LATEST, WAIT_AHEAD, WEIGHT_AHEAD = TIME_COLUMNS + 10, TIME_COLUMNS + 11, TIME_COLUMNS + 12
COLUMNS = TIME_COLUMNS + 13


@inlined
def look_ahead(model: Model, robot: int, route: Ints, times: Floats2D) -> None:
    """The route must just have been driven."""
    _look_forwards(model, robot, route, times)
    _look_backwards(model, robot, route, times)


@inlined
def _look_forwards(model: Model, robot: int, route: Ints, times: Floats2D) -> None:
    nodes, robots = model.nodes, model.robots
    clock, fuel, held = robots.ready[robot], robots.first_fuel[robot], 0.0
    for at in range(FIRST, route[LAST] + 1):
        node, row = route[at], times[at]
        stay, power = nodes.seconds[robot, node], nodes.power[robot, node]
        fuel -= row[LEG] * fuel_rate(model, robot, held) + fuel_for_work(model, robot, node)
        fuel -= row[DELAY] * robots.per_second[robot]
        if 0 < power < FAR and at < route[LAST]:
            stay += max(0.0, row[USE] - row[FUEL_LEFT]) / power
        fuel, held = robots.fuel[robot] if power > 0 else fuel, row[HELD]
        arrival = clock + row[LEG] * robots.pace[robot] + row[DELAY]
        clock = max(arrival, nodes.earliest[node]) + stay
        row[STAY], row[SOONEST], row[FUEL_ROOM] = stay, clock, fuel
        row[WAIT_AHEAD] = clock - stay - arrival
        is_home = node == HOME
        row[RANGE_ROOM] = robots.range[robot] if is_home else row[RANGE_LEFT]
        row[DURATION_ROOM] = robots.duration[robot] if is_home else row[DURATION_LEFT]
        row[LOAD_ROOM] = robots.load[robot] if is_home else row[LOAD_LEFT]


@inlined
def _look_backwards(model: Model, robot: int, route: Ints, times: Floats2D) -> None:
    nodes, pace = model.nodes, model.robots.pace[robot]
    fuel = metres = seconds = load = waits = weight = 0.0
    latest = model.robots.latest_return[robot]
    for at in range(route[LAST], FIRST - 1, -1):
        node, row = route[at], times[at]
        if at < route[LAST]:
            length = times[at + 1, LEG]
            fuel += length * fuel_rate(model, robot, row[HELD]) + fuel_for_work(model, robot, node)
            metres, load = metres + length, load + nodes.load[node]
            onwards = length * pace + times[at + 1, DELAY] + row[STAY]
            fuel += times[at + 1, DELAY] * model.robots.per_second[robot]
            seconds += onwards
            due = nodes.latest[node]
            due = max(due, row[BEGIN]) if model.allow_late else due
            latest = min(latest - onwards, due)
        if nodes.power[robot, node] > 0:
            fuel = 0.0
        if node == HOME:
            metres = seconds = load = 0.0
        waits, weight = waits + row[WAIT_AHEAD], weight + nodes.weight[node]
        row[FUEL_AHEAD], row[RANGE_AHEAD], row[DURATION_AHEAD] = fuel, metres, seconds
        row[LOAD_AHEAD], row[LATEST], row[WAIT_AHEAD], row[WEIGHT_AHEAD] = (
            load,
            latest,
            waits,
            weight,
        )
