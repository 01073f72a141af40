"""A costmap as a graph: each cell has 16 neighbours, weighted as NavFn weights them."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from tpg_ros.maps.costmap import INSCRIBED, NO_INFORMATION, Costmap

# Row and column steps. With knight's moves a path is within 2.8% of the straight line.
MOVES = np.array(
    [(row, column) for row in range(-2, 3) for column in range(-2, 3) if np.gcd(row, column) == 1]
)
MOVE_LENGTHS = np.hypot(MOVES[:, 0], MOVES[:, 1])
# A move costs its two cells' weights times this. The scale puts the cheapest at just over 2**13.
MOVE_FACTORS = np.rint(82 * MOVE_LENGTHS).astype(np.int64)

_BORDER = 2  # Of blocked cells, so that no move needs a bounds check.
_NEUTRAL_WEIGHT, _COST_FACTOR, _UNKNOWN_WEIGHT = 50, 0.8, 253


class Lattice:
    """Flat arrays by cell number: a weight (0 where blocked), and a bit for each open move."""

    def __init__(self, costmap: Costmap) -> None:
        table = np.zeros(256, dtype=np.uint8)
        table[:INSCRIBED] = _NEUTRAL_WEIGHT + _COST_FACTOR * np.arange(INSCRIBED)
        table[NO_INFORMATION] = _UNKNOWN_WEIGHT
        weights = np.pad(table[costmap.cells], _BORDER)
        self.costmap = costmap
        self.width = int(weights.shape[1])
        self.weights = weights.ravel()
        self.offsets = (MOVES[:, 0] * self.width + MOVES[:, 1]).astype(np.int64)
        self.open_moves = self._open_moves()

    def _open_moves(self) -> NDArray[np.uint16]:
        passable = self.weights > 0
        bits = np.zeros(len(passable), dtype=np.uint16)
        for move, (row, column) in enumerate(MOVES):
            # The cells under the middle of the move count too, or it would hop a thin keep-out.
            half_rows, half_columns = (
                (row // 2, row - row // 2),
                (column // 2, column - column // 2),
            )
            crossed = {r * self.width + c for r in half_rows for c in half_columns}
            is_open = passable.copy()
            for offset in (crossed | {self.offsets[move]}) - {0}:
                is_open &= np.roll(passable, -offset)
            bits |= is_open.astype(np.uint16) << np.uint16(move)
        return bits

    def by_cell(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """A value for each cell of the costmap, as a flat array like `weights`."""
        return np.pad(values, _BORDER).ravel()

    def nearest_open_cell(self, x: float, y: float, tolerance: float) -> int | None:
        """The number of the nearest cell that the robot can stand on, within `tolerance`."""
        cell = self.costmap.cell_at(x, y)
        if cell is None:
            return None
        number = (cell[0] + _BORDER) * self.width + cell[1] + _BORDER
        if self.weights[number]:
            return number
        reach = int(tolerance / self.costmap.resolution) + 1
        low_row, low_column = (max(0, index + _BORDER - reach) for index in cell)
        window = self.weights.reshape(-1, self.width)[low_row:, low_column:]
        rows, columns = np.nonzero(window[: 2 * reach + 1, : 2 * reach + 1])
        numbers = (rows + low_row) * self.width + columns + low_column
        distances = np.hypot(*(self.centres(numbers) - (x, y)).T)
        return int(numbers[distances.argmin()]) if (distances <= tolerance).any() else None

    def centres(self, numbers: NDArray[np.int64]) -> NDArray[np.float64]:
        rows, columns = np.divmod(numbers, self.width)
        return self.costmap.centres(rows - _BORDER, columns - _BORDER)
