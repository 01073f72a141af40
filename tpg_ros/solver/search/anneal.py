"""The inner loop: try moves, accept them by temperature, and tune the penalties."""

from __future__ import annotations

import math

import numpy as np

from tpg_ros.compiled import inlined, lean_kernel
from tpg_ros.solver.problem import HOME
from tpg_ros.solver.search.exchange import Chain, try_exchange
from tpg_ros.solver.search.landscape import Landscape
from tpg_ros.solver.search.primitives import random_fraction
from tpg_ros.solver.search.rebuild import Journal, try_rebuild
from tpg_ros.solver.search.reversal import try_reversal
from tpg_ros.solver.search.ring import (
    Ring,
    excess,
    link,
    list_unserved,
    measure,
    penalty_of,
    score_of,
)

_EXCHANGES = 8  # In each iteration, beside one reversal and one rebuild.
_WEIGHT_RANGE = 1e15


@lean_kernel
def anneal(
    land: Landscape,
    ring: Ring,
    chain: Chain,
    journal: Journal,
    least_weights: np.ndarray,
    best_after: np.ndarray,
    best_score: float,
    temperature: float,
    weight_step: float,
    iterations: int,
) -> float:
    """Run at one temperature. Copy any feasible tour that beats `best_score`; return the best."""
    _prepare(land, ring)
    for _ in range(iterations):
        _tune_weights(land, ring, least_weights, weight_step)
        score = score_of(land, ring)
        for move in range(_EXCHANGES + 2):
            allowance = -temperature * math.log(random_fraction(ring.generator))
            if move < _EXCHANGES:
                moved = try_exchange(land, ring, chain, allowance)
            elif move == _EXCHANGES:
                moved = try_reversal(land, ring, allowance)
            else:
                moved = try_rebuild(land, ring, journal, score + allowance)
            if moved:
                score = score_of(land, ring)
                if score < best_score and _is_feasible(ring):
                    best_score = score
                    for node in range(len(best_after)):
                        best_after[node] = ring.after[node]
    return best_score


@inlined
def _prepare(land: Landscape, ring: Ring) -> None:
    """Derive everything else in the ring from its successor links."""
    for subtour in range(len(ring.totals)):
        node = land.terminus + subtour
        link(land, ring, node, ring.after[node])
        while ring.after[node] < land.terminus:
            node = ring.after[node]
            link(land, ring, node, ring.after[node])
        measure(land, ring, subtour)
    list_unserved(land, ring)


@inlined
def _is_feasible(ring: Ring) -> bool:
    feasible = True
    for penalty in ring.penalty:
        feasible &= penalty == 0.0
    return feasible


@inlined
def _tune_weights(land: Landscape, ring: Ring, least_weights: np.ndarray, step: float) -> None:
    """Make each limit dearer while it is broken and cheaper while it is kept."""
    for resource in range(len(ring.weights)):
        broken = False
        for subtour in range(len(ring.totals)):
            broken |= excess(land, subtour, ring.totals[subtour], resource, 0.0, HOME) > 0.0
        weight = ring.weights[resource] * (step if broken else 1 / step)
        least = least_weights[resource]
        ring.weights[resource] = min(max(weight, least), _WEIGHT_RANGE * least)
    for subtour in range(len(ring.totals)):
        ring.penalty[subtour] = penalty_of(land, ring, subtour, ring.totals[subtour], 0.0, HOME)
