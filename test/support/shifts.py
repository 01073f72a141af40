"""Seeded missions that mix every feature of a shift."""

import dataclasses
import math
import random

from support.missions import random_mission
from tpg_ros.mission import Charger, Location, Robot, TaskType


def random_shift(seed, task_count, most_chargers=2):
    """One of `random_mission`, to which each new feature is added some of the time."""
    mission, chance = random_mission(seed, task_count), random.Random(f"shift {seed}")

    def maybe(value, otherwise=None, share=0.5):
        return value if chance.random() < share else otherwise

    horizon, tasks = 150 + 70 * task_count, []
    slots = chance.choice([1, 2, 3])
    for task in mission.tasks:
        opens = maybe(chance.uniform(0, 0.7 * horizon), share=0.3)
        may_hold = task.type is TaskType.BRING and sum(t.in_gripper for t in tasks) < slots - 1
        changes = {
            "earliest": opens,
            "latest": maybe((opens or 0) + chance.uniform(20, horizon), share=0.4),
            "priority": maybe(chance.randint(-1, 2), 0, share=0.3),
            "after": maybe([t.id for t in chance.sample(tasks, min(1, len(tasks)))], (), 0.2),
            "on_board": task.on_board or (may_hold and chance.random() < 0.15),
        }
        tasks.append(dataclasses.replace(task, **changes))
    has_battery = math.isfinite(mission.limits.battery_capacity)
    chargers = [
        Charger(
            Location(chance.uniform(0, 20), chance.uniform(0, 20)),
            maybe(chance.uniform(100, 900), share=0.25 * has_battery),
        )
        for _ in range(chance.randint(0, most_chargers))
    ]
    limits = dataclasses.replace(
        mission.limits,
        battery_capacity=mission.limits.battery_capacity * maybe(0.5, 1),
        max_tour_duration=mission.limits.max_tour_duration * 1.5,
        depot_time=maybe(60, 0),
        carry_slots=slots,
        idle_power=maybe(chance.uniform(10, 100), 0),
        charge_power=maybe(400, math.inf, share=0.6 * has_battery),
        chargers=chargers,
        home_charges=maybe(True, False, share=0.8),
        latest_return=maybe(chance.uniform(0.7, 2) * horizon, 1e6, share=0.3),
        allow_late=maybe(True, False, share=0.3),
        objective=chance.choice(["distance", "distance", "finish_time", "waiting"]),
    )
    return dataclasses.replace(mission, tasks=tasks, limits=limits)


def weight(task):
    return 1 + task.priority if task.priority >= 0 else 1 / (1 - task.priority)


def missed(mission, served_ids):
    priorities = sorted({task.priority for task in mission.tasks}, reverse=True)
    unserved = [task.priority for task in mission.tasks if task.id not in served_ids]
    return tuple(map(unserved.count, priorities))


def aims_of(mission, tour):
    """Tasks missed by priority, and then lateness, the objective and metres."""
    tasks = {task.id: task for task in mission.tasks}
    goals = [w for w in tour.waypoints if w.action.value in ("drop_off", "visit")]
    objective = {
        "distance": tour.length,
        "finish_time": tour.waypoints[-1].departure_time if tour.waypoints else 0.0,
        "waiting": sum(weight(tasks[w.task_id]) * w.departure_time for w in goals),
    }[mission.limits.objective or "distance"]
    lateness = sum(waypoint.lateness for waypoint in goals)
    return (*missed(mission, {w.task_id for w in goals}), lateness, objective, tour.length)


def random_fleet(seed, task_count, robot_count=3):
    """A `random_shift` whose robots differ in all that they may."""
    mission, chance = random_shift(seed, task_count), random.Random(f"fleet {seed}")

    def maybe(value, otherwise=None, share=0.5):
        return value if chance.random() < share else otherwise

    def place():
        return Location(chance.uniform(0, 20), chance.uniform(0, 20))

    def robot(name):
        own = {"speed": chance.uniform(0.3, 1), "service_time": 11, "depot_time": 20}
        own |= {"carry_slots": 3, "capacity": 5, "max_tour_length": chance.uniform(30, 90)}
        return Robot(
            name,
            home=maybe(place()),
            start=maybe(place()),
            skills=maybe(["arm"], []),
            limits={key: value for key, value in own.items() if maybe(True)},
            busy_for=maybe(chance.uniform(0, 60), 0.0, share=0.3),
        )

    robots = [robot(f"r{number}") for number in range(robot_count)]
    tasks = [
        dataclasses.replace(
            task,
            robot=maybe(chance.choice(robots).name, "", share=1 if task.on_board else 0.15),
            needs=maybe(["arm"], [], share=0.2),
        )
        for task in mission.tasks
    ]
    return dataclasses.replace(mission, tasks=tasks, robots=robots)
