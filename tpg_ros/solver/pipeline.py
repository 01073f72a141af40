"""The public entry points, which run the stages in order and share the time among them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from tpg_ros.errors import InputError
from tpg_ros.solver import bound, checks, exact, reach
from tpg_ros.solver.clock import Clock
from tpg_ros.solver.problem import Problem, Tour, build_problem
from tpg_ros.solver.repair import repair
from tpg_ros.solver.resources import Resource
from tpg_ros.solver.search.driver import Effort, search
from tpg_ros.solver.team import run_team

_TEAM_SHARE = 0.1


@dataclass(frozen=True)
class Solution:
    """A tour, and what is known of its quality.

    Attributes:
        subtours: The tasks in driving order, with a depot visit between subtours. The first is
            empty if the robot must go home before it serves anything.
        length: All that is driven, carried legs included.
        optimal: Whether it is proven that no tour is better.
        lower_bound: No tour of the served tasks is shorter, unless it is worse in another way.
        team: The length from each selection rule that had time to finish.
        winner: The best of those rules, or "" if there is none.
        skipped: The tasks that are not served, in rising order.
    """

    subtours: list[list[int]]
    length: float
    optimal: bool
    lower_bound: float
    team: dict[str, float]
    winner: str
    skipped: list[int]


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
    """Serve the most tasks; then, if nothing is limited, in the fewest subtours; then shortest.

    Args:
        costs: Index 0 is home. `costs[i][j]` is the trip from the goal of i to the source of j,
            and the diagonal holds the carried legs. Infinity means that there is no path.
        max_tour_length: The limit on each subtour's length.
        time_limit: Seconds. One tour is built however short it is.
        seed: With the same `max_iterations` and `threads`, and time enough, a seed repeats.
        threads: How many cores the search may use. The default is all.
        resources: Further limits on each subtour.
        start_costs: The trips from the robot's start to home and to the source of each task.
        return_home: If false, the last leg home must fit but is not driven.
        method: "auto", or "team" for the report's heuristics alone.
        initial: Subtours to start from. They are repaired if they do not fit or lack tasks.
        max_iterations: A limit on the search, for each thread.
        cancelled: Polled on the calling thread. Once it is true, the best tour so far is returned.
        on_progress: Called on the calling thread with the seconds elapsed and the best length.

    Raises:
        InputError: An argument is wrong.
        StrandedError: No first subtour can get home.
    """
    clock = Clock(checks.amount("time_limit", time_limit), cancelled, on_progress)
    effort = Effort.checked(seed, threads, max_iterations)
    if method not in ("auto", "team"):
        raise InputError(f'method must be "auto" or "team", not {method!r}')
    whole = build_problem(costs, max_tour_length, resources, start_costs, return_home)
    earlier = None if initial is None else checks.earlier_tour(initial, whole.task_count)

    # From here on, only the tasks that might be served count, and they are numbered afresh.
    way_home = reach.way_home(whole)
    tasks = sorted({*reach.servable_tasks(whole), *way_home})
    problem = whole.restricted(tasks)
    [way_home] = _renumbered([way_home], tasks)
    stage = _last_stage(problem, method, clock)

    tours = [] if earlier is None else [repair(problem, _renumbered(earlier, tasks), way_home)]
    should_stop = clock.stop_after(effort.share(_TEAM_SHARE) if stage == "search" else 1.0)
    team = run_team(problem, way_home, should_stop, need_a_tour=not tours)
    tour = min([*tours, *team.values()], key=problem.rank)
    clock.report(problem.length(tour))
    tour, least, optimal = _improve(problem, tour, stage, clock, effort)

    length = problem.length(tour)
    clock.report(length)
    subtours = [[tasks[task - 1] for task in subtour] for subtour in tour]
    return Solution(
        subtours=[] if subtours == [[]] and start_costs is None else subtours,
        length=length,
        optimal=optimal,
        lower_bound=length if optimal else min(max(least, 0.0), length),
        team={name: problem.length(team[name]) for name in team},
        winner=min(team, key=lambda name: problem.rank(team[name]), default=""),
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
    """Return a length that no tour of all the tasks can beat. It may be infinite if none exists."""
    problem = build_problem(costs, max_tour_length, resources, start_costs, return_home)
    return bound.assignment_bound(problem)


def _renumbered(tour: Tour, tasks: list[int]) -> Tour:
    number = {task: index for index, task in enumerate(tasks, start=1)}
    return [[number[task] for task in subtour if task in number] for subtour in tour]


def _last_stage(problem: Problem, method: str, clock: Clock) -> str:
    if method == "team" or problem.task_count == 0:
        return "team"
    return "exact" if exact.is_affordable(problem.task_count, clock.time_limit) else "search"


def _improve(
    problem: Problem, tour: Tour, stage: str, clock: Clock, effort: Effort
) -> tuple[Tour, float, bool]:
    """Return a tour no worse than `tour`, a bound for its tasks, and whether it is optimal."""
    if stage == "exact" and (best := exact.solve_exactly(problem, clock.cancelled)):
        return best, problem.length(best), True
    least = None
    if stage == "search" and clock.left() > 0 and not clock.cancelled():
        tour, least = search(problem, tour, clock, effort)
    served = problem.restricted(sorted(task for subtour in tour for task in subtour))
    if least is None or served is not problem:
        least = bound.quick_bound(served)
    return tour, least, bound.proves_optimal(problem, tour, least)
