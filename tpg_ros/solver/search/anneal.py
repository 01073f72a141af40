"""The inner loop: try moves, accept them by temperature, and tune the penalties."""

from __future__ import annotations

import math

from tpg_ros.compiled import Floats, Ints, inlined, kernel, require
from tpg_ros.solver.problem import HOME
from tpg_ros.solver.search.exchange import Chain, check_chain, try_exchange
from tpg_ros.solver.search.landscape import Landscape, check_landscape
from tpg_ros.solver.search.primitives import random_fraction
from tpg_ros.solver.search.rebuild import Journal, check_journal, try_rebuild
from tpg_ros.solver.search.reversal import try_reversal
from tpg_ros.solver.search.ring import (
    UNSERVED,
    Ring,
    check_ring,
    excess,
    link,
    list_unserved,
    measure,
    penalty_of,
    score_of,
)

_EXCHANGES = 8  # In each iteration, beside one reversal and one rebuild.
_WEIGHT_RANGE = 1e15


@kernel
def anneal(
    land: Landscape,
    ring: Ring,
    chain: Chain,
    journal: Journal,
    least_weights: Floats,
    best_after: Ints,
    best_score: float,
    temperature: float,
    weight_step: float,
    iterations: int,
) -> float:
    """Run at one temperature. Copy any feasible tour that beats `best_score`; return the best."""
    check_landscape(land)
    check_ring(land, ring)
    check_chain(ring, chain)
    check_journal(ring, journal)
    require(len(least_weights) == len(ring.weights), "least_weights needs one for each resource")
    require(len(best_after) == len(ring.after), "best_after needs an entry for each node")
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
    """Derive everything else in the ring from its successor links, which must make a tour."""
    ring.before[:] = HOME
    ring.subtour[:] = UNSERVED
    for subtour in range(len(ring.totals)):
        node = _link_onwards(land, ring, land.terminus + subtour)
        while node < land.terminus:
            node = _link_onwards(land, ring, node)
        measure(land, ring, subtour)
    list_unserved(land, ring)


@inlined
def _link_onwards(land: Landscape, ring: Ring, node: int) -> int:
    following = ring.after[node]
    require(HOME < following < len(ring.after), "a link of the ring leads to no node")
    require(ring.before[following] == HOME, "two links of the ring lead to one node")
    link(land, ring, node, following)
    return following


@inlined
def _is_feasible(ring: Ring) -> bool:
    feasible = True
    for penalty in ring.penalty:
        feasible &= penalty == 0.0
    return feasible


@inlined
def _tune_weights(land: Landscape, ring: Ring, least_weights: Floats, step: float) -> None:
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
