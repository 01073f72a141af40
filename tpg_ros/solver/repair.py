"""Turn any list of subtours into a feasible tour that serves as many tasks as come easily."""

from __future__ import annotations

import numpy as np

from tpg_ros.solver.problem import HOME, Problem, Tour


def repair(problem: Problem, tour: Tour, way_home: list[int]) -> Tour:
    """Take tasks out of subtours that do not fit, then insert all that are missing.

    `way_home` is a first subtour that is known to fit.
    """
    first, *later = tour or [[]]
    first = _trimmed(problem, first, first=True)
    if not problem.subtour_fits(first, first=True):
        first = list(way_home)
        later = [[task for task in subtour if task not in first] for subtour in later]
    return complete(problem, [first, *(_trimmed(problem, s, first=False) for s in later)])


def complete(problem: Problem, tour: Tour) -> Tour:
    """Insert each missing task where it fits and adds least, until no more will go in."""
    missing = sorted(set(problem.tasks.tolist()).difference(*tour))
    if not missing:
        return problem.arranged(tour)
    growing = _GrowingTour(problem, tour)
    while True:
        left = [task for task in missing if not growing.insert(task)]
        if len(left) == len(missing):
            return problem.arranged(growing.subtours)
        missing = left


def _trimmed(problem: Problem, subtour: list[int], first: bool) -> list[int]:
    """Remove the task that relieves the subtour most, until it fits or is empty."""
    subtour = list(subtour)
    while subtour and not problem.subtour_fits(subtour, first):
        path = np.array([problem.origin(first), *subtour, HOME])
        steps = np.minimum(problem.legs[path[:-1], path[1:]], problem.ceiling)
        shortcuts = np.minimum(problem.legs[path[:-2], path[2:]], problem.ceiling)
        saving = steps[:-1] + steps[1:] - shortcuts
        never_fits = ~problem.fits(0.0, problem.at_stop[subtour], first)
        del subtour[never_fits.argmax() if never_fits.any() else saving.argmax()]
    return subtour


class _GrowingTour:
    """A tour with its legs in arrays, so that a task is tried in every gap at once."""

    def __init__(self, problem: Problem, tour: Tour) -> None:
        self._problem = problem
        self.subtours: Tour = []
        most_subtours = len(tour) + problem.task_count + 1
        self._lengths = np.zeros(most_subtours)
        self._at_stops = np.zeros((most_subtours, len(problem.limit)))
        # Each row is a leg: where from, where to, and in which subtour.
        self._gaps = np.zeros((most_subtours + problem.task_count, 3), dtype=int)
        self._gap_count = 0
        for subtour in [*tour, []]:
            self._add_subtour(subtour)

    def insert(self, task: int) -> bool:
        """Put `task` in the cheapest gap where it fits, and say whether there was one."""
        problem, legs = self._problem, self._problem.legs
        before, after, owner = self._gaps[: self._gap_count].T
        detour = legs[before, task] + legs[task, after] - legs[before, after]
        at_stops = self._at_stops[owner] + problem.at_stop[task]
        fitting = problem.fits(self._lengths[owner] + detour, at_stops, owner == 0)
        if not fitting.any():
            return False
        price = detour + problem.subtour_fee * ((before == HOME) & (after == HOME))
        gap = np.where(fitting, price, np.inf).argmin()

        index, subtour = owner[gap], self.subtours[owner[gap]]
        subtour.insert(len(subtour) if after[gap] == HOME else subtour.index(after[gap]), task)
        self._lengths[index] += detour[gap]
        self._at_stops[index] = at_stops[gap]
        self._add_gap(task, after[gap], index)
        after[gap] = task
        if self.subtours[-1]:
            self._add_subtour([])
        return True

    def _add_subtour(self, subtour: list[int]) -> None:
        index = len(self.subtours)
        self.subtours.append(list(subtour))
        self._lengths[index] = self._problem.subtour_length(subtour, index == 0)
        self._at_stops[index] = self._problem.at_stop[subtour].sum(axis=0)
        origin = self._problem.origin(index == 0)
        for before, after in zip([origin, *subtour], [*subtour, HOME], strict=True):
            self._add_gap(before, after, index)

    def _add_gap(self, before: int, after: int, owner: int) -> None:
        self._gaps[self._gap_count] = before, after, owner
        self._gap_count += 1
