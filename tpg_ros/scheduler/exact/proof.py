"""Find the best plan of a small problem, and know that it is."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from tpg_ros import compiled
from tpg_ros.compiled import Floats
from tpg_ros.scheduler import timing
from tpg_ros.scheduler.exact import branching, departures
from tpg_ros.scheduler.exact.branching import AIMS, BEST, REMEMBERED, ROWS, Bounds, Tree
from tpg_ros.scheduler.exact.labels import ENTRIES
from tpg_ros.scheduler.first_plans import as_rows
from tpg_ros.scheduler.model import FIRST, HOME, LAST, Model
from tpg_ros.scheduler.search.plan import Candidate

_MOST_STOPS = departures.MOST_STOPS if compiled.AVAILABLE else 6
_MOST_CHARGERS = 8
_STEPS_A_CALL = 100_000 if compiled.AVAILABLE else 200
_MOST_CALLS = 300  # So that a run which must repeat gives up at the same step.
_DOUBTS = 32  # A tree keeps so many. The last is never settled, as it stands for all the rest.
_UNBEATEN = 1e15


def is_affordable(model: Model) -> bool:
    stops, chargers = len(model.nodes.job) - model.first_stop, model.first_stop - HOME - 1
    return model.is_provable and stops <= _MOST_STOPS and chargers <= _MOST_CHARGERS


class Verdict(NamedTuple):
    best: Candidate | None
    is_complete: bool  # No other order does better, with the times that `timing` chooses.
    is_proven: bool  # Nor with any others.


def prove(model: Model, best: Candidate | None, should_stop: Callable[[], bool]) -> Verdict:
    """Find a plan no worse than `best`."""
    bounds = _bounds(model)
    tree, calls, doubts = _new_tree(model, bounds), itertools.count(), []
    for missed, stops in sorted(_choices(model)):
        if best and missed > tuple(best.rank[:-AIMS]):
            break
        tree.aims[:], tree.doubts[:], tree.best[LAST] = _UNBEATEN, _UNBEATEN, 0
        if best and missed == tuple(best.rank[:-AIMS]):
            tree.aims[BEST] = best.rank[-AIMS:]
        branching.plant(model, bounds, tree, stops)
        is_done = branching.grow(model, bounds, tree, _STEPS_A_CALL)
        while not is_done and next(calls) < _MOST_CALLS and not should_stop():
            is_done = branching.grow(model, bounds, tree, _STEPS_A_CALL)
        if tree.best[LAST]:
            route = tree.best[FIRST : tree.best[LAST] + 1].tolist()
            best = Candidate(as_rows(model, [route]), np.array([*missed, *tree.aims[BEST]]))
        doubts += [
            Candidate(route[None].copy(), np.array([*missed, *bound]))
            for route, bound in zip(tree.doubted, tree.doubts, strict=True)
            if bound[0] < _UNBEATEN
        ]
        if not is_done or (should_stop() and stops):
            return Verdict(best, False, False)
    if departures.is_timing_lossless(model):
        return Verdict(best, True, True)
    return _settle(model, best, sorted(doubts), should_stop)


def _settle(
    model: Model, best: Candidate | None, doubts: list[Candidate], should_stop: Callable[[], bool]
) -> Verdict:
    """Time exactly each route whose bound is better than the best."""
    is_proven = True
    for count, doubt in enumerate(doubts, 1):
        if best and not doubt < best:
            break
        if count == _DOUBTS or should_stop():
            return Verdict(best, True, False)
        (route,) = doubt.routes
        times, totals = np.zeros((len(route), timing.TIME_COLUMNS)), np.zeros(timing.TOTALS)
        is_proven &= departures.drive_at_best(model, route, times, totals)
        if totals[timing.FAULT] == timing.FITS:
            rank = np.array([*doubt.rank[:-AIMS], *departures.aims_of(model, totals)])
            timed = Candidate(doubt.routes, rank)
            best = min(best or timed, timed)
    return Verdict(best, True, is_proven)


def _choices(model: Model) -> Iterator[tuple[tuple[int, ...], int]]:
    """Each set of jobs that could be served: those missed at each level, and its stops."""
    stops = [_stops_of(model, job) for job in range(len(model.jobs.first))]
    options = [(False, True) if allowed else (False,) for allowed in model.jobs.allowed[0]]
    needs, levels = _earlier_stops(model), model.jobs.level.tolist()
    for served in itertools.product(*options):
        chosen = sum(itertools.compress(stops, served))
        if not any(need & ~chosen for need in itertools.compress(needs, served)):
            missed = [level for level, is_in in zip(levels, served, strict=True) if not is_in]
            yield tuple(map(missed.count, range(model.levels))), chosen


def _stops_of(model: Model, job: int) -> int:
    first, last = (
        int(ends[job]) - model.first_stop for ends in (model.jobs.first, model.jobs.last)
    )
    return 1 << first | 1 << last


def _earlier_stops(model: Model) -> list[int]:
    earlier = model.jobs.earlier
    return [
        sum(_stops_of(model, other) for other in earlier.jobs[begin:end])
        for begin, end in itertools.pairwise(earlier.begin)
    ]


def _bounds(model: Model) -> Bounds:
    place, jobs = model.nodes.place[0], model.jobs
    shortest: Floats = model.lengths[np.ix_(place, place)]
    for via in range(len(place)):
        shortest = np.minimum(shortest, shortest[:, via, None] + shortest[via])
    needs = np.zeros(len(place), dtype=np.int64)
    needs[jobs.last] = 1 << (jobs.first - model.first_stop)
    needs[jobs.first] = _earlier_stops(model)
    held = jobs.first[model.nodes.slots[jobs.first] < 0]
    if model.robots.slots[0] == 1 and len(held):
        needs[np.arange(len(needs)) != held[0]] |= 1 << (held[0] - model.first_stop)
    to_go = np.zeros((1 << (len(place) - model.first_stop), len(place)))
    bounds = Bounds(shortest, needs, to_go, float(model.nodes.power.max()))
    branching.fill_to_go(model, bounds)
    return bounds


def _new_tree(model: Model, bounds: Bounds) -> Tree:
    size, states = 2 * model.first_stop * (len(bounds.needs) + 1), bounds.to_go.size
    route, left, tried, best = np.zeros((4, size), dtype=np.int64)
    return Tree(
        route,
        left,
        tried,
        np.zeros(size, dtype=bool),
        np.zeros((size, ENTRIES)),
        np.zeros((states, REMEMBERED, ENTRIES)),
        np.zeros(states, dtype=np.int64),
        np.zeros((size, timing.TIME_COLUMNS)),
        np.zeros(timing.TOTALS),
        np.zeros((ROWS, AIMS)),
        best,
        np.zeros((_DOUBTS, AIMS)),
        np.zeros((_DOUBTS, size), dtype=np.int64),
    )
