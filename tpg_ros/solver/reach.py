"""What is in reach at all, given that a way through other tasks may beat the direct leg."""

from __future__ import annotations

import heapq
from collections import defaultdict

import numpy as np

from tpg_ros.errors import StrandedError
from tpg_ros.solver.problem import HOME, Problem


def servable_tasks(problem: Problem) -> list[int]:
    """Return the tasks, less those that provably fit no subtour."""
    servable = problem.fits_alone(first=False) | problem.fits_alone(first=True)
    if not servable[problem.tasks].all():
        back = _shortest_from(HOME, problem.legs.T)
        for first in (False, True):
            out = _shortest_from(problem.origin(first), problem.legs)
            servable |= problem.fits(out + back, problem.at_stop, first)
    return problem.tasks[servable[problem.tasks]].tolist()


def way_home(problem: Problem) -> list[int]:
    """Return a first subtour that fits: the empty one if the robot can drive straight home.

    Otherwise this is A* over paths, keeping each that no other beats in length and every resource.
    """
    if problem.subtour_fits([], first=True):
        return []
    to_home = _shortest_from(HOME, problem.legs.T)
    settled: dict[int, list[np.ndarray]] = defaultdict(list)
    frontier: list[tuple[float, float, list[int]]] = [(0.0, 0.0, [problem.terminus])]
    while frontier:
        _, length, path = heapq.heappop(frontier)
        at_stops = problem.at_stop[path].sum(axis=0)
        used = np.append(problem.per_metre * length + at_stops, length)
        if any((other <= used).all() for other in settled[path[-1]]):
            continue
        settled[path[-1]].append(used)
        if problem.subtour_fits(path[1:], first=True):
            return path[1:]
        onward = length + problem.legs[path[-1]]
        hopeful = problem.fits(onward + to_home, at_stops + problem.at_stop, first=True)
        hopeful[[HOME, *path]] = False
        for task in np.flatnonzero(hopeful).tolist():
            heapq.heappush(frontier, (onward[task] + to_home[task], onward[task], [*path, task]))

    shortest = to_home[problem.terminus]
    if np.isinf(shortest):
        raise StrandedError("home is out of reach: there is no path to it from the start")
    raise StrandedError(
        f"home is out of reach: the shortest way there is {shortest:.2f} m, "
        "and no way fits what the robot has left"
    )


def _shortest_from(origin: int, legs: np.ndarray) -> np.ndarray:
    """Return the shortest lengths to every place, passing through tasks only.

    Trip lengths are nearly shortest already, so Bellman-Ford ends in a few passes: sooner than
    SciPy can convert a dense matrix to its graph format.
    """
    shortest = legs[origin].copy()
    is_task = np.ones(len(legs), dtype=bool)
    is_task[[HOME, -1]] = False
    changed = is_task
    while changed.any():
        by_way_of = (shortest[changed, None] + legs[changed]).min(axis=0)
        changed = is_task & (by_way_of < shortest)
        np.minimum(shortest, by_way_of, out=shortest)
    return shortest
