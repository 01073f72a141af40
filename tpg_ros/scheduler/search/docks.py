"""Add the visits to home and to chargers that a route needs, and drop those that it does not."""

from __future__ import annotations

from tpg_ros.compiled import Floats, Floats2D, Ints, inlined
from tpg_ros.scheduler.model import (
    DISTANCE,
    FAR,
    FIRST,
    HOME,
    LAST,
    NO_PATH,
    Model,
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
    WAIT_AHEAD,
    look_ahead,
)
from tpg_ros.scheduler.search.plan import (
    LATE,
    Plan,
    copy_route,
    cost_of,
    put_after,
    refresh,
    take_out,
    take_stock,
)
from tpg_ros.scheduler.timing import (
    ARRIVAL,
    BEGIN,
    DEPARTURE,
    DUE,
    FAULT,
    FAULT_AT,
    FUEL_LEFT,
    HELD,
    LEG,
    NO_FUEL,
    NO_SLOT,
    NO_WAY,
    TOO_LATE,
    drive,
)
from tpg_ros.solver.resources import TOLERANCE
from tpg_ros.solver.search.primitives import random_below, random_fraction

_MOST_ADDED = 5  # Beyond one for each charger.
_UNFINISHED = 0.5  # The cost of each metre that another dock will have to provide.
_NOISE = 0.2  # In typical legs.


@inlined
def mend(model: Model, plan: Plan, robot: int, route: Ints) -> bool:
    """Add docks until the route fits, and say if it does. This overwrites the robot's times."""
    times, totals = plan.times[robot], plan.totals[robot]
    for _ in range(_MOST_ADDED + model.first_stop):
        if drive(model, robot, route, times, totals):
            return True
        may_be_the_charge = totals[FAULT] == TOO_LATE and model.is_partial
        if (totals[FAULT] >= NO_SLOT and not may_be_the_charge) or route[LAST] + 1 >= len(route):
            return False
        look_ahead(model, robot, route, times)
        if may_be_the_charge and not _cut_charge_short(model, robot, route, times, totals):
            return False
        at, dock = _best_dock(model, plan, robot, route)
        if at < FIRST:
            return False
        put_after(route, at, dock)
    return False


@inlined
def _cut_charge_short(
    model: Model, robot: int, route: Ints, times: Floats2D, totals: Floats
) -> bool:
    """A stop is late. If the charge before it is to blame, leave in time and lack fuel instead."""
    at = int(totals[FAULT_AT]) - 1
    while at > FIRST and model.nodes.power[robot, route[at]] == 0:
        at -= 1
    charger, power = times[at], model.nodes.power[robot, route[at]]
    spare = charger[DUE] - charger[ARRIVAL] - model.nodes.seconds[robot, route[at]]
    if at <= FIRST or power >= FAR or spare < 0 or charger[DEPARTURE] <= charger[DUE]:
        return False
    lack = model.robots.fuel[robot] - charger[FUEL_LEFT] - power * spare
    delay = max(0.0, charger[SOONEST] - charger[DUE])
    for ahead in range(at, route[LAST] + 1):
        row = times[ahead]
        if ahead > at:
            delay = max(0.0, delay - (row[BEGIN] - row[ARRIVAL]))
        row[FUEL_ROOM], row[SOONEST] = row[FUEL_ROOM] - lack, row[SOONEST] - delay
        totals[FAULT], totals[FAULT_AT] = NO_FUEL, ahead
        if ahead > at and (row[FUEL_ROOM] < 0 or model.nodes.power[robot, route[ahead]] > 0):
            break
    return lack > 0


@inlined
def _best_dock(model: Model, plan: Plan, robot: int, route: Ints) -> tuple[int, int]:
    """Look between the first fault and the last dock that renewed what is lacking."""
    fault, at = int(plan.totals[robot, FAULT]), int(plan.totals[robot, FAULT_AT])
    docks = model.first_stop if fault in (NO_FUEL, NO_WAY) else HOME + 1
    least, best_at, best_dock = NO_PATH / 2, 0, HOME
    while at > FIRST:
        at -= 1
        for dock in range(HOME, docks):
            is_useful = fault != NO_FUEL or model.nodes.power[robot, dock] > 0
            if is_useful and dock not in (route[at], route[at + 1]):
                noise = _NOISE * plan.typical * random_fraction(plan.generator)
                price = noise + _price(model, robot, route, plan.times[robot], at, dock, fault)
                if price < least:
                    least, best_at, best_dock = price, at, dock
        renews = model.nodes.power[robot, route[at]] > 0 if fault == NO_FUEL else route[at] == HOME
        if renews or fault == NO_WAY:
            break
    return best_at, best_dock


@inlined
def _price(
    model: Model, robot: int, route: Ints, times: Floats2D, at: int, dock: int, fault: int
) -> float:
    here, following, pace = times[at], times[at + 1], model.robots.pace[robot]
    there, onwards = leg(model, robot, route[at], dock), leg(model, robot, dock, route[at + 1])
    rate = fuel_rate(model, robot, here[HELD])
    if is_sealed(model, robot, route[at]):
        return FAR
    if fault == NO_FUEL:
        if there * rate > max(0.0, here[FUEL_ROOM]) + TOLERANCE:
            return FAR
        lack = (onwards * rate + following[FUEL_AHEAD] - model.robots.fuel[robot]) / max(rate, 1e-9)
    elif dock == HOME:
        if there > min(here[RANGE_ROOM], here[DURATION_ROOM] / pace) + TOLERANCE:
            return FAR
        lack = _lack_after_home(model, robot, following, onwards)
    else:
        lack = 0.0
    seconds = (there + onwards) * pace + model.nodes.seconds[robot, dock]
    late = here[SOONEST] + seconds - following[LATEST]
    if late > TOLERANCE and not model.allow_late and fault != NO_WAY:
        return FAR
    price = there + onwards - (0.0 if fault == NO_WAY else following[LEG])
    if model.objective != DISTANCE:  # A charge is best had where the robot would wait anyway.
        price += max(0.0, seconds - following[WAIT_AHEAD]) / pace
    if fault == NO_WAY:
        return price
    return price + _UNFINISHED * min(max(0.0, lack), NO_PATH / 4) + LATE * max(0.0, late) / pace


@inlined
def _lack_after_home(model: Model, robot: int, following: Floats, onwards: float) -> float:
    """In metres, of which a trip's whole length stands for too much load."""
    robots, trip = model.robots, onwards + following[RANGE_AHEAD]
    overtime = (following[DURATION_AHEAD] - robots.duration[robot]) / robots.pace[robot] + onwards
    overload = 4 * trip if following[LOAD_AHEAD] > robots.load[robot] + TOLERANCE else 0.0
    return max(trip - robots.range[robot], overtime, overload)


@inlined
def prune(model: Model, plan: Plan, robot: int) -> None:
    """Drop each dock without which the route, which must fit, still does and costs no more."""
    route = plan.routes[robot]
    for at in range(route[LAST] - 1, FIRST, -1):
        if route[at] < model.first_stop and _may_be_spare(model, plan, robot, at):
            cost = cost_of(model, plan)
            copy_route(route, plan.draft)
            take_out(plan.draft, at)
            fits = drive(model, robot, plan.draft, plan.times[robot], plan.totals[robot])
            if fits and cost_of(model, plan) <= cost + TOLERANCE:
                copy_route(plan.draft, route)
                take_stock(model, plan, robot)
            else:
                refresh(model, plan, robot)


@inlined
def _may_be_spare(model: Model, plan: Plan, robot: int, at: int) -> bool:
    route, before, after = plan.routes[robot], plan.times[robot, at - 1], plan.times[robot, at + 1]
    length = leg(model, robot, route[at - 1], route[at + 1])
    fuel = length * fuel_rate(model, robot, before[HELD]) + after[FUEL_AHEAD]
    seconds = length * model.robots.pace[robot] + after[DURATION_AHEAD]
    return (
        fuel <= max(0.0, before[FUEL_ROOM]) + TOLERANCE
        and length + after[RANGE_AHEAD] <= before[RANGE_ROOM] + TOLERANCE
        and after[LOAD_AHEAD] <= before[LOAD_ROOM] + TOLERANCE
        and (seconds <= before[DURATION_ROOM] + TOLERANCE or route[at] != HOME)
    )


@inlined
def try_another_dock(model: Model, plan: Plan, robot: int) -> bool:
    """Add a near dock at random, which may make others spare. Say whether the route fits."""
    route = plan.routes[robot]
    at = FIRST + random_below(plan.generator, route[LAST] - FIRST)
    least, best = FAR, HOME
    for _ in range(1 + random_below(plan.generator, model.first_stop)):
        dock = HOME + random_below(plan.generator, model.first_stop - HOME)
        detour = leg(model, robot, route[at], dock) + leg(model, robot, dock, route[at + 1])
        if detour < least:
            least, best = detour, dock
    if route[LAST] + 1 >= len(route) or is_sealed(model, robot, route[at]):
        return False
    put_after(route, at, best)
    plan.touched[robot] = True
    _drop_a_neighbour(model, plan, route, at + 1)
    fits = mend(model, plan, robot, route)
    take_stock(model, plan, robot)
    return fits


@inlined
def _drop_a_neighbour(model: Model, plan: Plan, route: Ints, at: int) -> None:
    step = 2 * random_below(plan.generator, 2) - 1
    at += step
    while route[at] >= model.first_stop:
        at += step
    if FIRST < at < route[LAST] and random_below(plan.generator, 4):
        take_out(route, at)
