"""The proven best tour of a small mission, by dynamic programming over sets of tasks.

A set is a bit mask, in which task k is bit k - 1. What a subtour uses at its stops depends only on
its set, so the shortest order of a set is also the one most likely to fit. That leaves two steps:
find the shortest subtour of every set, then the cheapest way to combine disjoint sets.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

from tpg_ros.solver.problem import HOME, Problem, Tour

_MOST_TASKS = 14
_SECONDS_PER_SPLIT = 4e-9  # On a fast desktop processor.
_SETS_IN_A_BLOCK = 2**8  # The tables for this many sets stay in the processor's cache.


def is_affordable(task_count: int, time_limit: float) -> bool:
    """Say whether a mission is small enough, and the time limit not plainly too short for it."""
    return task_count <= _MOST_TASKS and _SECONDS_PER_SPLIT * 3**task_count <= max(time_limit, 1e-3)


def solve_exactly(problem: Problem, cancelled: Callable[[], bool] = lambda: False) -> Tour | None:
    """Return the best tour, or None if cancelled. Some first subtour must fit."""
    from_home = _shortest_paths(problem, HOME)
    from_start = from_home
    if problem.start_costs is not None:
        from_start = _shortest_paths(problem, problem.terminus)
    if cancelled():
        return None

    # A tour is one subtour; or a first, any number of middle ones, and a last.
    only = _Subtours(problem, from_start, first=True, last=True)
    first = _Subtours(problem, from_start, first=True, last=False)
    middle = _Subtours(problem, from_home, first=False, last=False)
    last = _Subtours(problem, from_home, first=False, last=True)
    middles = _cheapest_partitions(middle.price)
    if cancelled():
        return None
    if problem.return_home:
        later = np.append(np.inf, middles[1:])
    else:
        later = _cheapest_unions(last.price, middles)
    several = _cheapest_unions(first.price, later)

    price = np.minimum(only.price, several)
    size = _members(problem.task_count).sum(axis=1)
    served = int(np.lexsort((price, -size, np.isinf(price)))[0])
    if only.price[served] <= several[served]:
        return problem.arranged([only.order(served)])

    first_set = _cheapest_part(served, first.price, later)
    last_set = _cheapest_part(served ^ first_set, last.price, middles)
    tour = [first.order(first_set)]
    left = served ^ first_set ^ last_set
    while left:
        part = _cheapest_part(left, middle.price, middles)
        tour.append(middle.order(part))
        left ^= part
    return problem.arranged([*tour, last.order(last_set)])


class _Subtours:
    """The best subtour of every set, for one position in the tour."""

    def __init__(self, problem: Problem, paths: np.ndarray, *, first: bool, last: bool) -> None:
        self._paths = paths
        self._legs = problem.legs[1:-1, 1:-1]
        at_stops = _members(problem.task_count) @ problem.at_stop[1:-1]
        closed = paths + problem.legs[1:-1, HOME]
        driven = closed
        if last and not problem.return_home:
            # The shortest open path of a set may be the one that leaves too little to get home.
            driven = np.where(problem.fits(closed, at_stops[:, None], first), paths, np.inf)
        self._ends = driven.argmin(axis=1)
        sets = np.arange(len(paths))
        fitting = problem.fits(closed[sets, self._ends], at_stops, first)
        self.price = np.where(fitting, driven[sets, self._ends], np.inf)
        if first and problem.subtour_fits([], first=True):
            self.price[0] = problem.subtour_length([], first=True)
        self.price += problem.subtour_fee

    def order(self, tasks: int) -> list[int]:
        """Return the tasks of a set in driving order."""
        backwards = []
        end = int(self._ends[tasks])
        while tasks:
            backwards.append(end + 1)
            tasks ^= 1 << end
            end = int((self._paths[tasks] + self._legs[:, end]).argmin())
        return backwards[::-1]


@functools.cache
def _members(task_count: int) -> np.ndarray:
    """Say, by set and task, whether the task is in the set."""
    return (np.arange(2**task_count)[:, None] >> np.arange(task_count) & 1).astype(bool)


def _shortest_paths(problem: Problem, origin: int) -> np.ndarray:
    """Return the shortest path from `origin` through a set, by set and last task (Held-Karp)."""
    count = problem.task_count
    members, bits = _members(count), 1 << np.arange(count)
    paths = np.full(members.shape, np.inf)
    paths[bits, np.arange(count)] = problem.legs[origin, 1:-1]
    sizes = members.sum(axis=1)
    for size in range(1, count):
        sets = np.flatnonzero(sizes == size)
        known = paths[sets]
        extended = np.full(known.shape, np.inf)
        for end in range(count):
            np.minimum(extended, known[:, end, None] + problem.legs[end + 1, 1:-1], out=extended)
        rows, added = np.nonzero(~members[sets])
        paths[sets[rows] | bits[added], added] = extended[rows, added]
    return paths


def _cheapest_partitions(price: np.ndarray) -> np.ndarray:
    """Return, for every set, the least total price of any number of parts that make it up."""
    total = np.zeros(1)
    while (known := len(total)) < len(price):
        # Some part holds the next task, and what it leaves is a set of earlier tasks.
        total = np.append(total, _cheapest_unions(price[known : 2 * known], total))
    return total


def _cheapest_unions(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Return, for every set, the least of one[part] + other[rest] over the ways to split it."""
    if np.isinf(one.min()):
        return one
    if len(one) <= _SETS_IN_A_BLOCK:
        parts, rests, starts = _splits(len(one))
        return np.minimum.reduceat(one[parts] + other[rests], starts)
    half = len(one) // 2
    in_neither = _cheapest_unions(one[:half], other[:half])
    in_one = _cheapest_unions(one[half:], other[:half])
    in_other = _cheapest_unions(one[:half], other[half:])
    return np.append(in_neither, np.minimum(in_one, in_other))


@functools.cache
def _splits(set_count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """List every split of every set into a part and the rest, and where each set's splits begin."""
    sets = np.arange(set_count)
    wholes, parts = np.nonzero(sets[:, None] & sets == sets)
    return parts, wholes ^ parts, np.searchsorted(wholes, sets)


def _cheapest_part(whole: int, one: np.ndarray, other: np.ndarray) -> int:
    """Return the part behind one entry of `_cheapest_unions`."""
    sets = np.arange(len(one))
    parts = sets[sets & whole == sets]
    return int(parts[(one[parts] + other[whole ^ parts]).argmin()])
