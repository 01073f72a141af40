"""A length that no tour can beat, from the assignment relaxation.

Every place is left once and reached once. Dropping all other conditions leaves an assignment
problem, in which home appears as often as the limits prove that it must be visited.
"""

from __future__ import annotations

import math

import numpy as np

from tpg_ros.solver.problem import HOME, Problem, Tour
from tpg_ros.solver.resources import overrun

_MOST_TASKS_TO_ASSIGN_QUICKLY = 200


def assignment_bound(problem: Problem) -> float:
    """Return a bound on every tour that serves all tasks: infinite if there can be none."""
    if problem.task_count == 0:
        return problem.length([[]])
    from scipy.optimize import linear_sum_assignment  # It takes longer than most searches to load.

    legs = relaxed_legs(problem)
    bound, subtours = reduction_bound(problem, legs), 0
    while subtours < (needed := fewest_subtours(problem, bound)) and math.isfinite(bound):
        subtours = needed
        places = places_to_assign(problem, subtours)
        matrix = legs[np.ix_(places, places)]
        try:
            bound = max(bound, float(matrix[linear_sum_assignment(matrix)].sum()))
        except ValueError:  # SciPy's way to say that every assignment has an infinite leg.
            return math.inf
    return bound


def quick_bound(problem: Problem) -> float:
    """Return the best bound that takes no time to speak of. SciPy's solver cannot be stopped."""
    if problem.task_count <= _MOST_TASKS_TO_ASSIGN_QUICKLY:
        return assignment_bound(problem)
    return reduction_bound(problem, relaxed_legs(problem))


def proves_optimal(problem: Problem, tour: Tour, lower_bound: float) -> bool:
    """Say whether a bound on the tours of all tasks shows that none is better than `tour`."""
    unserved, subtours, _ = problem.rank(tour)
    if unserved or subtours > fewest_subtours(problem, 0.0):
        return False
    return problem.length(tour) <= lower_bound + precision(lower_bound)


def precision(length: float) -> float:
    """Return the gap to a bound that is too small to tell from rounding."""
    return 1e-9 * max(length, 1.0)


def reduction_bound(problem: Problem, legs: np.ndarray) -> float:
    """Return a weaker bound in two passes over `relaxed_legs`: every place must be reached."""
    arriving = legs[1:, 1:].min(axis=0)
    if np.isinf(arriving).any():
        return math.inf
    return float(arriving.sum() + (legs[1:, 1:] - arriving).min(axis=1).sum())


def relaxed_legs(problem: Problem, *, one_subtour: bool = False) -> np.ndarray:
    """Return the legs, each shortened to the way through home where that is shorter.

    An assignment with few copies of home then bounds the tours that visit it more often too.
    """
    legs = problem.legs.copy()
    if not one_subtour:
        np.minimum(legs[:, :-1], legs[:, HOME, None] + legs[HOME, :-1], out=legs[:, :-1])
    np.fill_diagonal(legs, np.inf)
    legs[HOME, problem.terminus] = np.inf  # Only the first subtour may be empty.
    if not problem.first_is_special:
        legs[problem.terminus, HOME] = np.inf
    return legs


def places_to_assign(problem: Problem, subtours: int) -> np.ndarray:
    """Return the tasks, the terminus, and home once for each visit between two subtours."""
    return np.append(np.arange(1, problem.terminus + 1), np.full(subtours - 1, HOME))


def fewest_subtours(problem: Problem, length: float) -> int:
    """Return how many subtours it takes to serve all tasks, if they add up to `length` or more."""
    most = max(1, problem.task_count + problem.first_is_special)
    if math.isinf(length):
        return most
    at_stops = problem.at_stop.sum(axis=0)
    beyond_first = overrun(problem.per_metre, np.array(length), at_stops, problem.first_limit)
    short = beyond_first > 1e-6  # Margins keep rounding from ever adding a subtour.
    later = np.ceil(beyond_first[short] / (problem.limit[short] * (1 + 1e-9) + 1e-6))
    return int(min(most, 1 + max(later.max(initial=0), short.any())))
