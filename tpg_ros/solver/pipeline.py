"""The public entry points, which run the stages in order and share the time among them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from tpg_ros.solver import bound, checks, exact, reach
from tpg_ros.solver.clock import Clock
from tpg_ros.solver.problem import build_problem
from tpg_ros.solver.repair import repair
from tpg_ros.solver.resources import Resource
from tpg_ros.solver.team import run_team


@dataclass(frozen=True)
class Solution:
    """A tour, and what is known of its quality."""

    subtours: list[list[int]]
    length: float
    optimal: bool
    lower_bound: float
    team: dict[str, float]
    winner: str
    skipped: list[int]


def warm_up() -> None:
    """Compile or load every kernel."""


def solve(
    costs: ArrayLike,
    max_tour_length: float | None = None,
    *,
    time_limit: float = 1.0,
    seed: int = 0,
    threads: int | None = None,
    resources: Iterable[Resource] = (),
    start_costs: ArrayLike | None = None,
    return_home: bool = True,
    method: str = "auto",
    initial: Iterable[Iterable[int]] | None = None,
    max_iterations: int | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[float, float], None] | None = None,
) -> Solution:
    """Plan a tour."""
    clock = Clock(checks.amount("time_limit", time_limit), cancelled, on_progress)
    whole = build_problem(costs, max_tour_length, resources, start_costs, return_home)
    tasks = reach.servable_tasks(whole)
    way_home = [tasks.index(task) + 1 for task in reach.way_home(whole)]
    problem = whole.restricted(tasks)
    team = run_team(problem, way_home, clock.stop_after(1.0))
    winner = min(team, key=lambda name: problem.rank(team[name]))
    tour, optimal = team[winner], not tasks
    if initial is not None:
        number = {task: i + 1 for i, task in enumerate(tasks)}
        earlier = checks.earlier_tour(initial, whole.task_count)
        earlier = [[number[task] for task in s if task in number] for s in earlier]
        tour = min(repair(problem, earlier, way_home), tour, key=problem.rank)
    if method == "auto" and 0 < len(tasks) <= exact.MAX_TASKS:
        best = exact.solve_exactly(problem, clock.cancelled)
        tour, optimal = best or tour, best is not None
    length = problem.length(tour)
    served = problem.restricted(sorted(task for subtour in tour for task in subtour))
    subtours = [[tasks[task - 1] for task in subtour] for subtour in tour]
    clock.report(length)
    return Solution(
        subtours=[] if subtours == [[]] and start_costs is None else subtours,
        length=length,
        optimal=optimal,
        lower_bound=length if optimal else min(length, bound.assignment_bound(served)),
        team={name: problem.length(tour) for name, tour in team.items()},
        winner=winner,
        skipped=sorted(set(whole.tasks.tolist()).difference(*subtours)),
    )


def lower_bound(
    costs: ArrayLike,
    max_tour_length: float | None = None,
    *,
    resources: Iterable[Resource] = (),
    start_costs: ArrayLike | None = None,
    return_home: bool = True,
) -> float:
    """Return a length that no tour of all the tasks can beat."""
    return bound.assignment_bound(
        build_problem(costs, max_tour_length, resources, start_costs, return_home)
    )
