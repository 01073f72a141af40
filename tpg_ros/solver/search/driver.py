"""Relax the problem, then search from the best tour on every core until a reason to stop."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from tpg_ros import compiled
from tpg_ros.solver import bound, checks
from tpg_ros.solver.clock import Clock
from tpg_ros.solver.problem import Problem, Tour
from tpg_ros.solver.search.auction import relax
from tpg_ros.solver.search.landscape import survey
from tpg_ros.solver.search.patching import patched_tour
from tpg_ros.solver.search.threads import run_side_by_side
from tpg_ros.solver.search.worker import Worker

_RELAXATION_SHARE = 0.3


@dataclass(frozen=True)
class Effort:
    """How to search, apart from for how long by the clock."""

    seed: int = 0
    threads: int = 1
    max_iterations: int | None = None

    @classmethod
    def checked(cls, seed: int, threads: int | None, max_iterations: int | None) -> Effort:
        if threads is not None:
            threads = checks.whole_number("threads", threads, least=1)
        if max_iterations is not None:
            max_iterations = checks.whole_number("max_iterations", max_iterations)
        # Uncompiled, the search holds the GIL, and more threads would only take turns.
        cores = compiled.core_count(threads) if compiled.AVAILABLE else 1
        return cls(checks.whole_number("seed", seed), cores, max_iterations)

    @property
    def is_repeatable(self) -> bool:
        return self.max_iterations is not None

    def share(self, usual: float) -> float:
        """Return a stage's share of the time. A run that must repeat cuts no stage short."""
        return 1.0 if self.is_repeatable else usual


def warm_up() -> None:
    """Warn if the search is uncompiled. There is nothing to prepare: the build has done that."""
    compiled.warn_if_uncompiled()


def search(problem: Problem, tour: Tour, clock: Clock, effort: Effort) -> tuple[Tour, float]:
    """Return a tour no worse than `tour`, and a bound on those of all tasks that are no worse."""
    compiled.warn_if_uncompiled()
    one_subtour = problem.unlimited and problem.rank(tour)[:2] == (0, 1)
    should_stop = clock.stop_after(effort.share(_RELAXATION_SHARE))
    relaxation = relax(problem, should_stop, one_subtour=one_subtour)
    out_of_time = clock.stop_after(1.0)
    # Where no limit binds, the relaxation is often a few cheap joins away from the optimum.
    if relaxation.successors is not None and (problem.unlimited or len(tour) == 1):
        patched = patched_tour(problem, relaxation.places, relaxation.successors, out_of_time)
        if patched is not None and problem.is_feasible(patched):
            tour = min(tour, problem.arranged(patched), key=problem.rank)

    if not out_of_time() and not bound.proves_optimal(problem, tour, relaxation.bound):
        land = survey(problem, relaxation.tolls)
        seeds = np.random.SeedSequence(effort.seed).spawn(effort.threads)
        workers = [Worker(problem, land, tour, s, clock, effort.max_iterations) for s in seeds]
        tour = _run_side_by_side(problem, workers, relaxation.bound, clock, effort)
    return tour, relaxation.bound


def _run_side_by_side(
    problem: Problem, workers: list[Worker], lower_bound: float, clock: Clock, effort: Effort
) -> Tour:
    reported: list[Tour] = []

    def best_tour() -> Tour:
        return min((worker.best for worker in workers), key=problem.rank)

    def report() -> None:
        if (tours := [worker.best for worker in workers]) != reported:
            reported[:] = tours
            clock.report(problem.length(best_tour()))

    is_optimal = functools.partial(bound.proves_optimal, problem, lower_bound=lower_bound)
    searches = [functools.partial(worker.run, is_optimal=is_optimal) for worker in workers]
    run_side_by_side(searches, clock, effort.is_repeatable, report)
    return best_tour()
