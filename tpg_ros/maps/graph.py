"""A route graph: nodes, and straight one-way lanes between them."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

MAX_NODES = 200_000
MAX_LANES = 1_000_000


@dataclass(frozen=True, eq=False)
class RouteGraph:
    """Each array after `lanes` has an entry for each lane."""

    points: NDArray[np.float64]  # A row of x, y for each node.
    lanes: NDArray[np.int64]  # A row of two nodes for each.
    shares: NDArray[np.float64]  # Of the robot's speed that it may use.
    limits: NDArray[np.float64]  # In m/s; infinity for none.
    costs: NDArray[np.float64]  # What choosing it counts as, in metres; NaN: go by its time.
    names: dict[str, int] = field(default_factory=dict)  # Of the nodes that have one.

    @property
    def ends(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return self.points[self.lanes[:, 0]], self.points[self.lanes[:, 1]]

    @property
    def lengths(self) -> NDArray[np.float64]:
        starts, ends = self.ends
        return np.asarray(np.hypot(*(ends - starts).T))

    def delays(self, speed: float) -> NDArray[np.float64]:
        """The seconds that each lane takes beyond its length over `speed`."""
        return np.asarray(
            self.lengths * (1 / np.minimum(self.shares * speed, self.limits) - 1 / speed)
        )
