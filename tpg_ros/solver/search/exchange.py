"""Moves that cut a few legs and join the pieces up in another order, keeping their direction.

One node takes a candidate as its successor. That leaves the candidate's predecessor without one,
so it takes another, and so on, until the node that was left behind first closes the chain. Two
cuts swap the tails of two subtours, and three move a run of tasks or swap two runs.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tpg_ros.compiled import Floats2D, Ints, inlined, require
from tpg_ros.solver.problem import HOME
from tpg_ros.solver.search.landscape import Landscape
from tpg_ros.solver.search.primitives import random_below
from tpg_ros.solver.search.ring import (
    LENGTH,
    TASKS,
    UNPAID,
    UNSERVED,
    Ring,
    copy_row,
    cost_of,
    leg_between,
    link,
    measure,
    node_at,
    penalty_of,
    place_of,
    unpaid_between,
)

_MOST_CUTS = 5
_NONE = -1


class Chain(NamedTuple):
    """Scratch space. The node at each cut takes the successor of the node at the next."""

    cuts: Ints
    next_cut: Ints  # By cut: the next one along the same subtour.
    subtours: Ints  # By cut: the subtour that it was in.
    totals: Floats2D  # One row, for the subtour being priced.


def new_chain(ring: Ring) -> Chain:
    cuts = np.zeros(_MOST_CUTS, dtype=np.int64)
    return Chain(cuts, cuts.copy(), cuts.copy(), np.zeros_like(ring.totals[:1]))


@inlined
def check_chain(ring: Ring, chain: Chain) -> None:
    require(
        len(chain.cuts) == len(chain.next_cut) == len(chain.subtours) == _MOST_CUTS
        and len(chain.totals) == 1
        and chain.totals.shape[1] == ring.totals.shape[1],
        "the chain was made for another ring",
    )


@inlined
def try_exchange(land: Landscape, ring: Ring, chain: Chain, allowance: float) -> bool:
    """Grow a random chain, and apply it as soon as it adds less than `allowance` to the score."""
    node = 1 + random_below(ring.generator, len(ring.after) - 1)
    if ring.subtour[node] == UNSERVED:
        return False
    chain.cuts[0] = node
    left_behind = ring.after[node]
    toll = land.tolls[place_of(land, left_behind)]
    # What the legs still to be chosen may add. A longer tour may pay for itself in penalties.
    budget = allowance + ring.penalty[ring.subtour[node]] + ring.leg[node]
    for count in range(2, _MOST_CUTS + 1):
        taken = _affordable_successor(land, ring, node, budget + toll)
        if taken == _NONE or _is_among(chain.cuts, count - 1, ring.before[taken]):
            return False
        budget -= leg_between(land, node, taken)
        node = ring.before[taken]
        budget += ring.leg[node]
        chain.cuts[count - 1] = node
        closes = leg_between(land, node, left_behind) < budget
        if closes and _change_in_score(land, ring, chain, count) < allowance:
            _apply(land, ring, chain, count)
            return True
    return False


@inlined
def _affordable_successor(land: Landscape, ring: Ring, node: int, budget: float) -> int:
    """Return a random candidate that keeps the chain within its budget, as Lin-Kernighan does."""
    place = place_of(land, node)
    affordable = 0
    for rank in range(land.successors.shape[1]):
        affordable += land.successor_costs[place, rank] < budget
    if affordable == 0:
        return _NONE
    rank = random_below(ring.generator, affordable)
    if land.successors[place, rank] == ring.after[node]:
        rank = rank + 1 if rank + 1 < affordable else 0
    taken = node_at(land, ring, land.successors[place, rank])
    return _NONE if ring.subtour[taken] == UNSERVED else taken


@inlined
def _is_among(items: Ints, count: int, item: int) -> bool:
    found = False
    for index in range(count):
        found |= items[index] == item
    return found


@inlined
def _change_in_score(land: Landscape, ring: Ring, chain: Chain, count: int) -> float:
    """Price the chain from running totals. It is infinite if a loop of tasks would break away."""
    earliest_cuts = _order_cuts(ring, chain, count)
    change, joined = 0.0, 0
    for cut in range(count):
        if earliest_cuts >> cut & 1:
            subtour = ring.subtour[chain.cuts[cut]]
            joined += _add_up_pieces(land, ring, chain, count, cut)
            change += cost_of(land, ring, subtour, chain.totals[0])
            change += penalty_of(land, ring, subtour, chain.totals[0], 0.0, HOME)
            change -= cost_of(land, ring, subtour, ring.totals[subtour]) + ring.penalty[subtour]
    return change if joined == count else np.inf


@inlined
def _order_cuts(ring: Ring, chain: Chain, count: int) -> int:
    """Fill in `next_cut`, and return a bit for each cut that is the earliest in its subtour."""
    earliest_cuts = (1 << count) - 1
    for cut in range(count):
        node = chain.cuts[cut]
        following, least_ahead = _NONE, np.inf
        for other in range(count):
            ahead = ring.so_far[chain.cuts[other], TASKS] - ring.so_far[node, TASKS]
            same_subtour = ring.subtour[chain.cuts[other]] == ring.subtour[node]
            if same_subtour & (ahead > 0) & (ahead < least_ahead):
                following, least_ahead = other, ahead
        chain.next_cut[cut] = following
        if following != _NONE:
            earliest_cuts &= ~(1 << following)
    return earliest_cuts


@inlined
def _add_up_pieces(land: Landscape, ring: Ring, chain: Chain, count: int, cut: int) -> int:
    """Total the new subtour that begins with the piece before `cut`. Return the cuts it joins."""
    copy_row(ring.so_far, chain.cuts[cut], chain.totals, 0)
    totals = chain.totals[0]
    joined = 0
    while cut != _NONE:
        joined += 1
        node = chain.cuts[cut]
        giving_cut = cut + 1 if cut + 1 < count else 0
        giver = chain.cuts[giving_cut]
        taken = ring.after[giver]
        cut = chain.next_cut[giving_cut]
        end = ring.totals[ring.subtour[giver]] if cut == _NONE else ring.so_far[chain.cuts[cut]]
        for column in range(len(totals)):
            totals[column] += end[column] - ring.so_far[giver, column]
        totals[LENGTH] += leg_between(land, node, taken) - ring.leg[giver]
        if taken >= land.terminus:
            totals[UNPAID] = unpaid_between(land, node, taken)
    return joined


@inlined
def _apply(land: Landscape, ring: Ring, chain: Chain, count: int) -> None:
    left_behind = ring.after[chain.cuts[0]]
    for cut in range(count):
        taken = ring.after[chain.cuts[cut + 1]] if cut + 1 < count else left_behind
        link(land, ring, chain.cuts[cut], taken)
        chain.subtours[cut] = ring.subtour[chain.cuts[cut]]
    for cut in range(count):
        if not _is_among(chain.subtours, cut, chain.subtours[cut]):
            measure(land, ring, chain.subtours[cut])
