"""A grid of square cells in the map frame."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tpg_ros.errors import InputError

MAX_CELLS = 40_000_000  # 300 m by 300 m at 5 cm.
FREE, OCCUPIED, UNKNOWN = 0, 100, -1


def check_cell_count(width: int, height: int) -> None:
    if not 0 < width * height <= MAX_CELLS:
        raise InputError(f"the map has {width} x {height} cells; the limit is 1 to {MAX_CELLS:,}")


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells by row and column, row 0 at the bottom. As in Nav2's costmap, it is never rotated."""

    cells: NDArray[Any]
    resolution: float
    origin: tuple[float, float] = (0.0, 0.0)  # The lower left corner.

    def __post_init__(self) -> None:
        check_cell_count(self.width, self.height)
        if not 1e-4 <= self.resolution <= 1e3:
            raise InputError(f"resolution must be 0.0001 to 1000 m, not {self.resolution:g}")
        if not all(abs(value) <= 1e8 for value in self.origin):
            raise InputError(f"the origin must be finite, not {self.origin}")

    @property
    def width(self) -> int:
        return int(self.cells.shape[1])

    @property
    def height(self) -> int:
        return int(self.cells.shape[0])

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """The left, right, bottom and top edges in metres."""
        x, y = self.origin
        return x, x + self.width * self.resolution, y, y + self.height * self.resolution

    def cell_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The row and column of a point, or None outside the grid."""
        row = math.floor((y - self.origin[1]) / self.resolution)
        column = math.floor((x - self.origin[0]) / self.resolution)
        return (row, column) if 0 <= row < self.height and 0 <= column < self.width else None

    def centres(self, rows: ArrayLike, columns: ArrayLike) -> NDArray[np.float64]:
        """The x and y of each cell's centre, one cell a row."""
        return (np.column_stack([columns, rows]) + 0.5) * self.resolution + self.origin

    def values_at(self, points: NDArray[np.float64], outside: int) -> NDArray[np.int64]:
        """The value under each point, or `outside`."""
        columns, rows = np.floor((points - self.origin) / self.resolution).astype(np.int64).T
        inside = (rows >= 0) & (rows < self.height) & (columns >= 0) & (columns < self.width)
        values = np.full(len(points), outside, dtype=np.int64)
        values[inside] = self.cells[rows[inside], columns[inside]]
        return values

    def lines_up_with(self, other: Grid) -> bool:
        mine = (self.cells.shape, self.resolution, self.origin)
        return mine == (other.cells.shape, other.resolution, other.origin)

    def changes_since(self, old: Grid) -> NDArray[np.int64]:
        """The flat indices of the cells that differ from a costmap that lines up with this one.

        Lone cells that became free do not count. NavFn frees the start cell of every query in the
        live costmap, so our own queries would otherwise look like a changing world.
        """
        changed = np.flatnonzero(self.cells != old.cells)
        steps = (-self.width, -1, 1, self.width)
        has_company = np.any([np.isin(changed + step, changed) for step in steps], axis=0)
        return changed[has_company | (self.cells.flat[changed] != FREE)]

    def same_as(self, other: Grid) -> bool:
        if self is other:
            return True
        return self.lines_up_with(other) and np.array_equal(self.cells, other.cells)


class OccupancyMap(Grid):
    """The cells of a `nav_msgs/OccupancyGrid`: 0 free, 100 occupied, -1 unknown."""

    @property
    def known_extent(self) -> tuple[float, float, float, float]:
        """Like `extent`, with a margin. SLAM maps are often mostly unknown."""
        rows, columns = (np.flatnonzero((self.cells != UNKNOWN).any(axis=a)) for a in (1, 0))
        if not len(rows):
            return self.extent
        (left, bottom), (right, top) = self.centres(rows[[0, -1]], columns[[0, -1]]).tolist()
        margin = 0.02 * max(right - left, top - bottom) + self.resolution
        return left - margin, right + margin, bottom - margin, top + margin

    def counts(self) -> dict[str, int]:
        values = {"free": FREE, "occupied": OCCUPIED, "unknown": UNKNOWN}
        counts = {name: int(np.count_nonzero(self.cells == v)) for name, v in values.items()}
        return counts | {"other": self.cells.size - sum(counts.values())}
