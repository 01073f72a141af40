"""The assignment relaxation by Bertsekas's auction, for its prices as much as for its bound.

SciPy solves the same problem, but gives no prices and cannot be stopped. Any prices give a valid
bound, so an auction that runs out of time has only made it weaker.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tpg_ros import compiled
from tpg_ros.compiled import Floats, Floats2D, Ints, all_within, inlined, kernel, require
from tpg_ros.solver import bound
from tpg_ros.solver.problem import HOME, Problem
from tpg_ros.solver.search.primitives import new_stack, pop, push

_LEGS_PER_SLICE = 2_000_000 if compiled.AVAILABLE else 10_000
_STEP_RATIO = 0.2
_MOST_BIDS_PER_ROW = 200  # More is a price war over missing paths, which no one can win.


@dataclass(frozen=True)
class Relaxation:
    bound: float
    tolls: np.ndarray  # By place. A leg plus the toll of its end shows how good the leg really is.
    places: np.ndarray
    successors: np.ndarray | None  # By index into `places`. None if no auction ran to its end.


def relax(problem: Problem, should_stop: Callable[[], bool], *, one_subtour: bool) -> Relaxation:
    """Bound every tour of all tasks, or with `one_subtour` those that never call at home.

    Auctions are held with ever smaller steps, each starting from the prices of the one before.
    """
    legs = bound.relaxed_legs(problem, one_subtour=one_subtour)
    np.minimum(legs, problem.ceiling, out=legs)
    best = bound.reduction_bound(problem, legs)
    tolls = -legs.min(axis=0)
    places = np.empty(0, dtype=np.int64)
    successors = None
    step = first_step = 0.15 * problem.typical_leg
    while step > _finest_step(problem, best, tolls) and not should_stop():
        wanted = bound.places_to_assign(problem, bound.fewest_subtours(problem, best))
        if len(wanted) > len(places):
            places, matrix, successors = wanted, legs.take(wanted, 0).take(wanted, 1), None
            prices, step = tolls[places], first_step
        owners = _run_auction(matrix, prices, step, should_stop)
        best = max(best, _dual_value(matrix, prices))
        tolls[HOME] = prices[problem.terminus - 1]  # The terminus's, unless home has copies.
        tolls[places] = prices
        if owners is None:
            break
        successors = np.argsort(owners)
        step *= _STEP_RATIO
    return Relaxation(best, tolls, places, successors)


def _finest_step(problem: Problem, lower_bound: float, tolls: np.ndarray) -> float:
    """Return the step that makes the bound tight, or the least that a price can still take."""
    tight = 0.01 * bound.precision(lower_bound) / problem.terminus
    return max(tight, 2e-15 * abs(tolls).max())


def _run_auction(
    matrix: np.ndarray, prices: np.ndarray, step: float, should_stop: Callable[[], bool]
) -> np.ndarray | None:
    """Raise prices until each row owns a column within `step` of its best. Return the owners."""
    size = len(matrix)
    owners = np.full(size, -1, dtype=np.int64)
    bidders = new_stack(size)
    bidders[0], bidders[1:] = size, np.arange(size)
    most_bids = _MOST_BIDS_PER_ROW * size
    bids_per_slice = min(most_bids, 1 + _LEGS_PER_SLICE // size)
    for _ in range(most_bids // bids_per_slice):
        take_bids(matrix, prices, owners, bidders, step, bids_per_slice)
        if bidders[0] == 0:
            return owners
        if should_stop():
            break
    return None


@kernel
def take_bids(
    matrix: Floats2D, prices: Floats, owners: Ints, bidders: Ints, step: float, most_bids: int
) -> None:
    """Let rows bid for their best column as much as they prefer it to their second best."""
    _check_market(matrix, prices, owners, bidders)
    for _ in range(most_bids):
        if bidders[0] == 0:
            return
        row = pop(bidders)
        wanted, best, second_best = 0, np.inf, np.inf
        for column in range(len(prices)):
            cost = matrix[row, column] + prices[column]
            if cost < second_best:
                second_best = max(cost, best)
                if cost < best:
                    wanted, best = column, cost
        prices[wanted] += second_best - best + step
        if owners[wanted] >= 0:
            push(bidders, owners[wanted])
        owners[wanted] = row


@inlined
def _check_market(matrix: Floats2D, prices: Floats, owners: Ints, bidders: Ints) -> None:
    rows = len(matrix)
    require(0 < matrix.shape[1] == len(prices) == len(owners), "columns need a price and an owner")
    require(all_within(owners, -1, rows), "an owner is not a row")
    require(len(bidders) > 0 and 0 <= bidders[0] < len(bidders), "bidders is not a stack")
    for index in range(1, bidders[0] + 1):
        require(0 <= bidders[index] < rows, "a bidder is not a row")


def _dual_value(matrix: np.ndarray, prices: np.ndarray) -> float:
    return float(((matrix + prices).min(axis=1) - prices).sum())
