"""Dijkstra's search over a lattice with Dial's buckets, compiled.

No move is cheaper than a bucket is wide. So the cells of one bucket cannot improve each other,
and need no ordering.
"""

from __future__ import annotations

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tpg_ros.compiled import Floats, Ints, all_within, inlined, kernel, require
from tpg_ros.trips.lattice import MOVE_FACTORS, MOVE_LENGTHS, Lattice

Cells = NDArray[np.int64]

_BUCKET_SHIFT = 13
_RING = 16  # Buckets in use at once: the dearest move spans 12.
_MOVE_COUNT = 16
_UNREACHED = 2**31 - 1
_EVEN = np.empty(0)


class _Graph(NamedTuple):
    weights: NDArray[np.uint8]  # By cell, like the next.
    open_moves: NDArray[np.uint16]
    offsets: Ints  # By move, like the next two.
    factors: Ints
    move_lengths: Floats


class _Front(NamedTuple):
    """What a search has reached."""

    costs: NDArray[np.int32]  # By cell, like the next.
    last_moves: NDArray[np.uint8]
    buckets: Annotated[NDArray[np.uint32], 2]  # A row of cells for each.
    sizes: Ints  # By bucket.


class BucketSearch:
    """One thread's working memory for searches on a lattice."""

    def __init__(self, lattice: Lattice) -> None:
        self._graph = _Graph(
            lattice.weights, lattice.open_moves, lattice.offsets, MOVE_FACTORS, MOVE_LENGTHS
        )
        self._front = _Front(
            costs=np.empty(len(lattice.weights), dtype=np.int32),
            last_moves=np.empty(len(lattice.weights), dtype=np.uint8),
            buckets=np.empty((_RING, 4096), dtype=np.uint32),
            sizes=np.empty(_RING, dtype=np.int64),
        )

    def lengths(self, source: int, targets: Cells, rates: Floats = _EVEN) -> NDArray[np.float64]:
        """The length, in cells, of the cheapest path to each target; inf where there is none.

        With `rates`, each step counts as many times as the entry of the cell that it ends in.
        """
        targets, lengths = np.array(targets, dtype=np.int64), np.empty(len(targets))
        while not _search(self._graph, self._front, source, targets, rates, lengths):
            larger = np.empty((_RING, 4 * self._front.buckets.shape[1]), dtype=np.uint32)
            self._front = self._front._replace(buckets=larger)
        return lengths

    def path(self, source: int, target: int) -> Cells:
        """The cells of the cheapest path; none where there is none."""
        if np.isinf(self.lengths(source, np.array([target]))[0]):
            return np.empty(0, dtype=np.int64)
        offsets, last_moves = self._graph.offsets, self._front.last_moves
        cells = [target]
        while cells[-1] != source:
            cells.append(cells[-1] - offsets[last_moves[cells[-1]]])
        return np.array(cells[::-1])


@kernel
def _search(
    graph: _Graph, front: _Front, source: int, targets: Cells, rates: Floats, lengths: Floats
) -> bool:
    """Fill in the length to each target. Return False if a bucket is too small."""
    _check_tables(graph, front)
    require(0 <= source < len(graph.weights), "the source is not a cell")
    require(all_within(targets, 0, len(graph.weights)), "a target is not a cell")
    require(len(lengths) == len(targets), "each target needs room for its length")
    require(len(rates) == 0 or len(rates) == len(graph.weights), "each cell needs a rate")
    if not _spread(graph, front, source, targets):
        return False
    for index in range(len(targets)):
        lengths[index] = _length_back(graph, front, rates, targets[index])
    return True


@inlined
def _check_tables(graph: _Graph, front: _Front) -> None:
    require(
        len(graph.weights) == len(graph.open_moves) == len(front.costs) == len(front.last_moves),
        "the search needs an entry for each cell",
    )
    require(
        len(graph.offsets) == len(graph.factors) == len(graph.move_lengths) == _MOVE_COUNT,
        "the search needs an entry for each move",
    )
    require(all_within(graph.factors, 1, _UNREACHED), "each move must cost something")
    require(
        len(front.buckets) == len(front.sizes) == _RING and front.buckets.shape[1] > 0,
        "the search needs a full ring of buckets",
    )


@inlined
def _spread(graph: _Graph, front: _Front, source: int, targets: Cells) -> bool:
    """Settle cells until every target is settled, or a bucket might overflow."""
    costs, buckets, sizes = front.costs, front.buckets, front.sizes
    costs[:] = _UNREACHED
    sizes[:] = 0
    costs[source], buckets[0, 0], sizes[0] = 0, source, 1
    margin = _largest(graph.offsets)  # The lattice's border: a move from there could leave it.
    level = settled = 0
    while _largest(sizes) > 0 and settled < len(targets):
        slot = level % _RING
        if _largest(sizes) + _MOVE_COUNT * sizes[slot] > buckets.shape[1]:
            return False
        for index in range(sizes[slot]):
            cell = int(buckets[slot, index])
            is_current = _level_of(front, cell) == level  # Or it was since reached for less.
            if is_current and margin <= cell < len(costs) - margin:
                _relax(graph, front, cell)
        sizes[slot] = 0
        level += 1
        while settled < len(targets) and _level_of(front, targets[settled]) <= level:
            settled += 1
    return True


@inlined
def _relax(graph: _Graph, front: _Front, cell: int) -> None:
    weights, offsets, factors = graph.weights, graph.offsets, graph.factors
    costs, last_moves, buckets, sizes = front.costs, front.last_moves, front.buckets, front.sizes
    cost, weight, moves = int(costs[cell]), int(weights[cell]), int(graph.open_moves[cell])
    for move in range(_MOVE_COUNT):
        neighbour = cell + offsets[move]
        offered = cost + (weight + int(weights[neighbour])) * factors[move]
        known = int(costs[neighbour])
        if offered < known and moves >> move & 1:
            costs[neighbour], last_moves[neighbour] = offered, move
            if offered >> _BUCKET_SHIFT != known >> _BUCKET_SHIFT:
                slot = (offered >> _BUCKET_SHIFT) & (_RING - 1)
                buckets[slot, sizes[slot]] = neighbour
                sizes[slot] += 1


@inlined
def _level_of(front: _Front, cell: int) -> int:
    return int(front.costs[cell]) >> _BUCKET_SHIFT


@inlined
def _largest(values: Ints) -> int:
    """Return the largest magnitude."""
    largest = 0
    for value in values:
        largest = max(largest, abs(value))
    return largest


@inlined
def _length_back(graph: _Graph, front: _Front, rates: Floats, cell: int) -> float:
    if front.costs[cell] == _UNREACHED:
        return np.inf
    length = 0.0
    while front.costs[cell] > 0:
        length += graph.move_lengths[front.last_moves[cell]] * (rates[cell] if len(rates) else 1.0)
        cell -= graph.offsets[front.last_moves[cell]]
    return length
