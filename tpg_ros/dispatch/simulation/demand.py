"""Jobs and fleets for a site that has not been run yet."""

from __future__ import annotations

import dataclasses
import itertools
import random

from tpg_ros.errors import InputError
from tpg_ros.mission import Robot, Site, Task, TaskType
from tpg_ros.mission.limits import check_amount
from tpg_ros.mission.robot import LONE_ROBOT, MAX_ROBOTS
from tpg_ros.mission.task import check_task_count


def random_jobs(site: Site, count: int, hours: float, seed: int) -> list[Task]:
    """BRINGs between any two places but the homes and chargers, each at a random time."""
    check_amount("the number of random jobs", count)
    check_amount("hours", hours)
    check_task_count(count)
    docks = [site.home, *(r.home for r in site.robots), *(c.location for c in site.limits.chargers)]
    places = [place for place in map(site.place, site.places) if place not in docks]
    if count and len(places) < 2:
        raise InputError("random jobs need two places that are neither a home nor a charger")
    chance = random.Random(seed)
    return [
        Task(TaskType.BRING, goal, source=source, earliest=time)
        for time in sorted(chance.uniform(0, 3600 * hours) for _ in range(count))
        for source, goal in [chance.sample(places, 2)]
    ]


def resized(site: Site, size: int) -> Site:
    """The first robots of the site, and more like its last if it has too few."""
    if not 1 <= size <= MAX_ROBOTS:
        raise InputError(f"a fleet has 1 to {MAX_ROBOTS} robots, not {size}")
    robots = site.robots or [Robot(LONE_ROBOT)]
    last = robots[-1]
    more = (dataclasses.replace(last, name=f"{last.name} #{n}") for n in itertools.count(2))
    return dataclasses.replace(
        site, robots=[*itertools.islice(itertools.chain(robots, more), size)]
    )
