"""Remember a planner's answers across requests."""

from __future__ import annotations

import threading
import time
from collections import OrderedDict
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from tpg_ros.maps.grid import Grid
from tpg_ros.trips.source import Leg, Trip

_BLOCK_SIDE = 0.5  # Metres. Changed cells are gathered into blocks, to keep the comparison cheap.
_MAX_BLOCKS = 2000


class TripCache:
    """Trips by planner and both poses. The least recently used goes first. Thread-safe.

    Ages are in seconds. Failures age fast, since doors open.
    """

    def __init__(
        self,
        *,
        max_size: int = 20_000,
        max_age: float = 600.0,
        max_failure_age: float = 10.0,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.max_size = max_size
        self.max_age = max_age
        self.max_failure_age = max_failure_age
        self._clock = clock
        self._entries: OrderedDict[tuple[str, Leg], tuple[Trip, float]] = OrderedDict()
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._entries)

    def put(self, planner: str, leg: Leg, trip: Trip) -> None:
        with self._lock:
            self._entries[planner, leg] = (trip, self._clock())
            self._entries.move_to_end((planner, leg))
            while len(self._entries) > self.max_size:
                self._entries.popitem(last=False)

    def among(self, planner: str, is_wanted: Callable[[Leg], bool]) -> dict[Leg, Trip]:
        """Return the planner's fresh trips on wanted legs, and count them as used."""
        now = self._clock()
        found = {}
        with self._lock:
            for key, (trip, stored) in list(self._entries.items()):
                if now - stored >= (self.max_age if trip.found else self.max_failure_age):
                    del self._entries[key]
                elif key[0] == planner and is_wanted(key[1]):
                    found[key[1]] = trip
                    self._entries.move_to_end(key)
        return found

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def forget_changes(self, old: Grid, new: Grid) -> None:
        """Drop the trips that a change between two costmaps could lengthen, shorten or open."""
        changes = _changed_blocks(old, new) if old.lines_up_with(new) else None
        if changes is None or len(changes) > _MAX_BLOCKS:
            self.clear()
        elif len(changes):
            margin = 2 * max(_BLOCK_SIDE, new.resolution)
            with self._lock:
                for key, (trip, _) in list(self._entries.items()):
                    # No path of this length or less leaves the ellipse around the leg's ends.
                    by_way_of = sum(np.hypot(*(changes - end[:2]).T) for end in key[1])
                    if np.min(by_way_of) <= trip.length + margin:
                        del self._entries[key]


def _changed_blocks(old: Grid, new: Grid) -> NDArray[np.float64]:
    side = max(1, int(_BLOCK_SIDE / new.resolution))
    rows, columns = np.divmod(new.changes_since(old), new.width)
    block_rows, block_columns = np.divmod(
        np.unique(rows // side * new.width + columns // side), new.width
    )
    return new.centres(block_rows * side + side // 2, block_columns * side + side // 2)
