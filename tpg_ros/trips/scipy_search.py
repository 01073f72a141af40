"""The same search by SciPy, for an install with no compiler: the kernel is too slow uncompiled."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from tpg_ros.trips.lattice import MOVE_FACTORS, Lattice

if TYPE_CHECKING:  # SciPy is slow to load, so it is imported only where it is used.
    from scipy.sparse import csr_matrix

Cells = NDArray[np.int64]


class ScipySearch:
    """Has the methods of `BucketSearch`. It holds every edge, so threads should share one."""

    def __init__(self, lattice: Lattice) -> None:
        self._width = lattice.width
        self.graph = _graph(lattice)

    def lengths(
        self, source: int, targets: Cells, rates: NDArray[np.float64] | None = None
    ) -> NDArray[np.float64]:
        parents = self._parents(source)
        lengths = np.where((parents[targets] >= 0) | (targets == source), 0.0, np.inf)
        cells = targets.copy()
        while (walking := parents[cells] >= 0).any():
            rows, columns = np.divmod([cells[walking], parents[cells[walking]]], self._width)
            steps = np.hypot(rows[0] - rows[1], columns[0] - columns[1])
            lengths[walking] += steps if rates is None else steps * rates[cells[walking]]
            cells[walking] = parents[cells[walking]]
        return lengths

    def path(self, source: int, target: int) -> Cells:
        parents = self._parents(source)
        cells = [target]
        while parents[cells[-1]] >= 0:
            cells.append(parents[cells[-1]])
        return np.array(cells[::-1] if cells[-1] == source else [], dtype=np.int64)

    def _parents(self, source: int) -> Cells:
        from scipy.sparse.csgraph import dijkstra

        return np.asarray(dijkstra(self.graph, indices=source, return_predecessors=True)[1])


def _graph(lattice: Lattice) -> csr_matrix:
    from scipy.sparse import csr_matrix

    count = len(lattice.weights)
    is_open = np.column_stack(
        [lattice.open_moves & (1 << move) > 0 for move in range(len(MOVE_FACTORS))]
    )
    row_starts = np.concatenate([[0], np.cumsum(is_open.sum(axis=1))])
    neighbours = np.empty(row_starts[-1], dtype=np.int32)
    costs = np.empty(row_starts[-1])
    filled = row_starts[:-1].copy()
    for move, factor in enumerate(MOVE_FACTORS):
        cells = np.flatnonzero(is_open[:, move])
        ends = cells + lattice.offsets[move]
        neighbours[filled[cells]] = ends
        costs[filled[cells]] = (lattice.weights[cells] * 1.0 + lattice.weights[ends]) * factor
        filled[cells] += 1
    return csr_matrix((costs, neighbours, row_starts), shape=(count, count))
