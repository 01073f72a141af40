"""The report's insertion algorithm, run once with each selection rule."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tpg_ros.errors import InputError
from tpg_ros.solver.problem import HOME, Problem, Tour
from tpg_ros.solver.repair import complete
from tpg_ros.solver.rules import Rule, team_rules
from tpg_ros.solver.subtour import Subtour

_FIRST_TO_RUN = "SELECT2"  # The quickest, and on a large mission usually the best.


class _OutOfTimeError(Exception):
    """A rule was stopped before its tour was whole."""


def run_team(
    problem: Problem,
    way_home: list[int],
    should_stop: Callable[[], bool] = lambda: False,
    *,
    need_a_tour: bool = True,
) -> dict[str, Tour]:
    """Return the tour of each rule that ran to the end. With `need_a_tour`, the first does."""
    tours: dict[str, Tour] = {}

    def check_time() -> None:
        if (tours or not need_a_tour) and should_stop():
            raise _OutOfTimeError

    rules = team_rules()
    for name in sorted(rules, key=lambda name: name != _FIRST_TO_RUN):
        try:
            check_time()
            with np.errstate(invalid="ignore"):  # Rules may subtract one infinity from another.
                tours[name] = _build_tour(problem, name, rules[name], way_home, check_time)
        except _OutOfTimeError:
            break
    return {name: tours[name] for name in rules if name in tours}


def _build_tour(
    problem: Problem, name: str, rule: Rule, way_home: list[int], check_time: Callable[[], None]
) -> Tour:
    waiting = np.ones(problem.terminus + 1, dtype=bool)
    waiting[way_home] = False

    def grow(subtour: Subtour, candidates: np.ndarray) -> list[int]:
        while (choices := candidates.nonzero()[0]).size:
            check_time()
            task = _choose(name, rule if subtour.tasks else _goal_farthest_out, subtour, choices)
            candidates[task] = False
            if subtour.insert(task):
                waiting[task] = False
            elif not problem.unlimited:
                break  # The report closes a subtour at the first task that does not fit.
        return subtour.tasks

    tour = [grow(Subtour(problem, True, way_home), waiting & problem.fits_alone(first=True))]
    fits_alone = problem.fits_alone(first=False)
    while (candidates := waiting & fits_alone).any():
        tour.append(grow(Subtour(problem, False, []), candidates))
    # The report is silent on tasks that do not fit alone. They may still fit beside others.
    return complete(problem, tour)


def _goal_farthest_out(subtour: Subtour) -> np.ndarray:
    """Choose the first task of a subtour, which the report leaves open."""
    return -subtour.costs[:, HOME]


def _choose(name: str, rule: Rule, subtour: Subtour, choices: np.ndarray) -> int:
    scores = np.asarray(rule(subtour))
    if scores.shape != (len(subtour.costs),):
        raise InputError(
            f"rule {name} must return {len(subtour.costs)} scores, one for each row of the costs, "
            f"but returned shape {scores.shape}"
        )
    return int(choices[np.fmin(scores[choices], np.inf).argmin()])  # fmin ranks NaN last.
