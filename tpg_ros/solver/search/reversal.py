"""The move that drives a run of tasks backwards (2-opt). It pays where trips are symmetric."""

from __future__ import annotations

from tpg_ros.compiled import inlined
from tpg_ros.solver.problem import HOME
from tpg_ros.solver.search.landscape import Landscape
from tpg_ros.solver.search.primitives import random_below
from tpg_ros.solver.search.ring import (
    TASKS,
    UNSERVED,
    Ring,
    leg_between,
    link,
    measure,
    penalty_of,
    unpaid_between,
)


@inlined
def try_reversal(land: Landscape, ring: Ring, allowance: float) -> bool:
    """Bring a task beside a candidate in its subtour, if that adds less than `allowance`."""
    task = 1 + random_below(ring.generator, land.terminus - 1)
    other = land.successors[task, random_below(ring.generator, land.successors.shape[1])]
    subtour = ring.subtour[task]
    if other in (HOME, land.terminus) or subtour == UNSERVED or ring.subtour[other] != subtour:
        return False
    if ring.so_far[task, TASKS] < ring.so_far[other, TASKS]:
        first, last = ring.after[task], other
    else:
        first, last = other, ring.before[task]
    if first == last:
        return False

    before, after = ring.before[first], ring.after[last]
    change = leg_between(land, before, last) + leg_between(land, first, after)
    change -= ring.leg[before] + ring.leg[last]
    node = first
    while node != last and change < allowance:
        change += land.legs_into[node, ring.after[node]] - ring.leg[node]
        node = ring.after[node]
    if change >= allowance:
        return False
    detour = change + unpaid_between(land, first, after) - unpaid_between(land, last, after)
    change += penalty_of(land, ring, subtour, ring.totals[subtour], detour, HOME)
    if change - ring.penalty[subtour] >= allowance:
        return False
    _reverse(land, ring, first, last)
    measure(land, ring, subtour)
    return True


@inlined
def _reverse(land: Landscape, ring: Ring, first: int, last: int) -> None:
    before, target, node = ring.before[first], ring.after[last], first
    while target != last:
        following = ring.after[node]
        link(land, ring, node, target)
        target, node = node, following
    link(land, ring, before, last)
