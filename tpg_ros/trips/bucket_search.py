"""Dijkstra's search over a lattice with Dial's buckets, compiled.

No move is cheaper than a bucket is wide. So the cells of one bucket cannot improve each other,
and need no ordering.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from tpg_ros.compiled import inlined, kernel
from tpg_ros.trips.lattice import MOVE_FACTORS, MOVE_LENGTHS, Lattice

Cells = NDArray[np.int64]

_BUCKET_SHIFT = 13
_RING = 16  # Buckets in use at once: the dearest move spans 12.
_MOVE_COUNT = 16
_UNREACHED = 2**31 - 1


class BucketSearch:
    """One thread's working memory for searches on a lattice."""

    def __init__(self, lattice: Lattice) -> None:
        self._lattice = lattice
        self._costs = np.empty(len(lattice.weights), dtype=np.int32)
        self._last_moves = np.empty(len(lattice.weights), dtype=np.uint8)
        self._buckets = np.empty((_RING, 4096), dtype=np.uint32)

    def lengths(self, source: int, targets: Cells) -> NDArray[np.float64]:
        """The length, in cells, of the cheapest path to each target; inf where there is none."""
        lattice = self._lattice
        graph = (lattice.weights, lattice.open_moves, lattice.offsets, MOVE_FACTORS)
        while not _spread(*graph, source, targets, self._costs, self._last_moves, self._buckets):
            self._buckets = np.empty((_RING, 4 * self._buckets.shape[1]), dtype=np.uint32)
        return _measure(self._costs, self._last_moves, lattice.offsets, MOVE_LENGTHS, targets)

    def path(self, source: int, target: int) -> Cells:
        """The cells of the cheapest path; none where there is none."""
        if np.isinf(self.lengths(source, np.array([target]))[0]):
            return np.empty(0, dtype=np.int64)
        cells = [target]
        while cells[-1] != source:
            cells.append(cells[-1] - self._lattice.offsets[self._last_moves[cells[-1]]])
        return np.array(cells[::-1])


@kernel
def _spread(
    weights: NDArray[np.uint8],
    open_moves: NDArray[np.uint16],
    offsets: Cells,
    factors: Cells,
    source: int,
    targets: Cells,
    costs: NDArray[np.int32],
    last_moves: NDArray[np.uint8],
    buckets: NDArray[np.uint32],
) -> bool:
    """Settle cells until every target is settled. Return False if a bucket is too small."""
    costs[:] = _UNREACHED
    sizes = np.zeros(_RING, dtype=np.int64)
    costs[source], buckets[0, 0], sizes[0] = 0, source, 1
    level = settled_targets = 0
    while sizes.any() and settled_targets < len(targets):
        slot = level % _RING
        if sizes.max() + _MOVE_COUNT * sizes[slot] > buckets.shape[1]:
            return False
        for index in range(sizes[slot]):
            cell = buckets[slot, index]
            if costs[cell] >> _BUCKET_SHIFT == level:  # Otherwise it was since reached for less.
                _relax(
                    weights, open_moves, offsets, factors, cell, costs, last_moves, buckets, sizes
                )
        sizes[slot] = 0
        level += 1
        while (
            settled_targets < len(targets)
            and costs[targets[settled_targets]] >> _BUCKET_SHIFT <= level
        ):
            settled_targets += 1
    return True


@inlined
def _relax(
    weights: NDArray[np.uint8],
    open_moves: NDArray[np.uint16],
    offsets: Cells,
    factors: Cells,
    cell: int,
    costs: NDArray[np.int32],
    last_moves: NDArray[np.uint8],
    buckets: NDArray[np.uint32],
    sizes: Cells,
) -> None:
    cost, weight, moves = np.int64(costs[cell]), np.int64(weights[cell]), open_moves[cell]
    for move in range(_MOVE_COUNT):
        # Unsigned indices spare Numba its test for negative ones.
        neighbour = np.uint32(cell + offsets[move])
        offered = cost + (weight + np.int64(weights[neighbour])) * factors[move]
        known = costs[neighbour]
        if offered < known and moves >> move & 1:
            costs[neighbour], last_moves[neighbour] = offered, move
            if offered >> _BUCKET_SHIFT != known >> _BUCKET_SHIFT:
                slot = (offered >> _BUCKET_SHIFT) & (_RING - 1)
                buckets[slot, sizes[slot]] = neighbour
                sizes[slot] += 1


@kernel
def _measure(
    costs: NDArray[np.int32],
    last_moves: NDArray[np.uint8],
    offsets: Cells,
    move_lengths: NDArray[np.float64],
    targets: Cells,
) -> NDArray[np.float64]:
    lengths = np.zeros(len(targets))
    for index, cell in enumerate(targets):
        if costs[cell] == _UNREACHED:
            lengths[index] = np.inf
            continue
        while costs[cell] > 0:
            lengths[index] += move_lengths[last_moves[cell]]
            cell -= offsets[last_moves[cell]]
    return lengths
