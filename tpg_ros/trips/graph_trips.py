"""Trips along the lanes of a route graph, chosen as Nav2's route server chooses them."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tpg_ros.maps.costmap import LETHAL
from tpg_ros.maps.graph import RouteGraph
from tpg_ros.maps.grid import UNKNOWN
from tpg_ros.maps.masks import Pieces
from tpg_ros.mission import Pose
from tpg_ros.trips.map_trips import MapTrips
from tpg_ros.trips.monitor import Monitor
from tpg_ros.trips.ramps import Ramps, crosses
from tpg_ros.trips.source import Blame, Leg, Points, Trip
from tpg_ros.trips.tracing import BEFORE_LAST, SECOND, TRACED, trace

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# Nav2 drops a first lane that the start already lies along, and a last that passes the goal.
_AT_FIRST_NODE, _AT_LAST_NODE, _NEAR_A_LANE = 0.10, 0.15, 8.0  # Metres.
_SOURCES_A_BATCH = 100


class _Routes(NamedTuple):
    """By start and goal. The route runs from node `first` to node `last`."""

    first: Ints
    last: Ints
    amount: Floats  # Summed over its lanes; infinity where there is no route.


class GraphTrips:
    """A trip source. With `ground`, stretches avoid obstacles, and lanes through one are closed."""

    def __init__(
        self, graph: RouteGraph, ground: MapTrips | None = None, speed: float = 1.0
    ) -> None:
        from scipy.sparse import csr_matrix  # Slow to load.

        self.graph, self.ground = graph, ground
        self.closed = np.zeros(len(graph.lanes), dtype=bool)
        if ground:
            self.closed = crosses(ground, *graph.ends, (LETHAL,))
        self._lengths, slow = graph.lengths, graph.delays(speed)
        costs = np.where(np.isnan(graph.costs), self._lengths + speed * slow, graph.costs)
        # The open lanes in the order of a sparse matrix, with only the cheapest of any twins.
        order = np.lexsort((costs, graph.lanes[:, 1], graph.lanes[:, 0]))
        order = order[~self.closed[order] & (graph.lanes[order, 0] != graph.lanes[order, 1])]
        self._order = order[np.diff(graph.lanes[order], axis=0, prepend=-1).any(axis=1)]
        starts, self._ends = graph.lanes[self._order].T.copy()
        count = len(graph.points)
        self._begin = np.searchsorted(starts, np.arange(count + 1))
        weights = np.maximum(costs[self._order], 1e-9)  # To SciPy, 0 is no lane.
        self._matrix = csr_matrix((weights, self._ends, self._begin), shape=(count, count))
        self._ramps = Ramps(graph.points, np.unique(graph.lanes[self._order]), ground)
        has_slow_lanes = (graph.shares < 1).any() or (graph.limits < math.inf).any()
        self.has_limits = bool(has_slow_lanes or (ground and ground.has_limits))
        self._lane_delays = functools.lru_cache(maxsize=8)(self._delays_by_lane)

    def lengths(self, poses: Sequence[Pose], monitor: Monitor | None = None) -> Floats:
        points, nodes = self._snapped(poses)
        routes = self._routes(points, nodes, self._lengths, monitor or Monitor())
        stretches = self._stretches(poses, nodes, routes, lambda trip: trip.length)
        return np.where((points[:, None] == points).all(axis=2), 0.0, routes.amount + stretches)

    def delays(self, poses: Sequence[Pose], speed: float) -> Floats:
        points, nodes = self._snapped(poses)
        routes = self._routes(points, nodes, self._lane_delays(speed), Monitor())
        delays = routes.amount
        if (ground := self.ground) and ground.has_limits:
            delays += self._stretches(poses, nodes, routes, lambda t: ground.delay_of(t, speed))
        return np.where(np.isinf(delays) | (points[:, None] == points).all(axis=2), 0.0, delays)

    def trips(self, legs: Sequence[Leg]) -> list[Trip]:
        return [self._trip(*leg) for leg in legs]

    def trip_through(self, start: Pose, nodes: Points, goal: Pose) -> Trip:
        """With the stretches to the first node and from the last."""
        first, last = self._ramps.stretch(start, nodes[0]), self._ramps.stretch(goal, nodes[-1])
        if not (first.found and last.found):
            return Trip.failed(first.failure or last.failure)
        lanes = float(np.hypot(*np.diff(nodes, axis=0).T).sum())
        path = np.vstack([first.path[:-1], nodes, last.path[-2::-1]])
        return Trip(first.length + lanes + last.length, path, nodes=nodes)

    def delay_of(self, trip: Trip, speed: float) -> float:
        """The trip may be the route server's, whose coordinates are less exact."""
        gaps = [np.abs(self.graph.points - node).sum(axis=1) for node in trip.nodes]
        nodes = [int(gap.argmin()) for gap in gaps]
        lanes = [lane for pair in itertools.pairwise(nodes) if (lane := self._lane(*pair)) >= 0]
        delay = float(self._lane_delays(speed)[lanes].sum())
        if self.ground and self.ground.zones and len(nodes):
            ends = ((trip.path[0], trip.nodes[0]), (trip.path[-1], trip.nodes[-1]))
            stretches = (self._ramps.stretch(Pose(*end.tolist()), node) for end, node in ends)
            delay += sum(self.ground.delay_of(stretch, speed) for stretch in stretches)
        return delay

    def _trip(self, start: Pose, goal: Pose) -> Trip:
        if start[:2] == goal[:2]:
            return Trip(0.0)
        points, (source, target) = self._snapped([start, goal])
        if min(source, target) < 0:
            pose, blame = (start, Blame.START) if source < 0 else (goal, Blame.GOAL)
            return Trip.failed(self._ramps.why_none(pose), blame)
        (parents,), nodes = self._parents(np.array([source])), [int(target)]
        while parents[nodes[-1]] >= 0:
            nodes.append(int(parents[nodes[-1]]))
        if nodes[-1] != source:
            closed = f", and {self.closed.sum()} are closed by obstacles" * bool(self.closed.any())
            return Trip.failed(f"no lanes lead there; they are one-way{closed}")
        route = self.graph.points[nodes[::-1]]
        if (
            len(route) > 1
            and self._lies_along(points[:1], route[:1], route[1:2], _AT_FIRST_NODE)[0]
        ):
            route = route[1:]
        if (
            len(route) > 1
            and self._lies_along(points[1:], route[-1:], route[-2:-1], _AT_LAST_NODE)[0]
        ):
            route = route[:-1]
        return self.trip_through(start, route, goal)

    def _snapped(self, poses: Sequence[Pose]) -> tuple[Points, Ints]:
        """A pose that has no way to the graph has the node -1."""
        nodes = [-1 if (node := self._ramps.node_of(pose)) is None else node for pose in poses]
        return np.array([pose[:2] for pose in poses], float).reshape(-1, 2), np.array(
            nodes, np.int64
        )

    def _parents(self, sources: Ints) -> NDArray[np.int32]:
        from scipy.sparse.csgraph import dijkstra

        return np.asarray(dijkstra(self._matrix, indices=sources, return_predecessors=True)[1])

    def _routes(self, points: Points, nodes: Ints, by_lane: Floats, monitor: Monitor) -> _Routes:
        used, ranks = np.unique(nodes.clip(0), return_inverse=True)
        found, amounts = np.empty((len(used), len(used), TRACED)), by_lane[self._order]
        for low in range(0, len(used), _SOURCES_A_BATCH):
            monitor.check()
            monitor.report("estimating", low, len(used))
            batch = slice(low, low + _SOURCES_A_BATCH)
            trace(
                self._parents(used[batch]),
                used[batch],
                used,
                self._begin,
                self._ends,
                amounts,
                found[batch],
            )
        total, first_lane, last_lane, *_ = np.moveaxis(found := found[np.ix_(ranks, ranks)], 2, 0)
        second, before_last = (found[..., at].astype(np.int64) for at in (SECOND, BEFORE_LAST))
        first, last = np.broadcast_arrays(nodes[:, None], nodes)
        skips_first = self._skips(points, nodes, second, _AT_FIRST_NODE)
        skips_last = self._skips(points, nodes, before_last.T, _AT_LAST_NODE).T
        skips_last &= ~(skips_first & (second == last))
        total = total - skips_first * first_lane - skips_last * last_lane
        return _Routes(
            np.where(skips_first, second, first),
            np.where(skips_last, before_last, last),
            np.where(np.minimum(first, last) < 0, math.inf, np.maximum(total, 0.0)),
        )

    def _skips(
        self, points: Points, nodes: Ints, neighbours: Ints, least: float
    ) -> NDArray[np.bool_]:
        """For each entry of a row, whether that row's point lies along the lane to that node."""
        count = len(self.graph.points) + 1
        keys, ranks = np.unique(
            np.arange(len(nodes))[:, None] * count + neighbours + 1, return_inverse=True
        )
        rows, others = keys // count, keys % count - 1
        ends = self.graph.points[nodes[rows]], self.graph.points[others]
        skips = self._lies_along(points[rows], *ends, least) & (others >= 0)
        return np.asarray(skips[ranks].reshape(neighbours.shape))

    def _lies_along(
        self, points: Points, ends: Points, others: Points, least: float
    ) -> NDArray[np.bool_]:
        lanes, offsets = others - ends, points - ends
        shares = (lanes * offsets).sum(axis=1) / np.maximum((lanes**2).sum(axis=1), 1e-12)
        aside = np.hypot(*(offsets - shares.clip(0, 1)[:, None] * lanes).T)
        lies = (shares > 1e-6) & (np.hypot(*offsets.T) > least) & (aside <= _NEAR_A_LANE)
        lies[lies] = self._ramps.are_in_sight(points[lies], others[lies])
        return np.asarray(lies)

    def _stretches(
        self, poses: Sequence[Pose], nodes: Ints, routes: _Routes, measure: Callable[[Trip], float]
    ) -> Floats:
        """What the first and the last stretch of each route come to."""
        total = np.zeros(routes.amount.shape)
        for index in np.flatnonzero(nodes >= 0).tolist():
            for ends, sums in (
                (routes.first[index], total[index]),
                (routes.last[:, index], total[:, index]),
            ):
                for node in set(ends.tolist()):
                    sums[ends == node] += measure(
                        self._ramps.stretch(poses[index], self.graph.points[node])
                    )
        return total

    def _lane(self, start: int, end: int) -> int:
        span = slice(self._begin[start], self._begin[start + 1])
        return int(next(iter(self._order[span][self._ends[span] == end]), -1))

    def _delays_by_lane(self, speed: float) -> Floats:
        """Where a lane has a limit and crosses a mask too, the lower speed holds."""
        delays = self.graph.delays(speed)
        if self.ground and (zones := self.ground.zones):
            pieces = Pieces(*self.graph.ends, zones.grid.resolution)
            lost = zones.lost(zones.grid.values_at(pieces.points, UNKNOWN), speed) * pieces.metres
            own = (delays / np.maximum(self._lengths, 1e-12))[pieces.line] * pieces.metres
            delays = pieces.sums(np.maximum(lost, own))
        return delays
