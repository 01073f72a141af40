"""The latest grid on a map or costmap topic."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node

from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted
from tpg_ros.maps import OccupancyMap
from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.messages.geometry import frame_of, yaw_from_ros

try:
    from map_msgs.msg import OccupancyGridUpdate
except ImportError:
    OccupancyGridUpdate = None


def grid_from_ros(message: OccupancyGrid) -> OccupancyMap:
    info = message.info
    corner = info.origin.position
    # The resolution travels in single precision.
    return OccupancyMap(
        _cells(message, info), float(f"{info.resolution:.7g}"), (corner.x, corner.y)
    )


def _cells(message: Any, size: Any) -> Any:
    if len(message.data) != size.width * size.height:
        raise InputError(f"it has {len(message.data)} cells, not {size.width} x {size.height}")
    return np.asarray(message.data, dtype=np.int8).reshape(size.height, size.width)


class GridTopic:
    """`grid` stays the same object for as long as the cells stay the same."""

    def __init__(self, node: Node, topic: str, frame: str, *, is_costmap: bool = False) -> None:
        self.grid: OccupancyMap | None = None
        self.has_spoken = False  # Even if only with a grid that is ignored.
        self.name: str = node.resolve_topic_name(topic)
        self._frame = frame
        self._is_costmap = is_costmap
        self._logger = node.get_logger()
        node.create_subscription(OccupancyGrid, topic, self._on_grid, LATCHED)
        if OccupancyGridUpdate is not None:
            node.create_subscription(OccupancyGridUpdate, f"{topic}_updates", self._on_patch, 10)

    def _on_grid(self, message: OccupancyGrid) -> None:
        self.has_spoken = True
        try:
            if frame_of(message) not in ("", self._frame):
                raise InputError(f"its frame is {quoted(frame_of(message))}, not {self._frame}")
            yaw = yaw_from_ros(message.info.origin.orientation) or 0.0
            self._keep(grid_from_ros(message))
        except InputError as error:
            self._logger.warning(f"ignoring {self.name}: {error}", throttle_duration_sec=30)
            return
        if not math.isclose(yaw, 0, abs_tol=1e-6):
            self._logger.warning(f"{self.name} is rotated; like Nav2, we ignore that", once=True)

    def _on_patch(self, patch: Any) -> None:
        if self.grid is None:
            return
        cells = self.grid.cells.copy()
        window = cells[patch.y : patch.y + patch.height, patch.x : patch.x + patch.width]
        if window.size == len(patch.data) == patch.width * patch.height:
            window[:] = _cells(patch, patch)
            self._keep(dataclasses.replace(self.grid, cells=cells))

    def _keep(self, grid: OccupancyMap) -> None:
        old = self.grid
        if old is not None and grid.lines_up_with(old):
            unchanged = not len(grid.changes_since(old)) if self._is_costmap else grid.same_as(old)
            if unchanged:
                return
        self.grid = grid
