"""The subtour that a selection rule is growing."""

from __future__ import annotations

import numpy as np

from tpg_ros.solver.problem import HOME, Problem


class Subtour:
    """What a selection rule may read. Every array is indexed like the cost matrix.

    Attributes:
        costs: The report's matrix.
        tasks: The tasks so far, in driving order.
        last: The task that was chosen last.
    """

    def __init__(self, problem: Problem, first: bool, tasks: list[int]) -> None:
        self.costs = problem.costs.view()
        self.costs.flags.writeable = False
        self.tasks = list(tasks)
        self.last = tasks[-1] if tasks else HOME
        self._problem = problem
        self._first = first
        self._length = problem.subtour_length(tasks, first)
        self._at_stops = problem.at_stop[tasks].sum(axis=0)

        # Legs are numbered as they arise. An insertion redirects one leg and adds another.
        self._leg_count = len(tasks) + 1
        self._sources = np.zeros(problem.terminus, dtype=int)
        self._targets = np.zeros(problem.terminus, dtype=int)
        self._sources[: self._leg_count] = [problem.origin(first), *tasks]
        self._targets[: self._leg_count] = [*tasks, HOME]

        # Few rules ask for these, so they are brought up to date only on demand.
        self._nearest = self.costs[HOME].copy()
        self._not_in_nearest = list(tasks)
        self._detours = np.empty((0, problem.terminus))
        self._not_in_detours = set(range(self._leg_count))

    @property
    def distance_from_subtour(self) -> np.ndarray:
        """The shortest trip to each task from home or from any task of the subtour."""
        while self._not_in_nearest:
            np.minimum(self._nearest, self.costs[self._not_in_nearest.pop()], out=self._nearest)
        return self._nearest.copy()

    @property
    def cheapest_detour(self) -> np.ndarray:
        """The least c(i, k) + c(k, j) - c(i, j) for each task k, over the legs (i, j)."""
        legs, end = self._problem.legs, self._problem.terminus
        if len(self._detours) < self._leg_count:
            self._detours = np.resize(self._detours, (2 * self._leg_count + 8, end))
        while self._not_in_detours:
            leg = self._not_in_detours.pop()
            source, target = self._sources[leg], self._targets[leg]
            self._detours[leg] = legs[source, :end] + legs[:end, target] - legs[source, target]
        return self._detours[: self._leg_count].min(axis=0) - self.costs.diagonal()

    def insert(self, task: int) -> bool:
        """Put `task` where it adds least, unless the subtour would no longer fit."""
        legs, count = self._problem.legs, self._leg_count
        sources, targets = self._sources[:count], self._targets[:count]
        detours = legs[sources, task] + legs[task, targets] - legs[sources, targets]
        leg = int(detours.argmin())
        length = self._length + detours[leg]
        at_stops = self._at_stops + self._problem.at_stop[task]
        if not self._problem.fits(length, at_stops, self._first):
            return False

        target = int(targets[leg])
        self.tasks.insert(len(self.tasks) if target == HOME else self.tasks.index(target), task)
        self.last, self._length, self._at_stops = task, length, at_stops
        self._targets[leg], self._sources[count], self._targets[count] = task, task, target
        self._leg_count += 1
        self._not_in_nearest.append(task)
        self._not_in_detours.update((leg, count))
        return True
