"""One thread's search: rounds of annealing, each from the best tour and longer than the last.

Short rounds suit small and very asymmetric missions, and long ones suit many tight subtours.
Growing them serves both without knowing which this is, and needs no time limit to plan by.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

import numpy as np

from tpg_ros import compiled
from tpg_ros.solver.clock import Clock
from tpg_ros.solver.problem import Problem, Tour
from tpg_ros.solver.search.anneal import anneal
from tpg_ros.solver.search.exchange import new_chain
from tpg_ros.solver.search.landscape import Landscape
from tpg_ros.solver.search.primitives import new_generator
from tpg_ros.solver.search.rebuild import new_journal
from tpg_ros.solver.search.ring import new_ring, read_tour

# Rounds, in iterations for each task. The first only polishes the tour that it is given.
_POLISHING_ROUND = 5
_SHORTEST_ROUND = 120
_ROUND_GROWTH = 1.15
_REPEATS_TO_CONVERGE = 8
_MOST_IDLE_ROUNDS = 25
_MOST_SPARE_SUBTOURS = 4

# Temperatures, in typical detours. A round cools from hot to cool, and ends with a quench.
_HOT = (1.0, 2.0, 0.6)
_COOL = 0.12
_FROZEN = 0.01
_QUENCH_SHARE = 0.1

# Penalties swing about as many times in any round, so they change more slowly in a long one.
_WEIGHT_CHANGE_PER_ROUND = 150.0
_LARGEST_WEIGHT_CHANGE = 0.15
_LEAST_WEIGHT = 0.2

# The kernel runs in slices, between which Python cools it and looks at the clock.
_SLICES_PER_ROUND = 30
_LONGEST_SLICE = 500 if compiled.AVAILABLE else 5


class Worker:
    """Improves `best`. Given `max_iterations`, the clock can stop it but never steers it."""

    def __init__(
        self,
        problem: Problem,
        land: Landscape,
        tour: Tour,
        seed: np.random.SeedSequence,
        clock: Clock,
        max_iterations: int | None,
    ) -> None:
        self.best = tour
        self._problem = problem
        self._land = land
        self._clock = clock
        self._max_iterations = max_iterations
        self._generator = new_generator(seed)
        self._iterations = 0
        self._started = clock.elapsed()

        # At first, to exceed a limit by one average task costs one average leg.
        leg = max(problem.length(tour) / problem.terminus, land.typical_detour)
        self._weights = leg / (land.per_metre * leg + land.at_stop.mean(axis=0) + 1e-12)
        self._least_weights = _LEAST_WEIGHT * self._weights

    def run(self, should_stop: Callable[[], bool], is_optimal: Callable[[Tour], bool]) -> None:
        """Search until told to stop, out of iterations, proven optimal or plainly converged."""
        repeats = improved_in = 0
        for number in itertools.count():
            iterations = self._round_length(number)
            if iterations == 0 or should_stop() or is_optimal(self.best):
                return
            tour = self._run_round(number, iterations, should_stop)
            if tour is not None:
                new, old = self._problem.rank(tour), self._problem.rank(self.best)
                if np.allclose(new, old, rtol=1e-9):
                    repeats += 1
                elif new < old:
                    repeats, improved_in = 0, number
                self.best = tour if new < old else self.best
            if repeats == _REPEATS_TO_CONVERGE or number - improved_in == _MOST_IDLE_ROUNDS:
                return

    def _round_length(self, number: int) -> int:
        per_task = _SHORTEST_ROUND * _ROUND_GROWTH ** (number - 1) if number else _POLISHING_ROUND
        planned = per_task * self._problem.task_count
        if self._max_iterations is not None:
            left = float(self._max_iterations - self._iterations)
        elif self._iterations:
            left = max(1.0, self._speed() * self._clock.left())
        else:
            left = math.inf
        # One longer round is better than a round and a scrap.
        return math.ceil(left if left < 1.7 * planned else planned)

    def _run_round(
        self, number: int, iterations: int, should_stop: Callable[[], bool]
    ) -> Tour | None:
        """Anneal once, and return the best feasible tour that was met."""
        problem, land = self._problem, self._land
        unserved = problem.rank(self.best)[0]
        spare = min(unserved, _MOST_SPARE_SUBTOURS) + (0 if problem.unlimited else 1)
        ring = new_ring(land, self.best, len(self.best) + spare, self._weights, self._generator)
        state = (land, ring, new_chain(ring), new_journal(ring), self._least_weights)
        best_after, best_score = ring.after.copy(), math.inf
        weight_step = 1 + min(_LARGEST_WEIGHT_CHANGE, _WEIGHT_CHANGE_PER_ROUND / iterations)
        if unserved:  # Penalties have far to climb before they outweigh serving a task.
            weight_step = 1 + _LARGEST_WEIGHT_CHANGE
        hot = _starting_heat(number, iterations / problem.task_count)
        began, done = self._clock.elapsed(), 0
        while done < iterations and not should_stop():
            progress = max(done / iterations, self._share_of_time_used(began))
            temperature = land.typical_detour * _temperature(hot, progress)
            count = min(iterations - done, self._slice_length(iterations))
            best_score = anneal(*state, best_after, best_score, temperature, weight_step, count)
            if done == 0 and number > 0:
                best_score = math.inf  # To count as a repeat, the best must be found anew.
            done += count
            self._iterations += count
        tour = problem.arranged(read_tour(best_after, problem.terminus))
        return tour if best_score < math.inf and problem.is_feasible(tour) else None

    def _slice_length(self, round_length: int) -> int:
        length = min(_LONGEST_SLICE, round_length / _SLICES_PER_ROUND)
        if self._max_iterations is None:
            in_time = self._speed() * self._clock.time_limit if self._iterations else 1
            length = min(length, in_time / _SLICES_PER_ROUND)
        return math.ceil(length) or 1

    def _speed(self) -> float:
        return self._iterations / max(self._clock.elapsed() - self._started, 1e-6)

    def _share_of_time_used(self, since: float) -> float:
        if self._max_iterations is not None:
            return 0.0
        return (self._clock.elapsed() - since) / max(self._clock.time_limit - since, 1e-6)


def _starting_heat(number: int, iterations_per_task: float) -> float:
    """Take the heats in turn, but start cooler in a round that is too short to cool down."""
    affordable = min(1.0, math.sqrt(iterations_per_task / _SHORTEST_ROUND))
    return max(_COOL, _HOT[(number - 1) % len(_HOT)] * affordable)


def _temperature(hot: float, progress: float) -> float:
    stages = np.log([hot, _COOL, _FROZEN])
    return math.exp(np.interp(progress, [0, 1 - _QUENCH_SHARE, 1], stages))
