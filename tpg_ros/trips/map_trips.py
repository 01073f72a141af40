"""Trips around the obstacles of a costmap."""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from tpg_ros import compiled
from tpg_ros.maps.costmap import LETHAL, Costmap
from tpg_ros.maps.masks import SpeedZones, laid_over
from tpg_ros.mission import Pose
from tpg_ros.trips.bucket_search import BucketSearch
from tpg_ros.trips.distances import distances_between
from tpg_ros.trips.lattice import Lattice
from tpg_ros.trips.monitor import Monitor
from tpg_ros.trips.scipy_search import ScipySearch
from tpg_ros.trips.source import GOAL_TOLERANCE, Blame, Leg, Trip

Search = BucketSearch | ScipySearch
Job = TypeVar("Job")
Result = TypeVar("Result")


class MapTrips:
    """A trip source that measures the path that NavFn would take.

    A pose too near an obstacle is served from the nearest open cell within `tolerance` metres.
    """

    def __init__(
        self,
        costmap: Costmap,
        *,
        tolerance: float = GOAL_TOLERANCE,
        threads: int | None = None,
        zones: SpeedZones | None = None,
    ) -> None:
        self.costmap = costmap
        self.zones, self.has_limits = zones, zones is not None
        self._lattice = Lattice(costmap)
        self._tolerance = tolerance
        self._threads = compiled.core_count(threads) if compiled.AVAILABLE else 1
        # The last matrix, since the next request at a site names mostly the same places.
        self._known: tuple[list[int], NDArray[np.float64]] = ([], np.empty((0, 0)))

    def lengths(self, poses: Sequence[Pose], monitor: Monitor | None = None) -> NDArray[np.float64]:
        cells = [self._cell(pose) for pose in poses]
        usable = [index for index, cell in enumerate(cells) if cell is not None]
        numbers, between = self._between({c for c in cells if c is not None}, monitor or Monitor())
        rank = {number: index for index, number in enumerate(numbers)}
        ranks = [rank[cell] for cell in cells if cell is not None]
        points = np.array([poses[index][:2] for index in usable]).reshape(-1, 2)
        centres = self._lattice.centres(np.array(numbers, dtype=np.int64))[ranks]
        # A pose that was moved to an open cell pays for the move, to stay on the safe side.
        moved = np.hypot(*(points - centres).T)
        moved[moved < self.costmap.resolution] = 0.0
        block = between[np.ix_(ranks, ranks)] * self.costmap.resolution
        block += np.where(block > 0, moved[:, None] + moved, 0.0)
        np.maximum(block, distances_between(points), out=block)  # Cell centres can be nearer.
        lengths = np.full((len(poses), len(poses)), np.inf)
        lengths[np.ix_(usable, usable)] = block
        np.fill_diagonal(lengths, 0.0)
        return lengths

    def trips(self, legs: Sequence[Leg]) -> list[Trip]:
        return list(self._in_parallel(self._trip, legs))

    def delays(self, poses: Sequence[Pose], speed: float) -> NDArray[np.float64]:
        """As in Nav2, a speed mask does not change which way the robot takes."""
        assert self.zones is not None
        rates = self._lattice.by_cell(
            self.zones.lost(laid_over(self.zones.grid, self.costmap), speed)
        )
        cells = np.array([self._cell(pose) or 0 for pose in poses], dtype=np.int64)
        numbers, ranks = np.unique(cells, return_inverse=True)
        table = np.zeros((len(numbers), len(numbers)))

        def search_onwards(search: Search, index: int) -> NDArray[np.float64]:
            return search.lengths(int(numbers[index]), numbers[index + 1 :], rates)

        for index, row in enumerate(self._in_parallel(search_onwards, range(len(numbers) - 1))):
            table[index, index + 1 :] = table[index + 1 :, index] = np.where(row < np.inf, row, 0.0)
        return table[np.ix_(ranks, ranks)] * self.costmap.resolution

    def delay_of(self, trip: Trip, speed: float) -> float:
        return self.zones.delay_along(trip.path, speed) if self.zones else 0.0

    def why_blocked(self, pose: Pose) -> str:
        """Empty if the robot can stand there, or near enough."""
        return self._why_blocked(pose) if self._cell(pose) is None else ""

    def _trip(self, search: Search, leg: Leg) -> Trip:
        source, target = (self._cell(pose) for pose in leg)
        if source is None:
            return Trip.failed(self._why_blocked(leg[0]), Blame.START)
        if target is None:
            return Trip.failed(self._why_blocked(leg[1]), Blame.GOAL)
        cells = search.path(source, target)
        if not len(cells):
            return Trip.failed("the map has no passage wide enough for the robot")
        return Trip.along(np.vstack([leg[0][:2], self._lattice.centres(cells[1:-1]), leg[1][:2]]))

    def _between(self, wanted: set[int], monitor: Monitor) -> tuple[list[int], NDArray[np.float64]]:
        """Return the cells in some order, and the lengths between them, in cells."""
        known_numbers, known_lengths = self._known
        kept = [index for index, number in enumerate(known_numbers) if number in wanted]
        fresh = self._outermost_first(wanted.difference(known_numbers))
        numbers = fresh + [known_numbers[index] for index in kept]
        lengths = np.zeros((len(numbers), len(numbers)))
        lengths[len(fresh) :, len(fresh) :] = known_lengths[np.ix_(kept, kept)]
        targets = np.array(numbers, dtype=np.int64)

        def search_onwards(search: Search, index: int) -> NDArray[np.float64]:
            monitor.check()
            return search.lengths(numbers[index], targets[index + 1 :])

        # Paths are symmetric, so each search needs only the places after its own.
        searches = range(min(len(fresh), len(numbers) - 1))
        for index, row in enumerate(self._in_parallel(search_onwards, searches)):
            lengths[index, index + 1 :] = lengths[index + 1 :, index] = row
            monitor.report("estimating", index + 1, len(searches))
        self._known = (numbers, lengths)
        return self._known

    def _outermost_first(self, cells: set[int]) -> list[int]:
        """Order cells so that those left over lie ever closer together, and searches end early."""
        numbers = np.array(sorted(cells), dtype=np.int64)
        if not cells:
            return []
        points = self._lattice.centres(numbers)
        spread = np.hypot(*(points - points.mean(axis=0)).T)
        return [int(number) for number in numbers[np.argsort(-spread, kind="stable")]]

    def _in_parallel(
        self, work: Callable[[Search, Job], Result], jobs: Sequence[Job]
    ) -> Iterator[Result]:
        local = threading.local()

        def run(job: Job) -> Result:
            if not hasattr(local, "search"):
                local.search = BucketSearch(self._lattice) if compiled.AVAILABLE else self._fallback
            return work(local.search, job)

        with ThreadPoolExecutor(self._threads) as pool:
            yield from pool.map(run, jobs)

    @functools.cached_property
    def _fallback(self) -> ScipySearch:
        compiled.warn_if_uncompiled()
        return ScipySearch(self._lattice)

    def _cell(self, pose: Pose) -> int | None:
        if self._cost_at(pose) in (None, LETHAL):
            return None
        return self._lattice.nearest_open_cell(pose.x, pose.y, self._tolerance)

    def _cost_at(self, pose: Pose) -> int | None:
        cell = self.costmap.cell_at(pose.x, pose.y)
        return None if cell is None else int(self.costmap.cells[cell])

    def _why_blocked(self, pose: Pose) -> str:
        cost = self._cost_at(pose)
        if cost is None:
            left, right, bottom, top = self.costmap.extent
            return f"{pose} is outside the map (x {left:g} to {right:g}, y {bottom:g} to {top:g})"
        if cost == LETHAL:
            return f"{pose} is inside an obstacle or a forbidden area"
        return f"there is no room for the robot within {self._tolerance:g} m of {pose}"
