import math

import numpy as np
import pytest

from support.data import recorded
from tpg_ros import compiled
from tpg_ros.errors import CancelledError
from tpg_ros.maps import Costmap, OccupancyMap, inflate, load_map
from tpg_ros.mission import Pose
from tpg_ros.trips import Blame, MapTrips, Monitor

WEST, EAST = Pose(1, 1), Pose(5, 1)


def two_rooms(door_cells):
    """6 m by 4 m, with a wall at x = 3 and a door whose top is at y = 3.8."""
    cells = np.zeros((80, 120), dtype=np.int8)
    cells[: 76 - door_cells, 60] = cells[76:, 60] = 100
    return MapTrips(inflate(OccupancyMap(cells, 0.05)))


def test_a_trip_goes_through_the_door_and_its_path_has_its_length():
    trips = two_rooms(door_cells=20)
    length = trips.lengths([WEST, EAST])[0, 1]
    (trip,) = trips.trips([(WEST, EAST)])
    assert 2 * math.hypot(2, 2) < length < 1.15 * 2 * math.hypot(2, 2.3)
    assert trip.length == pytest.approx(length, abs=0.1)
    assert trip.path[:, 1].max() > 3
    assert trip.arrival_heading < 0


def test_a_door_narrower_than_the_robot_is_no_way():
    trips = two_rooms(door_cells=7)
    assert np.isinf(trips.lengths([WEST, EAST])[0, 1])
    assert "no passage" in trips.trips([(WEST, EAST)])[0].failure


@pytest.mark.parametrize(
    ("goal", "cause"), [(Pose(9, 1), "outside the map"), (Pose(3.02, 1), "inside an obstacle")]
)
def test_a_bad_place_is_blamed(goal, cause):
    trips = two_rooms(20)
    (trip,) = trips.trips([(WEST, goal)])
    assert (trip.blame, cause in trip.failure) == (Blame.GOAL, True)
    assert np.isinf(trips.lengths([WEST, goal])[0, 1])


def test_a_place_close_to_a_wall_is_served_from_its_own_side():
    assert two_rooms(20).lengths([WEST, Pose(2.9, 1)])[0, 1] == pytest.approx(1.9, abs=0.06)


def test_a_diagonal_keep_out_one_cell_thick_cannot_be_hopped():
    costmap = Costmap(np.eye(20, dtype=np.uint8) * 254, 1.0)
    assert np.isinf(MapTrips(costmap).lengths([Pose(2, 10), Pose(10, 2)])[0, 1])


def test_remembered_lengths_join_up_with_new_places():
    poses = [Pose(0.5 + n * 0.8, 3.3 - n % 3) for n in range(7)]
    trips = two_rooms(20)
    trips.lengths(poses[1::2])
    assert trips.lengths(poses) == pytest.approx(two_rooms(20).lengths(poses), rel=0.02)


def test_estimating_can_be_cancelled():
    with pytest.raises(CancelledError):
        two_rooms(20).lengths([WEST, EAST], Monitor(cancelled=lambda: True))


@pytest.mark.parametrize("name", ["nav2_depot", "aws_hospital", "nav2_warehouse"])
def test_lengths_are_close_to_those_recorded_from_nav2(shared_data, name):
    record, count = recorded(name), 20 if compiled.AVAILABLE else 8
    poses = [Pose(*place) for place in record["places"][:count]]
    ours = MapTrips(inflate(load_map(record["map"]))).lengths(poses)
    nav2 = np.array(record["lengths"])[:count, :count]
    assert np.median(np.abs(ours[nav2 > 0] / nav2[nav2 > 0] - 1)) < 0.01
