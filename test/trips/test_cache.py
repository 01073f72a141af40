import numpy as np

from tpg_ros.maps import OccupancyMap
from tpg_ros.mission import Pose
from tpg_ros.trips import Trip, TripCache

NEAR, FAR, SHUT = ((Pose(x, 1), Pose(x + 2, 1)) for x in (1, 15, 20))


def filled(**settings):
    cache = TripCache(**settings)
    for leg, trip in ((NEAR, Trip(2.5)), (FAR, Trip(2.5)), (SHUT, Trip.failed("a door"))):
        cache.put("navfn", leg, trip)
    return cache


def legs(cache, planner="navfn"):
    return set(cache.among(planner, lambda leg: True))


def test_failures_expire_first():
    now = [0]
    cache = filled(max_age=100, max_failure_age=10, clock=lambda: now[0])
    for now[0], kept in ((9, {NEAR, FAR, SHUT}), (10, {NEAR, FAR}), (100, set())):
        assert legs(cache) == kept


def test_the_least_recently_used_goes_first():
    cache = filled(max_size=3)
    cache.among("navfn", NEAR.__eq__)
    cache.put("smac", FAR, Trip(9))
    assert (legs(cache), legs(cache, "smac")) == ({NEAR, SHUT}, {FAR})


def test_a_costmap_change_drops_failures_and_the_legs_that_it_could_touch():
    cells = np.zeros((40, 500), dtype=np.int8)
    cache, before = filled(), OccupancyMap(cells.copy(), 0.05)
    cache.forget_changes(before, OccupancyMap(cells, 0.05))
    assert legs(cache) == {NEAR, FAR, SHUT}
    cells[22, 40] = 100
    cache.forget_changes(before, OccupancyMap(cells, 0.05))
    assert legs(cache) == {FAR}
    cache.forget_changes(before, OccupancyMap(cells, 0.1))
    assert legs(cache) == set()


def test_the_start_cell_that_navfn_frees_is_no_change():
    cells = np.full((40, 500), 30, dtype=np.int8)
    cache, before = filled(), OccupancyMap(cells.copy(), 0.05)
    cells[20, 20] = 0
    cache.forget_changes(before, OccupancyMap(cells, 0.05))
    assert legs(cache) == {NEAR, FAR, SHUT}
    cells[20, 21] = 0
    cache.forget_changes(before, OccupancyMap(cells, 0.05))
    assert legs(cache) == {FAR}
