"""Random missions, and trip sources with lengths of a test's choosing."""

import math
import random

import numpy as np

from tpg_ros.mission import Limits, Location, Mission, Remaining, Task, TaskType
from tpg_ros.trips import Blame, Trip


def move(task_id, x, y=0.0, **details):
    return Task(TaskType.MOVE, Location(x, y), id=task_id, **details)


def distribute(task_id, x, y=0.0, **details):
    return Task(TaskType.DISTRIBUTE, Location(x, y), id=task_id, item="mail", **details)


def bring(task_id, source, goal, **details):
    source = source and Location(*source)
    return Task(TaskType.BRING, Location(*goal), id=task_id, item="cup", source=source, **details)


class Roads:
    """Both a trip source and a path planner, whose lengths `length_of(start, goal)` gives."""

    name = "roads"
    tolerance = 0.25

    def __init__(self, length_of):
        self.length_of = length_of
        self.blame = lambda start, goal: Blame.NEITHER
        self.asked = []

    def lengths(self, poses, monitor):
        return np.array([[self.length_of(a, b) if a != b else 0.0 for b in poses] for a in poses])

    def trips(self, legs):
        return [self._trip(*leg) for leg in legs]

    def trip(self, start, goal, monitor):
        monitor.planner_queries += 1
        self.asked.append((start, goal))
        return self._trip(start, goal)

    def _trip(self, start, goal):
        length = self.length_of(start, goal)
        if math.isinf(length):
            return Trip.failed("no road", self.blame(start, goal))
        return Trip(length, np.array([start[:2], goal[:2]]))


def crooked_roads(seed, closed=0.1, detour=1.0):
    """Asymmetric, against the triangle inequality, and with a share of legs `closed`."""

    def length_of(start, goal):
        chance = random.Random(f"{seed} {start[:2]} {goal[:2]}")
        if chance.random() < closed:
            return math.inf
        return start.distance_to(goal) * (1 + detour * chance.random())

    return Roads(length_of)


def random_mission(seed, task_count):
    """Mixed tasks in 20 m by 20 m; each limit and start condition is there half of the time."""
    chance = random.Random(seed)

    def maybe(value, otherwise=None):
        return value if chance.random() < 0.5 else otherwise

    def place():
        return Location(chance.uniform(0, 20), chance.uniform(0, 20), maybe(chance.uniform(-3, 3)))

    tasks = []
    for _ in range(task_count):
        kind = chance.choice(list(TaskType))
        may_hold = not any(task.in_gripper for task in tasks) and chance.random() < 0.3
        details = {
            TaskType.BRING: {"source": place(), "on_board": may_hold},
            TaskType.DISTRIBUTE: {"load": chance.randint(0, 4), "on_board": maybe(True, False)},
            TaskType.MOVE: {},
        }[kind]
        tasks.append(Task(kind, place(), service_time=maybe(chance.uniform(0, 30)), **details))
    limits = Limits(
        max_tour_length=maybe(chance.uniform(35, 100), math.inf),
        max_tour_duration=maybe(chance.uniform(100, 300), math.inf),
        battery_capacity=maybe(chance.uniform(8, 20), math.inf),
        capacity=maybe(chance.randint(3, 6), math.inf),
        speed=0.5,
        service_time=5,
        depot_time=60,
        energy_per_metre=0.1,
        carry_energy_per_metre=maybe(0.08, 0),
        energy_per_task=maybe(0.5, 0),
        energy_reserve=maybe(1.5, 0),
    )
    remaining = Remaining(
        range=maybe(maybe(chance.uniform(5, 70))),
        duration=maybe(maybe(chance.uniform(20, 200))),
        energy=maybe(maybe(chance.uniform(1, 12))),
        load=maybe(maybe(chance.randint(0, 4))),
    )
    return Mission(
        place(),
        tasks,
        limits=limits,
        start=maybe(place()),
        remaining=remaining,
        return_home=maybe(True, False),
    )


def mission_among(places, task_count, seed, max_tour_length=math.inf):
    """Half BRINGs and half single stops, on distinct places while they last."""
    chance = random.Random(seed)
    needed = 1 + task_count + task_count // 2
    drawn = chance.sample(places, min(needed, len(places)))
    drawn += chance.choices(places, k=needed - len(drawn))
    spots = (Location(*place) for place in drawn)
    home = next(spots)
    tasks = [
        Task(TaskType.BRING, next(spots), source=next(spots))
        if number % 2
        else Task(TaskType.DISTRIBUTE if number % 4 else TaskType.MOVE, next(spots))
        for number in range(task_count)
    ]
    return Mission(home, tasks, limits=Limits(max_tour_length=max_tour_length))
