"""Nav2's costmap filters: keep-out masks and speed masks."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tpg_ros.errors import InputError
from tpg_ros.maps.costmap import LETHAL, Costmap
from tpg_ros.maps.grid import OCCUPIED, UNKNOWN, Grid, OccupancyMap

Floats = NDArray[np.float64]


def laid_over(mask: OccupancyMap, grid: Grid) -> NDArray[np.int8]:
    """The mask's value at the centre of each of the grid's cells. It may be any size."""
    if mask.lines_up_with(grid):
        return mask.cells

    def indices(axis: int, count: int, limit: int) -> NDArray[np.int64]:
        centres = grid.origin[axis] + (np.arange(count) + 0.5) * grid.resolution
        found = np.floor((centres - mask.origin[axis]) / mask.resolution).astype(np.int64)
        return np.where((found >= 0) & (found < limit), found, limit)

    padded = np.pad(mask.cells, ((0, 1), (0, 1)), constant_values=UNKNOWN)
    return padded[np.ix_(indices(1, grid.height, mask.height), indices(0, grid.width, mask.width))]


def kept_out(costmap: Costmap, mask: OccupancyMap, unknown: NDArray[np.bool_]) -> Costmap:
    """As in Nav2, a mask is not inflated, and it has the last word on the `unknown` cells."""
    values = laid_over(mask, costmap)
    table = np.rint(np.arange(256) * LETHAL / OCCUPIED).clip(0, LETHAL).astype(np.uint8)
    costs = table[values.view(np.uint8)]
    takes = (values != UNKNOWN) & ((costs > costmap.cells) | unknown)
    return Costmap(np.where(takes, costs, costmap.cells), costmap.resolution, costmap.origin)


@dataclass(frozen=True)
class SpeedMask:
    """A cell's limit is `base + multiplier * value`. The defaults are nav2_bringup's."""

    file: Path
    base: float = 100.0
    multiplier: float = -1.0
    is_percent: bool = True  # Of the robot's speed. Otherwise it is m/s.

    def __post_init__(self) -> None:
        if not math.isfinite(self.base + self.multiplier):
            raise InputError("a speed mask's base and multiplier must be finite")

    def speeds(self, speed: float) -> Floats:
        """For each value of a cell, as a byte, what is left of this speed there."""
        limits = self.base + self.multiplier * np.arange(256.0)
        limits = limits * speed / 100 if self.is_percent else limits
        is_limit = (limits > 0) & (limits < speed)  # To Nav2 a limit of 0 is none.
        is_limit[0] = is_limit[OCCUPIED + 1 :] = False
        return np.where(is_limit, limits, speed)

    def slows(self, values: NDArray[np.integer], speed: float) -> NDArray[np.bool_]:
        return np.asarray((self.speeds(speed) < speed)[values.astype(np.uint8)])


@dataclass(frozen=True, eq=False)
class SpeedZones:
    grid: OccupancyMap
    mask: SpeedMask

    def lost(self, values: NDArray[np.integer], speed: float) -> Floats:
        """The seconds that a metre takes beyond `1 / speed`, at these values of the mask."""
        table = 1 / self.mask.speeds(speed) - 1 / speed
        return np.asarray(table[values.astype(np.uint8)])

    def delay_along(self, path: Floats, speed: float) -> float:
        pieces = Pieces(path[:-1], path[1:], self.grid.resolution)
        values = self.grid.values_at(pieces.points, outside=UNKNOWN)
        return float(self.lost(values, speed) @ pieces.metres)


class Pieces:
    """Straight lines, cut into pieces of at most `step`. `line` says which each is part of."""

    def __init__(self, starts: Floats, ends: Floats, step: float) -> None:
        lengths = np.hypot(*(ends - starts).T)
        # A line that leaves any map far behind need not be looked at closely.
        counts = np.ceil(lengths / step).clip(1, 20_000).astype(np.int64)
        self.line = np.repeat(np.arange(len(counts)), counts)
        within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        shares = ((within + 0.5) / counts[self.line])[:, None]
        self.points = starts[self.line] + shares * (ends - starts)[self.line]
        self.metres = (lengths / counts)[self.line]
        self._count = len(counts)

    def sums(self, values: NDArray[np.generic]) -> Floats:
        return np.bincount(self.line, np.asarray(values, float), self._count).astype(float)
