"""Random solver requests, with a check and a brute force that share no code with the solver."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from tpg_ros.solver import TOLERANCE, Resource
from tpg_ros.solver.problem import build_problem


@dataclass
class Case:
    costs: np.ndarray
    max_tour_length: float | None = None
    resources: tuple = ()
    start_costs: np.ndarray | None = None
    return_home: bool = True

    @property
    def arguments(self):
        return dict(vars(self))

    @property
    def problem(self):
        return build_problem(**self.arguments)

    @property
    def tasks(self):
        return range(1, len(self.costs))

    @property
    def all_resources(self):
        if self.max_tour_length is None:
            return self.resources
        return (*self.resources, Resource("length", self.max_tour_length, 1.0))

    def legs(self, subtour, first):
        """Return every leg of a subtour, the one home last."""
        row = self.start_costs if first and self.start_costs is not None else self.costs[0]
        legs = []
        for task in subtour:
            legs += [row[task], self.costs[task][task]]
            row = self.costs[task]
        return [*legs, row[0]]

    def fits(self, subtour, first):
        length = sum(self.legs(subtour, first))
        if math.isinf(length):
            return False
        for resource in self.all_resources:
            limit = resource.limit
            if first and resource.remaining is not None:
                limit = resource.remaining
            stops = 0 if resource.at_stop is None else sum(resource.at_stop[k] for k in subtour)
            if resource.per_metre * length + stops > limit + TOLERANCE:
                return False
        return True

    def is_feasible(self, subtours):
        return all(self.fits(subtour, i == 0) for i, subtour in enumerate(subtours))

    def length(self, subtours):
        legs = [leg for i, subtour in enumerate(subtours) for leg in self.legs(subtour, i == 0)]
        return sum(legs if self.return_home else legs[:-1])

    def objective(self, subtours):
        """Return the tasks left out, the subtours where they count, and the length."""
        unserved = len(self.tasks) - sum(map(len, subtours))
        limited = any(map(_is_a_limit, self.all_resources))
        return unserved, 0 if limited else max(len(subtours), 1), self.length(subtours)

    @property
    def first_may_be_empty(self):
        return self.start_costs is not None or any(r.remaining is not None for r in self.resources)

    def check(self, solution):
        """Assert that a solution is a valid tour, and that it tells the truth about itself."""
        subtours = solution.subtours
        served = [task for subtour in subtours for task in subtour]
        assert sorted(served + solution.skipped) == list(self.tasks)
        assert all(subtours[1:] if self.first_may_be_empty else subtours)
        assert bool(subtours) == (bool(served) or self.start_costs is not None)
        assert self.is_feasible(subtours)
        assert math.isclose(solution.length, self.length(subtours), abs_tol=1e-9)
        assert 0 <= solution.lower_bound <= solution.length

    def feasible_tours(self):
        """Yield every feasible tour, of every subset of the tasks."""

        def extend(tour, left, first):
            for size in range(0 if first and self.first_may_be_empty else 1, len(left) + 1):
                for subtour in itertools.permutations(left, size):
                    if self.fits(subtour, first):
                        yield [*tour, list(subtour)]
                        yield from extend([*tour, list(subtour)], left - set(subtour), False)

        if self.start_costs is None:
            yield []
        yield from extend([], set(self.tasks), True)


def _is_a_limit(resource):
    remaining = math.inf if resource.remaining is None else resource.remaining
    if resource.per_metre == 0:
        if not any(resource.at_stop[1:]):
            return False
        if remaining == 0:
            remaining = math.inf  # "Not on board".
    return math.isfinite(min(resource.limit, remaining))


def plane_costs(task_count, seed=0):
    """Return the straight-line matrix of a mission in 100 x 60 m, half of it ordered pairs."""
    rng = np.random.default_rng(seed)
    sources = rng.uniform(0, (100, 60), (task_count + 1, 2))
    goals = sources.copy()
    goals[1::2] = rng.uniform(0, (100, 60), goals[1::2].shape)
    return np.linalg.norm(goals[:, None] - sources, axis=2)


def random_case(task_count, seed):
    """Draw a request with any mix of resources, start, open end, ties and missing paths."""
    rng = np.random.default_rng(seed)
    size = task_count + 1

    def chance(probability):
        return bool(rng.random() < probability)

    def remaining(limit):
        return limit * rng.uniform(0.1, 1.4) if chance(0.4) else None

    if chance(0.5):
        costs = plane_costs(task_count, seed)
    else:  # Far from any geometry, and full of ties and zeros.
        costs = 10.0 * rng.integers(0, 10, (size, size))
        costs[np.diag_indices(size)] *= rng.random(size) < 0.4
    start_costs = rng.uniform(0, 90, size) if chance(0.5) else None
    missing = rng.choice([0, 0, 0.1, 0.4])
    costs[rng.random(costs.shape) < missing * np.where(np.eye(size), 0.2, 1)] = np.inf
    costs[0, 0] = 0
    if start_costs is not None:
        start_costs[rng.random(size) < missing] = np.inf

    reach = rng.uniform(90, 300 + 10 * task_count)
    resources = [
        Resource("duration", 2.5 * reach, 2.0, rng.uniform(0, 40, size), remaining(2.5 * reach)),
        Resource("energy", 0.12 * reach, 0.1, rng.uniform(0, 3, size), remaining(0.12 * reach)),
        Resource("load", 6.0, 0.0, rng.integers(0, 5, size), remaining(6.0)),
        Resource("not on board", math.inf, 0.0, rng.integers(0, 2, size), 0.0),
        Resource("range", math.inf, 1.0, None, remaining(reach)),
    ]
    chosen = tuple(resource for resource in resources if chance(0.3))
    return Case(costs, reach if chance(0.4) else None, chosen, start_costs, chance(0.6))


def solvable_cases(task_counts, count):
    """Return `count` random cases in which the robot can at least drive straight home."""
    cases = (random_case(task_counts[s % len(task_counts)], s) for s in itertools.count())
    return list(itertools.islice((case for case in cases if case.fits([], first=True)), count))


def same_objective(one, other):
    return one[:2] == other[:2] and math.isclose(one[2], other[2], abs_tol=1e-6)
