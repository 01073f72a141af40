"""The tour that one thread is changing, as linked nodes with running totals.

Tasks are nodes 1 to n. Subtour s begins at a depot node of its own, terminus + s, and runs until
any depot node. So every move only gives some nodes a new successor. A subtour may be empty, and
may exceed a limit at a price.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tpg_ros.compiled import Floats, Floats2D, Ints, inlined, require
from tpg_ros.solver.problem import HOME, Tour
from tpg_ros.solver.resources import overrun
from tpg_ros.solver.search.landscape import Landscape
from tpg_ros.solver.search.primitives import new_stack, push, random_below

UNSERVED = -1

# A row of totals: the length driven, the leg home that an open end leaves out of it, the number of
# tasks, and then what those tasks use of each resource.
LENGTH, UNPAID, TASKS, AT_STOPS = range(4)


class Ring(NamedTuple):
    after: Ints  # By node.
    before: Ints
    leg: Floats  # The length from the node to the one after it.
    subtour: Ints  # Or UNSERVED.
    so_far: Floats2D  # The totals of the node's subtour, up to and including the node.
    totals: Floats2D  # By subtour.
    penalty: Floats  # By subtour.
    weights: Floats  # By resource: the penalty for each unit over the limit.
    unserved: Ints  # A stack.
    generator: Ints


def new_ring(land: Landscape, tour: Tour, subtours: int, weights: Floats, generator: Ints) -> Ring:
    """Link `tour`, with empty subtours up to `subtours`. The kernel fills in the rest."""
    size, columns = land.terminus + subtours, AT_STOPS + len(land.per_metre)
    # Empty subtours go before the last, which must be the one that reaches the terminus.
    tour = [tour[0], *[[]] * (subtours - len(tour)), *tour[1:]]
    order = [node for s, tasks in enumerate(tour) for node in (land.terminus + s, *tasks)]
    after = np.zeros(size, dtype=np.int64)
    after[order] = np.roll(order, -1)
    if not any(tour[1:]):
        after[land.terminus + 1 :] = np.arange(land.terminus + 1, size)
        after[order[len(tour[0])]] = land.terminus
    return Ring(
        after=after,
        before=np.zeros(size, dtype=np.int64),
        leg=np.zeros(size),
        subtour=np.full(size, UNSERVED, dtype=np.int64),
        so_far=np.zeros((size, columns)),
        totals=np.zeros((subtours, columns)),
        penalty=np.zeros(subtours),
        weights=weights,
        unserved=new_stack(size),
        generator=generator,
    )


def read_tour(after: Ints, terminus: int) -> Tour:
    """Return the subtours that successor links describe, empty ones included."""
    successor = after.tolist()
    tour: Tour = []
    for node in successor[terminus:]:
        tour.append([])
        while node < terminus:
            tour[-1].append(node)
            node = successor[node]
    return tour


@inlined
def check_ring(land: Landscape, ring: Ring) -> None:
    nodes, subtours, resources = len(ring.after), len(ring.totals), len(land.per_metre)
    require(subtours > 0 and nodes == land.terminus + subtours, "each subtour needs a depot node")
    require(
        len(ring.before) == len(ring.leg) == len(ring.subtour) == len(ring.so_far) == nodes,
        "the ring needs an entry for each node",
    )
    require(len(ring.penalty) == subtours, "the ring needs a penalty for each subtour")
    require(
        ring.totals.shape[1] == ring.so_far.shape[1] == AT_STOPS + resources
        and len(ring.weights) == resources,
        "the ring needs a column and a weight for each resource",
    )
    require(len(ring.unserved) >= land.terminus, "the ring needs room for every task unserved")
    require(len(ring.generator) == 1, "a generator's state is one number")


@inlined
def place_of(land: Landscape, node: int) -> int:
    return node if node <= land.terminus else HOME


@inlined
def node_at(land: Landscape, ring: Ring, place: int) -> int:
    """Return the node of a place. For home that is any depot node."""
    if place != HOME:
        return place
    return land.terminus + random_below(ring.generator, len(ring.totals))


@inlined
def leg_between(land: Landscape, source: int, target: int) -> float:
    return land.legs[place_of(land, source), place_of(land, target)]


@inlined
def unpaid_between(land: Landscape, source: int, target: int) -> float:
    return land.unpaid[place_of(land, source)] if target == land.terminus else 0.0


@inlined
def link(land: Landscape, ring: Ring, source: int, target: int) -> None:
    ring.after[source] = target
    ring.before[target] = source
    ring.leg[source] = leg_between(land, source, target)


@inlined
def measure(land: Landscape, ring: Ring, subtour: int) -> None:
    """Add up a subtour afresh, so that rounding errors never accumulate."""
    node = land.terminus + subtour
    ring.subtour[node] = subtour
    length, tasks = 0.0, 0.0
    while ring.after[node] < land.terminus:
        previous, node = node, ring.after[node]
        length += ring.leg[previous]
        tasks += 1.0
        ring.subtour[node] = subtour
        ring.so_far[node, LENGTH] = length
        ring.so_far[node, TASKS] = tasks
        for resource in range(len(land.per_metre)):
            column = AT_STOPS + resource
            ring.so_far[node, column] = ring.so_far[previous, column] + land.at_stop[node, resource]
    copy_row(ring.so_far, node, ring.totals, subtour)
    ring.totals[subtour, LENGTH] += ring.leg[node]
    ring.totals[subtour, UNPAID] = unpaid_between(land, node, ring.after[node])
    ring.penalty[subtour] = penalty_of(land, ring, subtour, ring.totals[subtour], 0.0, HOME)


@inlined
def list_unserved(land: Landscape, ring: Ring) -> None:
    ring.unserved[0] = 0
    for task in range(1, land.terminus):
        if ring.subtour[task] == UNSERVED:
            push(ring.unserved, task)


@inlined
def copy_row(source: Floats2D, source_row: int, target: Floats2D, target_row: int) -> None:
    for column in range(source.shape[1]):
        target[target_row, column] = source[source_row, column]


@inlined
def excess(
    land: Landscape, subtour: int, totals: Floats, resource: int, detour: float, task: int
) -> float:
    """Return how far a subtour would exceed one limit with one more task, or HOME for none."""
    return overrun(
        land.per_metre[resource],
        totals[LENGTH] + totals[UNPAID] + detour,
        totals[AT_STOPS + resource] + land.at_stop[task, resource],
        land.limits[1 if subtour else 0, resource],
    )


@inlined
def penalty_of(
    land: Landscape, ring: Ring, subtour: int, totals: Floats, detour: float, task: int
) -> float:
    """Return the price of every `excess`. It is zero exactly if the subtour fits."""
    penalty = 0.0
    for resource in range(len(land.per_metre)):
        over = excess(land, subtour, totals, resource, detour, task)
        penalty += ring.weights[resource] * (over if over > 0.0 else 0.0)
    return penalty


@inlined
def cost_of(land: Landscape, ring: Ring, subtour: int, totals: Floats) -> float:
    """Return what a subtour adds to the objective, before any penalty."""
    if subtour == 0 and land.first_is_special:
        # It may reach the terminus, but it is only the last if it is the only one.
        is_only = totals[TASKS] + ring.unserved[0] == land.terminus - 1
        return land.subtour_fee + totals[LENGTH] + (0.0 if is_only else totals[UNPAID])
    return land.subtour_fee + totals[LENGTH] if totals[TASKS] else 0.0


@inlined
def score_of(land: Landscape, ring: Ring) -> float:
    """Return the objective with its penalties, as one number."""
    score = land.skip_fee * ring.unserved[0]
    for subtour in range(len(ring.totals)):
        score += cost_of(land, ring, subtour, ring.totals[subtour]) + ring.penalty[subtour]
    return score
