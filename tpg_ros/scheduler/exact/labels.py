"""The best that a robot can be doing after the first stops of a route, whatever follows.

When it leaves each charger depends on the rest of the route, so a label grants it every benefit of
the doubt. In each entry less is better.
"""

from __future__ import annotations

from tpg_ros.compiled import Floats, inlined
from tpg_ros.scheduler.model import FAR, HOME, NO_PATH, Model, fuel_for_work, fuel_rate, leg
from tpg_ros.solver.resources import TOLERANCE

METRES, CLOCK, LATENESS, COMPLETION, HELD, UNLOADED = 0, 1, 2, 3, 4, 5
# These are negative while some is left.
FUEL, RANGE, DURATION, LOAD = 6, 7, 8, 9
UNPAID = 10  # The fuel used that no time on a charger has been counted for.
LINGERING = 11  # Minus the latest that the clock could be, had it stayed longer on its charger.
ENTRIES = 12


@inlined
def begin_label(model: Model, label: Floats) -> None:
    robots = model.robots
    label[:] = 0.0
    label[HELD], label[UNLOADED] = robots.held[0], int(not robots.is_loaded[0])
    label[FUEL], label[RANGE] = -robots.first_fuel[0], -robots.first_range[0]
    label[DURATION], label[LOAD] = -robots.first_duration[0], -robots.first_load[0]
    label[UNPAID] = -max(0.0, robots.first_fuel[0]) if model.is_partial else -FAR
    label[LINGERING] = 0.0 if model.minds_waits else -FAR


@inlined
def arrive(model: Model, old: Floats, new: Floats, start: int, goal: int, power: float) -> bool:
    """Drive a leg, and do the work at a stop. `power` is the most that any charger has."""
    nodes, length = model.nodes, leg(model, 0, start, goal)
    is_stop, seconds = goal >= model.first_stop, length * model.robots.pace[0]
    for entry in range(ENTRIES):
        new[entry] = old[entry]
    new[METRES] += length
    new[RANGE] += length
    fuel = length * fuel_rate(model, 0, old[HELD])
    fits = _spend(new, seconds, fuel, power)
    if is_stop:
        wait = max(0.0, nodes.earliest[goal] - new[CLOCK])
        forced = max(0.0, nodes.earliest[goal] + new[LINGERING])
        new[UNPAID] -= min(power * wait, FAR)
        new[CLOCK] += wait - forced
        lasts = _spend(new, forced, forced * model.robots.per_second[0], FAR)
        late = new[CLOCK] - nodes.latest[goal]
        new[LATENESS] += late if late > TOLERANCE else 0.0
        if model.minds_waits and not model.allow_late:
            new[LINGERING] = max(new[LINGERING], -nodes.latest[goal])
        works = _spend(new, nodes.seconds[0, goal], fuel_for_work(model, 0, goal), power)
        fits &= lasts and works and (model.allow_late or late <= TOLERANCE)
        fits &= not (nodes.needs_loading[goal] and old[UNLOADED] > 0)
        new[COMPLETION] += nodes.weight[goal] * new[CLOCK]
        new[HELD] += nodes.slots[goal]
        new[LOAD] += nodes.load[goal]
    fits &= length < NO_PATH and new[HELD] <= model.robots.slots[0]
    fits &= new[CLOCK] <= model.robots.latest_return[0] + TOLERANCE
    return fits and max(new[RANGE], new[DURATION], new[LOAD]) <= TOLERANCE


@inlined
def stay(model: Model, label: Floats, dock: int, power: float) -> bool:
    """Spend the least time at a dock that is not the route's end."""
    robots, seconds = model.robots, model.nodes.seconds[0, dock]
    charges = model.nodes.power[0, dock] > 0
    fits = _spend(label, seconds, 0.0 if charges else fuel_for_work(model, 0, dock), power)
    if charges:
        label[FUEL], label[LINGERING] = -robots.fuel[0], -FAR
    if dock == HOME and robots.duration[0] < FAR:
        label[LINGERING] = -FAR
    if dock == HOME:
        label[RANGE], label[DURATION] = -robots.range[0], -robots.duration[0]
        label[LOAD], label[UNLOADED] = -robots.load[0], 0.0
    return fits


@inlined
def _spend(label: Floats, seconds: float, fuel: float, power: float) -> bool:
    label[CLOCK] += seconds
    label[DURATION] += seconds
    label[LINGERING] -= seconds
    label[FUEL] += fuel
    label[UNPAID] += fuel
    if label[UNPAID] > 0 and power > 0:
        label[CLOCK] += label[UNPAID] / power
        label[UNPAID] = 0.0
    return fuel == 0 or label[FUEL] <= TOLERANCE


@inlined
def dominates(label: Floats, other: Floats) -> bool:
    is_no_worse = True
    for entry in range(ENTRIES):
        is_no_worse &= label[entry] <= other[entry] + 1e-9
    return is_no_worse
