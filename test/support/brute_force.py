"""The best tour of a tiny mission, by trying every order, in the plainest terms."""

import itertools
import math

from tpg_ros.mission import TaskType

DEPOT = "depot"


def best_tours(mission, length_of):
    """Map each set of task ids that one tour can serve to its lengths by number of subtours."""
    best = {}
    for steps, length in _obeying_the_gripper(mission, list(_tours(mission, length_of))):
        lengths = best.setdefault(frozenset(step.id for step in steps if step is not DEPOT), {})
        count = steps.count(DEPOT)
        lengths[count] = min(length, lengths.get(count, math.inf))
    return best


def _obeying_the_gripper(mission, tours):
    """A held item is delivered at once if it can be, or else after a depot visit, or else never."""
    held = mission.held_task
    at_once = [tour for tour in tours if tour[0][0] is held]
    return at_once or [tour for tour in tours if held in tour[0]] or tours


def _tours(mission, length_of):
    for size in range(len(mission.tasks) + 1):
        for order in itertools.permutations(mission.tasks, size):
            for recharges in itertools.product((False, True), repeat=size):
                steps = [
                    s
                    for task, r in zip(order, recharges, strict=True)
                    for s in [DEPOT] * r + [task]
                ]
                length = _drive(mission, length_of, [*steps, DEPOT])
                if length is not None:
                    yield [*steps, DEPOT], length


def _drive(mission, length_of, steps):
    limits, left = mission.limits, mission.remaining
    full = [
        limits.max_tour_length,
        limits.max_tour_duration,
        limits.battery_capacity,
        limits.capacity,
    ]
    first = [left.range, left.duration, left.energy, left.load]
    have = [
        whole if part is None else min(whole, part) for whole, part in zip(full, first, strict=True)
    ]
    here, total, loaded = (mission.start or mission.home).pose, 0.0, mission.start is None
    held = next((task for task in mission.tasks if task.in_gripper), None)
    if held in steps and next(step for step in steps if step is not DEPOT) is not held:
        return None
    for step in steps:
        if step is not DEPOT and step is not held and not _may_begin(step, held, loaded):
            return None
        stops = [mission.home.pose] if step is DEPOT else [step.first_location.pose, step.goal.pose]
        legs = [0 if a == b else length_of(a, b) for a, b in itertools.pairwise([here, *stops])]
        use = _use(limits, step, legs, held)
        have = [amount - used for amount, used in zip(have, use, strict=True)]
        floors = [0, 0, limits.energy_reserve, 0]
        if math.inf in legs or any(u and h < f for u, h, f in zip(use, have, floors, strict=True)):
            return None
        here, total, held = stops[-1], total + sum(legs), None if step is held else held
        if step is DEPOT:
            have, loaded = full, True
    return total if mission.return_home else total - legs[0]


def _may_begin(task, held, loaded):
    if task.type is TaskType.BRING:
        return held is None
    return task.type is TaskType.MOVE or task.on_board or loaded


def _use(limits, step, legs, held):
    metres, carried = sum(legs), sum(legs if held else legs[1:])
    seconds = metres / limits.speed
    energy = metres * limits.energy_per_metre + carried * limits.carry_energy_per_metre
    if step is DEPOT:
        return [metres, seconds, energy, 0]
    share = 0.5 if step is held else 1
    work = limits.service_time if step.service_time is None else step.service_time
    load = step.load if step.type is TaskType.DISTRIBUTE else 0
    return [metres, seconds + share * work, energy + share * limits.energy_per_task, load]
