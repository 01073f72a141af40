"""Drive a route on paper. This is the scheduler's one definition of "fits".

A stretch runs from the start or a charger to the next charger. Within it the robot hurries on, and
waits at a stop that is not yet open. So all that is left to choose is when it leaves each dock.
"""

from __future__ import annotations

from tpg_ros.compiled import Floats, Floats2D, Ints, inlined, kernel, require
from tpg_ros.scheduler.model import (
    FAR,
    FINISH_TIME,
    FIRST,
    HOME,
    LAST,
    NO_PATH,
    WAITING,
    Model,
    check_model,
    check_route,
    cost_of_move,
    delay,
    fuel_for_work,
    fuel_rate,
    is_sealed,
    leg,
)
from tpg_ros.solver.resources import TOLERANCE

# The columns of a route's times. What is left is counted after the work, and before any refill.
LEG, HELD, RANGE_LEFT, LOAD_LEFT, IS_LOADED = 0, 1, 2, 3, 4
ARRIVAL, BEGIN, DEPARTURE, FUEL_LEFT, DURATION_LEFT, CHARGED = 5, 6, 7, 8, 9, 10
SET_OUT = 11  # The robot does not leave this dock sooner.
# Of the stretch that begins at a charger: its fuel if it has no waits, the departure from which on
# it has none, and the last departure that makes none of its stops later than due.
USE, UNHURRIED, DUE = 12, 13, 14
# The same for all the rest of the route, and the power of the next charger.
ALL_USE, ALL_DUE, NEXT_POWER = 15, 16, 17
DELAY = 18  # What speed limits add to the leg.
TIME_COLUMNS = 19

# The entries of a route's totals. FAULT is the first, and FAULT_AT its position.
METRES, LATENESS, FINISH, COMPLETION, FAULT, FAULT_AT = 0, 1, 2, 3, 4, 5
MOVES, TOTALS = 6, 7  # What it costs that some of its jobs were another robot's.
FITS, NO_FUEL, NO_RANGE, NO_DURATION, NO_LOAD, NOT_LOADED, NO_WAY = 0, 1, 2, 3, 4, 5, 6
NO_SLOT, TOO_LATE = 7, 8  # No dock mends these, unless it shortens a charge.
TIMING_FAULTS = (NO_FUEL, NO_DURATION, TOO_LATE)

# When to leave a charger: once there is enough for the stretch; once more would cost time or be
# quicker to get at the next; as late as the rest of the route can use; or at SET_OUT.
_PROMPT, _PATIENT, _EAGER, _AS_TOLD = 0, 1, 2, 3


@kernel
def drive_checked(model: Model, robot: int, route: Ints, times: Floats2D, totals: Floats) -> bool:
    check_model(model)
    check_route(model, route)
    require(0 <= robot < len(model.robots.pace), "there is no such robot")
    require(len(times) >= len(route) and times.shape[1] >= TIME_COLUMNS, "times is too small")
    require(len(totals) == TOTALS, "totals has the wrong size")
    return drive(model, robot, route, times, totals)


@inlined
def drive(model: Model, robot: int, route: Ints, times: Floats2D, totals: Floats) -> bool:
    """Fill in `times` and `totals`, and say whether the route fits. Its order is not checked."""
    fault, fault_at = _count_loads(model, robot, route, times)
    if model.minds_waits:
        _measure_stretches(model, robot, route, times)
    if model.robots.duration[robot] < FAR:
        _measure_subtours(model, robot, route, times)
    _follow(model, robot, route, times, totals, _PATIENT)
    has_choice = model.has_mixed_powers or rewards_haste(model, robot) or totals[LATENESS] > 0
    if model.minds_waits and fault == FITS and (has_choice or totals[FAULT] == NO_DURATION):
        _follow_best_habit(model, robot, route, times, totals)
    if fault != FITS and (totals[FAULT] == FITS or fault_at <= totals[FAULT_AT]):
        totals[FAULT], totals[FAULT_AT] = fault, fault_at
    totals[MOVES] = _cost_of_moves(model, robot, route) if model.move_cost > 0 else 0.0
    return totals[FAULT] == FITS


@inlined
def _cost_of_moves(model: Model, robot: int, route: Ints) -> float:
    cost = 0.0
    for at in range(FIRST + 1, route[LAST]):
        job = model.nodes.job[route[at]]
        if route[at] >= model.first_stop and route[at] == model.jobs.last[job]:
            cost += cost_of_move(model, robot, job)
    return cost


def drive_as_told(
    model: Model, robot: int, route: Ints, departures: Floats, times: Floats2D, totals: Floats
) -> bool:
    """Like `drive`, with a departure by position. A fault that no timing mends comes first."""
    fault, fault_at = _count_loads(model, robot, route, times)
    times[: len(departures), SET_OUT] = departures
    _follow(model, robot, route, times, totals, _AS_TOLD)
    if fault != FITS:
        totals[FAULT], totals[FAULT_AT] = fault, fault_at
    return bool(totals[FAULT] == FITS)


@inlined
def rewards_haste(model: Model, robot: int) -> bool:
    """Whether a charge is better put off until after a stop, though the route ends no sooner."""
    is_open_ended = not model.robots.returns[robot]
    return model.objective == WAITING or (model.objective == FINISH_TIME and is_open_ended)


@inlined
def objective_of(model: Model, totals: Floats) -> float:
    if model.objective == WAITING:
        return totals[COMPLETION]
    return totals[FINISH] if model.objective == FINISH_TIME else totals[METRES]


@inlined
def last_driven(model: Model, robot: int, route: Ints) -> int:
    at = route[LAST]
    while not model.robots.returns[robot] and at > FIRST and route[at] < model.first_stop:
        at -= 1
    return at


@inlined
def _count_loads(model: Model, robot: int, route: Ints, times: Floats2D) -> tuple[int, int]:
    """Count what does not depend on time, and return the first fault with its position."""
    nodes, robots = model.nodes, model.robots
    held, slots, is_loaded = robots.held[robot], robots.slots[robot], robots.is_loaded[robot]
    metres, load = robots.first_range[robot], robots.first_load[robot]
    fault, fault_at, has_worked, previous = FITS, 0, False, route[FIRST]
    for at in range(FIRST, route[LAST] + 1):
        node, row = route[at], times[at]
        length = leg(model, robot, previous, node) if at > FIRST else 0.0
        metres, load, held = metres - length, load - nodes.load[node], held + nodes.slots[node]
        row[LEG], row[HELD], row[RANGE_LEFT], row[LOAD_LEFT] = length, held, metres, load
        row[DELAY] = delay(model, robot, previous, node) if at > FIRST else 0.0
        found = FITS
        if length >= NO_PATH:
            found = NO_WAY
        elif held > slots or (
            slots == 1 and _breaks_grip(model, robot, previous, node, has_worked)
        ):
            found = NO_SLOT
        elif nodes.needs_loading[node] and not is_loaded:
            found = NOT_LOADED
        elif load < -TOLERANCE or metres < -TOLERANCE:
            found = NO_LOAD if load < -TOLERANCE else NO_RANGE
        if fault == FITS and found != FITS:
            fault, fault_at = found, at
        if node == HOME:
            metres, load, is_loaded = robots.range[robot], robots.load[robot], True
        row[IS_LOADED], row[SET_OUT] = int(is_loaded), 0.0
        has_worked, previous = has_worked or node >= model.first_stop, node
    return fault, fault_at


@inlined
def _breaks_grip(model: Model, robot: int, previous: int, node: int, has_worked: bool) -> bool:
    """With one slot, a drop-off follows its pick-up, and that of a held item comes first."""
    if is_sealed(model, robot, previous):
        return node != previous + 1
    return model.nodes.slots[node] < 0 and has_worked


@inlined
def _measure_stretches(model: Model, robot: int, route: Ints, times: Floats2D) -> None:
    nodes, pace, idle = model.nodes, model.robots.pace[robot], model.robots.per_second[robot]
    use = all_use = next_power = 0.0
    unhurried, due, all_due = -FAR, FAR, model.robots.latest_return[robot]
    for at in range(route[LAST] - 1, FIRST, -1):
        node, row, length = route[at], times[at], times[at + 1, LEG]
        seconds = length * pace + times[at + 1, DELAY]
        use += length * fuel_rate(model, robot, row[HELD]) + idle * times[at + 1, DELAY]
        unhurried, due, all_due = unhurried - seconds, due - seconds, all_due - seconds
        work, power = nodes.seconds[robot, node], nodes.power[robot, node]
        if power > 0:
            all_use += use + idle * max(0.0, unhurried - due)
            row[USE], row[UNHURRIED], row[DUE] = use, unhurried, due
            row[ALL_USE], row[ALL_DUE], row[NEXT_POWER] = all_use, all_due, next_power
            use, unhurried, due, next_power = 0.0, -FAR, FAR, power
            all_due -= work
        else:
            earliest, latest = nodes.earliest[node], nodes.latest[node]
            use += fuel_for_work(model, robot, node)
            unhurried = max(unhurried - work, earliest)
            # To arrive before a stop opens makes nothing sooner.
            due = max(min(due - work, latest), earliest)
            all_due = max(min(all_due - work, latest), earliest)


@inlined
def _measure_subtours(model: Model, robot: int, route: Ints, times: Floats2D) -> None:
    """A wait counts against the duration anywhere but at home, so do there what does not fit."""
    nodes, pace, duration = model.nodes, model.robots.pace[robot], model.robots.duration[robot]
    busy, unhurried, due = 0.0, -FAR, FAR
    for at in range(route[LAST] - 1, FIRST, -1):
        node, seconds = route[at], times[at + 1, LEG] * pace + times[at + 1, DELAY]
        busy, unhurried, due = busy + seconds, unhurried - seconds, due - seconds
        if node == HOME:
            soonest = unhurried - max(0.0, duration - busy)
            times[at, SET_OUT] = soonest if model.allow_late else min(soonest, due)
            busy, unhurried, due = 0.0, -FAR, FAR
        else:
            work = nodes.seconds[robot, node]
            busy, unhurried = busy + work, max(unhurried - work, nodes.earliest[node])
            due = min(due - work, nodes.latest[node])


@inlined
def _follow_best_habit(
    model: Model, robot: int, route: Ints, times: Floats2D, totals: Floats
) -> None:
    """`totals` holds the patient robot's."""
    best, fits = _PATIENT, totals[FAULT] == FITS
    lateness, objective = totals[LATENESS], objective_of(model, totals)
    habit = _PATIENT
    for habit in range(_PROMPT, _EAGER + 1 if model.has_mixed_powers else _PATIENT, 2):
        _follow(model, robot, route, times, totals, habit)
        is_as_punctual = totals[LATENESS] <= lateness + TOLERANCE
        is_better = totals[LATENESS] < lateness - TOLERANCE or (
            is_as_punctual and objective_of(model, totals) < objective - TOLERANCE
        )
        if totals[FAULT] == FITS and (is_better or not fits):
            best, fits = habit, True
            lateness, objective = totals[LATENESS], objective_of(model, totals)
    if habit != best:
        _follow(model, robot, route, times, totals, best)


@inlined
def _follow(
    model: Model, robot: int, route: Ints, times: Floats2D, totals: Floats, habit: int
) -> None:
    nodes, robots = model.nodes, model.robots
    pace, idle, end = robots.pace[robot], robots.per_second[robot], route[LAST]
    clock, metres, lateness, completion = robots.ready[robot], 0.0, 0.0, 0.0
    fuel, home_by = robots.first_fuel[robot], clock + robots.first_duration[robot]
    held, driven = float(robots.held[robot]), last_driven(model, robot, route)
    fault, fault_at = FITS, 0
    for at in range(FIRST, end + 1):
        node, row = route[at], times[at]
        is_ordinary = nodes.power[robot, node] == 0 and at < end
        arrival = clock + row[LEG] * pace + row[DELAY]
        clock = begin = max(arrival, nodes.earliest[node])
        if is_ordinary and node == HOME:
            clock = begin = max(arrival, row[SET_OUT] - nodes.seconds[robot, node])
        spent = row[LEG] * fuel_rate(model, robot, held) + idle * row[DELAY]
        if is_ordinary:
            clock += nodes.seconds[robot, node]
            spent += idle * (begin - arrival) + fuel_for_work(model, robot, node)
        fuel, held = fuel - spent, row[HELD]
        ready = begin + nodes.seconds[robot, node]
        time_left = home_by - (arrival if node == HOME else ready)
        row[ARRIVAL], row[BEGIN], row[FUEL_LEFT], row[DURATION_LEFT] = (
            arrival,
            begin,
            fuel,
            time_left,
        )
        late = begin - nodes.latest[node]
        found = FITS
        if (late > TOLERANCE and not model.allow_late) or (
            clock > robots.latest_return[robot] + TOLERANCE
        ):
            found = TOO_LATE
        if fuel < -TOLERANCE and spent > 0:
            found = NO_FUEL
        elif time_left < -TOLERANCE and found == FITS:
            found = NO_DURATION
        if fault == FITS and found != FITS:
            fault, fault_at = found, at
        row[CHARGED] = 0.0
        if not is_ordinary and at < end:
            clock, fuel = _charge(model, robot, node, row, habit)
        row[DEPARTURE] = clock
        home_by = clock + robots.duration[robot] if node == HOME else home_by
        lateness += late if late > TOLERANCE else 0.0
        completion += nodes.weight[node] * clock
        metres += row[LEG] if at <= driven else 0.0
    totals[METRES], totals[LATENESS], totals[COMPLETION] = metres, lateness, completion
    totals[FINISH], totals[FAULT], totals[FAULT_AT] = times[driven, DEPARTURE], fault, fault_at


@inlined
def _charge(model: Model, robot: int, node: int, row: Floats, habit: int) -> tuple[float, float]:
    """Return the departure from a charger, and the fuel then."""
    power, full = model.nodes.power[robot, node], model.robots.fuel[robot]
    ready = row[ARRIVAL] + model.nodes.seconds[robot, node]
    leave = max(ready, row[SET_OUT])
    if model.minds_waits and habit != _AS_TOLD:
        leave = max(leave, _soonest_departure(model, robot, node, row, ready))
        # To leave at the last moment for a deadline is worth it only to shorten a later charge.
        may_cut_it_fine = model.is_partial and row[NEXT_POWER] > 0
        if habit != _PROMPT and (row[UNHURRIED] <= row[DUE] or may_cut_it_fine):
            leave = max(leave, min(row[UNHURRIED], row[DUE]))
        if power < FAR and (habit == _EAGER or (habit == _PATIENT and row[NEXT_POWER] <= power)):
            filled = ready + (min(full, row[ALL_USE]) - row[FUEL_LEFT]) / power
            leave = max(leave, min(filled, row[ALL_DUE]))
    fuel = min(full, row[FUEL_LEFT] + power * (leave - ready)) if power < FAR else full
    row[CHARGED] = fuel - row[FUEL_LEFT]
    return leave, fuel


@inlined
def _soonest_departure(model: Model, robot: int, node: int, row: Floats, ready: float) -> float:
    """Each second on the charger adds fuel, and spares a second of waiting at a stop."""
    robots, power = model.robots, model.nodes.power[robot, node]
    idle, full, leave = robots.per_second[robot], robots.fuel[robot], ready
    if idle > 0:
        leave = max(leave, row[UNHURRIED] - max(0.0, full - row[USE]) / idle)
    if power < FAR:
        lack = min(full, row[USE]) - row[FUEL_LEFT]
        waiting = idle * max(0.0, row[UNHURRIED] - ready)
        leave = max(leave, ready + lack / power, ready + (lack + waiting) / (power + idle))
    return leave
