"""Plan on the configured cost source, and keep up with changes to the map."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable
from pathlib import Path

from rclpy.node import Node

from tpg_ros.errors import InputError, MapUnavailableError, PlannerInactiveError
from tpg_ros.files.text import stamp_of
from tpg_ros.maps import Costmap, OccupancyMap, load_map
from tpg_ros.mission import Mission, Site
from tpg_ros.planning import ConfirmingPlanner, Settings, Tour, plan_fleet, plan_tour
from tpg_ros.planning.plan import Plan, for_one_robot, plan_any
from tpg_ros.ros.clients.action_caller import ClientNode
from tpg_ros.ros.clients.nav2_planner import Nav2Planner
from tpg_ros.ros.clients.nav2_router import Nav2Router
from tpg_ros.ros.clients.planner_plugin import PlannerPlugin
from tpg_ros.ros.clock import running_clock
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.planner.drive_gate import DriveGate
from tpg_ros.ros.planner.grid_topic import GridTopic
from tpg_ros.ros.planner.readiness import Readiness
from tpg_ros.ros.planner.walls import newly_blocks, refuse_through_wall
from tpg_ros.trips import Monitor, TripCache, TripSource
from tpg_ros.trips.graph_trips import GraphTrips
from tpg_ros.trips.of_site import costmap_of, trips_over

_MOST_ATTEMPTS = 3
_LONG_AGO = 1e9  # Seconds. What is cached before a simulation begins is then old.
_LAST_CALL_SECONDS = 1.0  # With the time limit, what a request needs to save what it can.


class TripSources:
    """`plan` and `estimate` run on the worker thread."""

    def __init__(self, node: Node, parameters: Parameters) -> None:
        self._parameters = parameters
        self.map_topic = GridTopic(node, parameters.map_topic, parameters.map_frame)
        self.costmap_topic = GridTopic(
            node, parameters.costmap_topic, parameters.map_frame, is_costmap=True
        )
        self._client_node = client_node = ClientNode(node)
        self.gate = DriveGate(node, client_node, parameters)
        self.nav2 = Nav2Planner(
            client_node,
            parameters,
            wait_for_turn=self.gate.pass_through,
            is_in_use=lambda: self.gate.is_driving,
            check_path=lambda path: refuse_through_wall(path, self._walls, self.costmap_topic.grid),
        )
        self._readiness = Readiness(client_node, self.nav2, self.costmap_topic, parameters)
        self.cache = TripCache(clock=_ageing_clock(node))
        self._confirming = ConfirmingPlanner(self.nav2, self.cache)
        self._walls: OccupancyMap | None = None
        self._plugin_of: object = None
        self._last_trips: tuple[object, TripSource] | None = None
        # The server and the grids that the cached legs belong to.
        self._server: frozenset[bytes] = frozenset()
        self._map: OccupancyMap | None = None
        self._costmap: OccupancyMap | None = None

    def forget(self) -> None:
        self.cache.clear()
        _load_map.cache_clear()

    def estimate(self, mission: Mission, settings: Settings, monitor: Monitor) -> Plan:
        """The planner server is left alone."""
        trips = self.estimator(mission.site, settings.threads)
        if mission.robots:
            return plan_fleet(mission, trips, settings, monitor, paths=False)
        return plan_tour(mission, trips, settings, monitor)

    def plan_tour(self, mission: Mission, settings: Settings, monitor: Monitor) -> Tour:
        tour = self.plan(for_one_robot(mission), settings, monitor)
        assert isinstance(tour, Tour)
        return tour

    def plan(self, mission: Mission, settings: Settings, monitor: Monitor) -> Plan:
        source, site = self._parameters.cost_source, mission.site
        if source == "route":
            return self._with_router(mission, settings, monitor)
        if source == "straight" or (site.graph and source == "nav2"):
            return plan_any(mission, self.estimator(site, settings.threads), settings, monitor)
        plan = self._with_nav2 if source == "nav2" else self._on_map
        for attempt in range(_MOST_ATTEMPTS):
            if (tour := plan(mission, settings, monitor)) is None:
                continue
            # People walk through a costmap all day, so it gets one more try; the map gets all.
            changes = [(self._map, self.map_topic.grid)]
            if source == "nav2" and attempt == 0:
                changes.append((self._costmap, self.costmap_topic.grid))
            tours = [tour] if isinstance(tour, Tour) else tour.tours
            if not any(newly_blocks(one, *change) for one in tours for change in changes):
                return tour
        raise MapUnavailableError(
            "the map or the planner server keeps changing under the tour; try again once it rests"
        )

    def estimator(self, site: Site, threads: int | None = None) -> TripSource:
        """The best trips that can be had without Nav2. Any thread may ask."""
        source = self._parameters.cost_source
        if source == "nav2" and not site.graph and (costmap := self.costmap_topic.grid):
            return self._trips(costmap, site, threads, is_costmap=True)
        return self._trips(None if source == "straight" else self._known_map(site), site, threads)

    def _known_map(self, site: Site) -> OccupancyMap | None:
        if self._parameters.cost_source == "nav2":
            return self.map_topic.grid or self._map_file(site)
        return self._map_file(site) or self.map_topic.grid

    def _catch_up(self) -> None:
        parameters, cache = self._parameters, self.cache
        cache.max_size = parameters.cache_size
        cache.max_age, cache.max_failure_age = (
            parameters.cache_max_age,
            parameters.cache_failure_age,
        )
        new_map, new_costmap = self.map_topic.grid, self.costmap_topic.grid
        if self._map and new_map and not new_map.same_as(self._map):
            cache.clear()
        if new_costmap and not self._costmap:  # Nav2 may have been planning without one.
            cache.clear()
        elif self._costmap and new_costmap and new_costmap is not self._costmap:
            cache.forget_changes(self._costmap, new_costmap)
        self._map, self._costmap = new_map, new_costmap

    def _with_nav2(self, mission: Mission, settings: Settings, monitor: Monitor) -> Plan | None:
        """None if the server has restarted meanwhile, or has only now shown its costmap."""
        try:
            self._meet_server(monitor)
            self._catch_up()
            self._walls = self._known_map(mission.site)
            self.gate.last_call = settings.time_limit + _LAST_CALL_SECONDS
            estimator = self.estimator(mission.site, settings.threads)
            tour = _confirmed(self._confirming, mission, estimator, settings, monitor)
            has_restarted = bool(self.nav2.server.identity - self._server)
        except PlannerInactiveError:
            self.cache.clear()
            raise
        return None if has_restarted or (self.costmap_topic.grid and not self._costmap) else tour

    def _with_router(self, mission: Mission, settings: Settings, monitor: Monitor) -> Plan:
        lanes = self.estimator(mission.site, settings.threads)
        if not isinstance(lanes, GraphTrips):
            raise InputError(
                "cost_source route needs the route server's file as the site's 'graph'"
            )
        router, confirming = self._routing
        self._catch_up()
        if lanes is not router.lanes:  # The graph, the map or a mask has changed.
            self.cache.clear()
        router.lanes, self.gate.last_call = lanes, settings.time_limit + _LAST_CALL_SECONDS
        return _confirmed(confirming, mission, lanes, settings, monitor)

    @functools.cached_property
    def _routing(self) -> tuple[Nav2Router, ConfirmingPlanner]:
        router = Nav2Router(self._client_node, self._parameters, self.gate.pass_through)
        return router, ConfirmingPlanner(router, self.cache)

    def _meet_server(self, monitor: Monitor) -> None:
        server = self._readiness.insist(monitor)
        if server - self._server:
            self.cache.clear()
        self._server = server
        wanted = (server, self._parameters.planner_id)
        if wanted != self._plugin_of:
            self.nav2.plugin = PlannerPlugin.of(self.nav2.server, self._parameters.planner_id)
            self._plugin_of = wanted

    def _on_map(self, mission: Mission, settings: Settings, monitor: Monitor) -> Plan:
        self._catch_up()
        occupancy = self._map_file(mission.site) or self._map
        if occupancy is None and not mission.site.graph:
            occupancy = self._wait_for_map(monitor)
        trips = self._trips(occupancy, mission.site, settings.threads)
        return plan_any(mission, trips, settings, monitor)

    def _trips(
        self, grid: OccupancyMap | None, site: Site, threads: int | None, is_costmap: bool = False
    ) -> TripSource:
        """Nav2 has inflated a costmap, and laid its keep-out mask over it."""
        files = (
            site.keepout_mask,
            site.speed_mask.file if site.speed_mask else None,
            site.graph.path if site.graph else None,
        )
        speed = site.limits.speed if site.graph else 0.0
        key: tuple[object, ...] = (
            grid,
            is_costmap,
            site.inflation,
            site.speed_mask,
            site.graph,
            speed,
            threads,
        )
        key += (self._parameters.goal_tolerance, *files, *map(stamp_of, files))
        if (last := self._last_trips) is None or last[0] != key:
            costmap = None
            if grid:
                costmap = Costmap.from_published(grid) if is_costmap else costmap_of(site, grid)
            trips = trips_over(costmap, site, threads, self._parameters.goal_tolerance)
            last = self._last_trips = key, trips
        return last[1]

    def _map_file(self, site: Site) -> OccupancyMap | None:
        path = Path(self._parameters.map) if self._parameters.map else site.map
        return _load_map(path, path.exists() and path.stat().st_mtime) if path else None

    def _wait_for_map(self, monitor: Monitor) -> OccupancyMap:
        give_up = time.monotonic() + self._parameters.discovery_timeout
        while self._map is None:
            monitor.check()
            if time.monotonic() > give_up:
                raise MapUnavailableError(
                    f"no map has arrived on {self.map_topic.name}; start the map server, or name "
                    "a map file in the map parameter or the site file"
                )
            time.sleep(0.02)
            self._catch_up()
        return self._map


@functools.lru_cache(maxsize=1)
def _load_map(path: Path, modified: float) -> OccupancyMap:
    return load_map(path)


def _confirmed(
    planner: ConfirmingPlanner,
    mission: Mission,
    estimator: TripSource,
    settings: Settings,
    monitor: Monitor,
) -> Plan:
    plan = planner.plan_fleet if mission.robots else planner.plan_tour
    return plan(mission, estimator, settings, monitor)


def _ageing_clock(node: Node) -> Callable[[], float]:
    """Doors open in sim time. Until that has been heard, legs age on the steady clock."""
    clock = running_clock(node)
    return lambda: clock() or time.monotonic() - _LONG_AGO
