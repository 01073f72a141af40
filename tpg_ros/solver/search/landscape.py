"""The read-only tables of the search, which all its threads share."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tpg_ros.compiled import Floats, Floats2D, Ints2D, all_within, inlined, require
from tpg_ros.solver.problem import HOME, Problem

_CANDIDATES = 10


class Landscape(NamedTuple):
    """A `Problem` as kernels take it, with the few legs at each place that are worth trying."""

    terminus: int
    legs: Floats2D  # A missing path is a very long one here, which a resource forbids.
    legs_into: Floats2D  # The transpose, so that the legs into a task lie together in memory.
    unpaid: Floats  # By place: the leg home that an open end leaves out.
    tolls: Floats
    successors: Ints2D  # By place, best first.
    successor_costs: Floats2D  # The leg to each of those, plus its toll.
    predecessors: Ints2D  # By place, best first.
    per_metre: Floats
    at_stop: Floats2D
    limits: Floats2D  # Row 0 is for the first subtour, and row 1 for the others.
    first_is_special: bool
    subtour_fee: float
    skip_fee: float
    typical_detour: float  # What it costs to leave a place by a good leg other than the best.


def survey(problem: Problem, tolls: Floats) -> Landscape:
    """Build the tables, ranking legs by their reduced cost in the assignment relaxation."""
    no_path = 4 * problem.ceiling
    legs = np.minimum(problem.legs, no_path)
    per_metre, at_stop = problem.per_metre, problem.at_stop
    limits = np.stack([problem.first_limit, problem.limit])
    if np.isinf(problem.legs).sum() > problem.task_count:
        per_metre = np.append(per_metre, 1.0)
        at_stop = np.column_stack([at_stop, np.zeros(len(at_stop))])
        limits = np.column_stack([limits, np.full(2, problem.ceiling)])

    reduced = legs + tolls
    np.fill_diagonal(reduced, np.inf)
    reduced[HOME, problem.terminus] = reduced[problem.terminus, HOME] = np.inf
    # Tasks that share a place tie. Without this they would all have the same few candidates.
    noise = np.random.default_rng(0).random(2 * len(legs) - 1) * 1e-5 * problem.typical_leg
    reduced += sliding_window_view(noise, len(legs))
    successors = _best_columns(reduced)
    successor_costs = np.take_along_axis(reduced, successors, axis=1)
    reduced -= successor_costs[:, :1]
    detours = successor_costs - successor_costs[:, :1]
    detours = detours[detours < min(problem.ceiling, 100 * problem.typical_leg)]
    return Landscape(
        terminus=problem.terminus,
        legs=legs,
        legs_into=np.ascontiguousarray(legs.T),
        unpaid=legs[:, HOME] - legs[:, problem.terminus],
        tolls=tolls,
        successors=successors,
        successor_costs=successor_costs,
        predecessors=_best_columns(np.ascontiguousarray(reduced.T)),
        per_metre=per_metre,
        at_stop=at_stop,
        limits=limits,
        first_is_special=problem.first_is_special,
        subtour_fee=problem.subtour_fee,
        skip_fee=64 * no_path,
        typical_detour=max(float(detours.mean()), 0.007 * problem.typical_leg),
    )


@inlined
def check_landscape(land: Landscape) -> None:
    places, resources, ranks = land.terminus + 1, len(land.per_metre), land.successors.shape[1]
    require(land.terminus > 1 and ranks > 0, "the search needs a task, and a candidate for it")
    require(
        _has_shape(land.legs, places, places) and _has_shape(land.legs_into, places, places),
        "the landscape needs a leg between any two places",
    )
    require(len(land.unpaid) == len(land.tolls) == places, "each place needs its toll and way home")
    require(
        _has_shape(land.at_stop, places, resources) and _has_shape(land.limits, 2, resources),
        "the landscape needs a column for each resource",
    )
    require(
        _has_shape(land.successor_costs, places, ranks)
        and len(land.successors) == len(land.predecessors) == places
        and land.predecessors.shape[1] == ranks,
        "each place needs the same number of candidates",
    )
    for place in range(places):
        require(all_within(land.successors[place], 0, places), "a successor is not a place")
        require(all_within(land.predecessors[place], 0, places), "a predecessor is not a place")


@inlined
def _has_shape(table: Floats2D, rows: int, columns: int) -> bool:
    return len(table) == rows and table.shape[1] == columns


def _best_columns(matrix: np.ndarray) -> np.ndarray:
    count = min(_CANDIDATES, len(matrix) - 2)
    columns = np.argpartition(matrix, count, axis=1)[:, :count]
    order = np.take_along_axis(matrix, columns, axis=1).argsort(axis=1, kind="stable")
    return np.ascontiguousarray(np.take_along_axis(columns, order, axis=1), dtype=np.int64)
