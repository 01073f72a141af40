"""One thread's search: rounds of annealing, each from the best plan and longer than the last."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

import numpy as np

from tpg_ros import compiled
from tpg_ros.scheduler import first_plans
from tpg_ros.scheduler.model import FINISH_TIME, Model
from tpg_ros.scheduler.search.anneal import anneal, new_memory
from tpg_ros.scheduler.search.offers import new_offers
from tpg_ros.scheduler.search.plan import Candidate, new_plan
from tpg_ros.scheduler.search.rebuild import new_rubble
from tpg_ros.scheduler.search.terrain import Terrain
from tpg_ros.solver.clock import Clock
from tpg_ros.solver.search.primitives import new_generator

_SHORTEST_ROUND = 40  # Iterations for each job.
_ROUND_GROWTH = 1.3
_REPEATS_TO_CONVERGE = 8
_MOST_IDLE_ROUNDS = 16
_FAVOUR_EVERY = 3  # Rounds.

_HOT = (1.0, 3.0, 0.5)  # Temperatures, in typical legs.
_COLD = 0.03
_LONGING = 0.2  # The same, in every other round.
_AMBITION = 0.1  # The share by which a round first aims to beat the best finish of a fleet.

_SLICES_PER_ROUND = 30
_SLICE_SECONDS = 0.005
_SHORTEST_SLICE = 10
_LONGEST_SLICE = 200 if compiled.AVAILABLE else 2


class Worker:
    """Improves `best`. Given `max_iterations`, the clock can stop it but never steers it."""

    def __init__(
        self,
        model: Model,
        terrain: Terrain,
        first: Candidate,
        seed: np.random.SeedSequence,
        clock: Clock,
        max_iterations: int | None,
    ) -> None:
        self.best = first
        self._model, self._clock, self._max_iterations = model, clock, max_iterations
        self._plan = plan = new_plan(model, first.routes, new_generator(seed), terrain.typical)
        self._tools = (new_offers(plan), new_rubble(model, terrain.neighbours))
        self._chance = np.random.default_rng(seed)
        self._iterations, self._started = 0, clock.elapsed()

    def run(self, should_stop: Callable[[], bool]) -> None:
        """Search until told to stop, out of iterations or plainly converged."""
        repeats = improved_in = 0
        for number in itertools.count():
            if should_stop() or self._iterations == self._max_iterations:
                return
            before = self.best
            if number % _FAVOUR_EVERY == 1 and self.best.rank[: self._model.levels].any():
                found = self._favour_one(number, should_stop)
            else:
                found = self._run_round(number, self._model, self.best, should_stop)
            if self.best is not before:
                repeats, improved_in = 0, number
            elif not self.best < found:
                repeats += 1
            if repeats == _REPEATS_TO_CONVERGE or number - improved_in == _MOST_IDLE_ROUNDS:
                return

    def _favour_one(self, number: int, should_stop: Callable[[], bool]) -> Candidate:
        """Build the plan anew round a job that is missed, and search as if it outranked all.

        No small move makes room for a long job, and plans without it seem better on the way.
        """
        model, typical, routes = self._model, self._plan.typical, self.best.routes
        order = first_plans.jobs_in_order(model, routes)
        missed = np.array(order[-int(self.best.rank[: model.levels].sum()) :])
        levels = model.jobs.level + 1
        levels[self._chance.choice(missed[levels[missed] == levels[missed].min()])] = 0
        biased = model._replace(jobs=model.jobs._replace(level=levels), levels=model.levels + 1)
        start = first_plans.filled(biased, first_plans.bare(model), order, typical, should_stop)
        if start is None:
            return self.best
        found = self._run_round(number, biased, start, should_stop)
        fairly_ranked = first_plans.filled(model, found.routes, [], typical) or self.best
        self.best = min(self.best, fairly_ranked)
        return fairly_ranked

    def _run_round(
        self, number: int, model: Model, start: Candidate, should_stop: Callable[[], bool]
    ) -> Candidate:
        """Return the best plan that was met after the round had left its beginning."""
        self._plan.routes[:] = start.routes
        memory, typical = new_memory(model, start.routes), self._plan.typical
        planned = _SHORTEST_ROUND * _ROUND_GROWTH**number * len(self._model.jobs.first)
        began, done, progress = self._clock.elapsed(), 0, 0.0
        found, has_left = start, False
        while progress < 1 and not should_stop():
            affordable = done + self._iterations_left()
            # One longer round is better than a round and a scrap.
            length = affordable if affordable < 1.7 * planned else planned
            hot = _HOT[number % len(_HOT)] * min(1.0, math.sqrt(length / planned))
            temperature = typical * max(hot, _COLD) ** (1 - progress) * _COLD**progress
            longing = typical * _LONGING * (number % 2 == 0 and progress < 0.7)
            if model.objective == FINISH_TIME and len(start.routes) > 1:
                finish = min(found.rank[-2], start.rank[-2])
                self._plan.goal[0] = finish * (1 - _AMBITION * (1 - progress))
            count = self._slice_length(length, done)
            anneal(model, self._plan, *self._tools, memory, temperature, longing, count)
            done, self._iterations = done + count, self._iterations + count
            found = Candidate(memory.best.copy(), memory.best_rank.copy())
            self.best = min(self.best, found) if model is self._model else self.best
            progress = max(progress, done / length, self._share_of_time_used(began))
            if progress > 0.1 and not has_left:
                memory.best_rank[:], has_left = math.inf, True
        return found

    def _iterations_left(self) -> float:
        if self._max_iterations is not None:
            return self._max_iterations - self._iterations
        return max(1.0, self._speed() * self._clock.left()) if self._iterations else math.inf

    def _slice_length(self, round_length: float, done: int) -> int:
        length = max(_SHORTEST_SLICE, round_length / _SLICES_PER_ROUND)
        length = min(length, _LONGEST_SLICE, round_length - done)
        if self._max_iterations is None:
            length = min(length, self._speed() * _SLICE_SECONDS)
        return max(1, math.floor(length))

    def _speed(self) -> float:
        return self._iterations / max(self._clock.elapsed() - self._started, 1e-6)

    def _share_of_time_used(self, since: float) -> float:
        if self._max_iterations is not None:
            return 0.0
        return (self._clock.elapsed() - since) / max(self._clock.time_limit - since, 1e-6)
