"""Costs as Nav2's static and inflation layers give them."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tpg_ros.errors import InputError
from tpg_ros.maps.grid import OCCUPIED, UNKNOWN, Grid, OccupancyMap

INSCRIBED, LETHAL, NO_INFORMATION = 253, 254, 255

_FOOTPRINT_PADDING = 0.01
_STRIP_ROWS = 1024  # The distance transform takes 30 bytes a cell, so large maps go by strips.


@dataclass(frozen=True, kw_only=True)
class Inflation:
    """Nav2's settings of the same names, with nav2_bringup's defaults."""

    robot_radius: float = 0.22
    inflation_radius: float = 0.7
    cost_scaling_factor: float = 3.0
    allow_unknown: bool = True

    def __post_init__(self) -> None:
        for name in ("robot_radius", "inflation_radius", "cost_scaling_factor"):
            if not 0 <= getattr(self, name) <= 100:
                raise InputError(f"{name} must be 0 to 100, not {getattr(self, name):g}")

    @property
    def inscribed_radius(self) -> float:
        """Nav2 makes a padded 16-sided footprint of the radius; this circle fits inside it."""
        return (self.robot_radius + _FOOTPRINT_PADDING) * math.cos(math.pi / 16)

    @staticmethod
    def radius_for(inscribed_radius: float) -> float:
        """The `robot_radius` that has this inscribed radius."""
        return round(max(0.0, inscribed_radius / math.cos(math.pi / 16) - _FOOTPRINT_PADDING), 9)


INFLATION_KEYS = tuple(setting.name for setting in dataclasses.fields(Inflation))


class Costmap(Grid):
    """Cells from 0 to 252, then 253 too near an obstacle, 254 an obstacle and 255 unknown."""

    @classmethod
    def from_published(cls, grid: OccupancyMap) -> Costmap:
        """Undo the squeeze into 0 to 100 with which Nav2 publishes a costmap."""
        costs = np.full(256, NO_INFORMATION, dtype=np.uint8)
        costs[0], costs[99], costs[100] = 0, INSCRIBED, LETHAL
        costs[1:99] = np.minimum(np.rint(1 + (np.arange(98) + 0.5) * 251 / 97), INSCRIBED - 1)
        return cls(costs[grid.cells.view(np.uint8)], grid.resolution, grid.origin)


def inflate(occupancy: OccupancyMap, inflation: Inflation | None = None) -> Costmap:
    """Build the costmap that Nav2 would. Unknown cells are lethal unless `allow_unknown`."""
    inflation = inflation or Inflation()
    radius = max(inflation.inflation_radius, inflation.inscribed_radius)
    reach = math.ceil(radius / occupancy.resolution - 1e-6)
    costs = np.empty(occupancy.cells.shape, dtype=np.uint8)
    for first in range(0, occupancy.height, _STRIP_ROWS):
        low = max(0, first - reach)
        obstacles = occupancy.cells[low : first + _STRIP_ROWS + reach] == OCCUPIED
        strip = _costs_around(obstacles, occupancy.resolution, reach, inflation)
        costs[first : first + _STRIP_ROWS] = strip[first - low :][:_STRIP_ROWS]
    unknown = (occupancy.cells == UNKNOWN) & (costs < INSCRIBED)
    costs[unknown] = NO_INFORMATION if inflation.allow_unknown else LETHAL
    return Costmap(costs, occupancy.resolution, occupancy.origin)


def _costs_around(
    obstacles: NDArray[np.bool_], resolution: float, reach: int, inflation: Inflation
) -> NDArray[np.uint8]:
    from scipy import ndimage  # Slow to load, and a mission with no map never needs it.

    costs = np.zeros(obstacles.shape, dtype=np.uint8)
    if obstacles.any():
        cells_away = ndimage.distance_transform_edt(~obstacles)
        near = cells_away <= reach
        clearance = cells_away[near] * resolution - inflation.inscribed_radius
        decayed = (INSCRIBED - 1) * np.exp(-inflation.cost_scaling_factor * clearance.clip(0))
        costs[near] = np.where(clearance <= 0, INSCRIBED, decayed)
        costs[obstacles] = LETHAL
    return costs
