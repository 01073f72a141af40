"""A request in the form that every method works on, and what makes one tour better than another."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from tpg_ros.errors import InputError
from tpg_ros.solver import checks
from tpg_ros.solver.resources import TOLERANCE, Resource, overrun

HOME = 0

Tour = list[list[int]]
"""Subtours in driving order. Inside the solver the first is always there, even if empty."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Home is place 0, tasks are 1 to n, and place n + 1 is the terminus.

    To leave the terminus is to start the tour, and to reach it is to end it. That makes a start
    away from home and an open end one more row and one more column of `legs`.
    """

    costs: np.ndarray  # The report's matrix, over home and the tasks.
    start_costs: np.ndarray | None
    return_home: bool
    per_metre: np.ndarray  # By resource.
    at_stop: np.ndarray  # By place and resource.
    limit: np.ndarray  # By resource.
    first_limit: np.ndarray  # By resource.
    first_is_special: bool  # The first subtour has its own start or limits, and may be empty.
    unlimited: bool  # Nothing runs out, so the depot is visited as seldom as possible.

    @property
    def task_count(self) -> int:
        return len(self.costs) - 1

    @property
    def tasks(self) -> np.ndarray:
        return np.arange(1, len(self.costs))

    @property
    def terminus(self) -> int:
        return len(self.costs)

    @cached_property
    def legs(self) -> np.ndarray:
        """Lengths from the goal of one place to the goal of another, carried leg included."""
        carried = self.costs.diagonal()
        legs = np.empty((self.terminus + 1, self.terminus + 1))
        np.add(self.costs, carried, out=legs[:-1, :-1])
        legs[-1, :-1] = carried + (self.costs[0] if self.start_costs is None else self.start_costs)
        legs[:, -1] = legs[:, HOME]
        if not self.return_home:
            legs[self.tasks[np.isfinite(legs[self.tasks, HOME])], -1] = 0.0
        legs[self.tasks, self.tasks] = np.inf
        return legs

    @cached_property
    def ceiling(self) -> float:
        """A length that no tour reaches."""
        longest = self.legs.max(axis=1, where=np.isfinite(self.legs), initial=0.0)
        return float(longest.sum() + self.task_count * longest[HOME]) + 1.0

    @cached_property
    def typical_leg(self) -> float:
        """A scale for steps and temperatures, which a few enormous costs do not disturb."""
        sample = self.costs[:: 1 + self.task_count // 32]
        sample = sample[np.isfinite(sample) & (sample > 0)]
        return float(np.quantile(sample, 0.25)) if sample.size else 1.0

    @cached_property
    def subtour_fee(self) -> float:
        """What to add to a tour's length for each subtour, to rank tours by a single number."""
        return self.ceiling if self.unlimited else TOLERANCE

    def fits(self, length: ArrayLike, at_stops: np.ndarray, first: ArrayLike) -> np.ndarray:
        """Say which subtours keep every limit. The last axis of `at_stops` is the resource."""
        drivable = np.isfinite(length)
        metres = np.where(drivable, length, 0.0)[..., None]
        limit = np.where(np.asarray(first)[..., None], self.first_limit, self.limit)
        return drivable & (overrun(self.per_metre, metres, at_stops, limit) <= 0).all(axis=-1)

    def fits_alone(self, first: bool) -> np.ndarray:
        """Say, by place, which tasks make a subtour on their own."""
        length = self.legs[self.origin(first)] + self.legs[:, HOME]
        alone = self.fits(length, self.at_stop, first)
        alone[[HOME, self.terminus]] = False
        return alone

    def origin(self, first: bool) -> int:
        return self.terminus if first else HOME

    def subtour_length(self, subtour: Sequence[int], first: bool) -> float:
        """Return the length of a subtour with its leg home, which is what counts for limits."""
        return float(self.legs[[self.origin(first), *subtour], [*subtour, HOME]].sum())

    def subtour_fits(self, subtour: list[int], first: bool) -> bool:
        at_stops = self.at_stop[subtour].sum(axis=0)
        return bool(self.fits(self.subtour_length(subtour, first), at_stops, first))

    def is_feasible(self, tour: Tour) -> bool:
        return all(self.subtour_fits(subtour, i == 0) for i, subtour in enumerate(tour))

    def length(self, tour: Tour) -> float:
        """Return the length that is driven."""
        stops = [place for subtour in tour for place in (HOME, *subtour)][1:]
        if not stops and not self.return_home:
            return 0.0
        return float(self.legs[[self.terminus, *stops], [*stops, self.terminus]].sum())

    def rank(self, tour: Tour) -> tuple[int, int, float]:
        """Return the objective, by which the least tour is the best."""
        unserved = self.task_count - sum(map(len, tour))
        subtours = len(tour) if self.unlimited else 0
        return unserved, subtours, self.length(tour) + TOLERANCE * len(tour)

    def arranged(self, tour: Tour) -> Tour:
        """Drop needless empty subtours, and put last the one that gains most from an open end."""
        fixed = tour[:1] if self.first_is_special else []
        free = [subtour for subtour in tour[len(fixed) :] if subtour]
        if not self.return_home:
            free.sort(key=lambda subtour: self.legs[subtour[-1], HOME])
        return fixed + free or [[]]

    def restricted(self, tasks: Sequence[int]) -> Problem:
        """Return the problem of serving only `tasks`, which become 1, 2, 3 and so on."""
        places = [HOME, *tasks]
        if places == list(range(self.terminus)):
            return self
        return replace(
            self,
            costs=self.costs[np.ix_(places, places)],
            start_costs=None if self.start_costs is None else self.start_costs[places],
            at_stop=self.at_stop[[*places, self.terminus]],
        )


def build_problem(
    costs: ArrayLike,
    max_tour_length: float | None = None,
    resources: Iterable[Resource] = (),
    start_costs: ArrayLike | None = None,
    return_home: bool = True,
) -> Problem:
    """Check a request and copy it into a `Problem`."""
    matrix = checks.cost_matrix(costs)
    size = len(matrix)
    if not isinstance(resources, Iterable):
        raise InputError(f"resources must be a list of Resource, not {resources!r}")
    given = [_checked(resource, size) for resource in resources]
    if max_tour_length is not None:
        limit = checks.amount("max_tour_length", max_tour_length)
        given.append(_checked(Resource("max_tour_length", limit, per_metre=1.0), size))
    binding = [resource for resource in given if _can_run_out(resource)]

    at_stop = np.zeros((size + 1, len(binding)))
    for column, resource in enumerate(binding):
        at_stop[:size, column] = resource.at_stop
    return Problem(
        costs=matrix,
        start_costs=None if start_costs is None else checks.start_row(start_costs, size),
        return_home=bool(return_home),
        per_metre=np.array([resource.per_metre for resource in binding]),
        at_stop=at_stop,
        limit=np.array([resource.limit for resource in binding]),
        first_limit=np.array([_first_limit(resource) for resource in binding]),
        first_is_special=start_costs is not None or any(r.remaining is not None for r in given),
        unlimited=all(map(_only_bars_tasks_from_first, binding)),
    )


def _checked(resource: Resource, size: int) -> Resource:
    if not isinstance(resource, Resource):
        raise InputError(f"resources must hold only Resource objects, not {resource!r}")
    name, remaining = resource.name, resource.remaining
    return Resource(
        name,
        checks.amount(f"{name}: limit", resource.limit),
        checks.amount(f"{name}: per_metre", resource.per_metre, finite=True),
        checks.use_at_stops(f"{name}: at_stop", resource.at_stop, size),
        None if remaining is None else checks.amount(f"{name}: remaining", remaining),
    )


def _first_limit(resource: Resource) -> float:
    return resource.limit if resource.remaining is None else resource.remaining


def _can_run_out(resource: Resource) -> bool:
    is_used = resource.per_metre > 0 or bool(np.asarray(resource.at_stop).any())
    return is_used and math.isfinite(min(resource.limit, _first_limit(resource)))


def _only_bars_tasks_from_first(resource: Resource) -> bool:
    """Recognise "not on board", which sends the robot to the depot once but limits nothing."""
    return math.isinf(resource.limit) and resource.remaining == 0 and resource.per_metre == 0
