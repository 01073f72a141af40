import pytest

from support.missions import Roads
from support.sites import write_map
from tpg_ros.mission import Pose, load_mission
from tpg_ros.planning import ConfirmingPlanner, check_tour, plan_tour
from tpg_ros.trips.of_site import site_trips

HALF = 128  # The grey of the value 50.


@pytest.fixture
def mission(write, tmp_path):
    write_map(tmp_path, "floor")
    start = "map: floor.yaml\nhome: [2.05, 2.05]\nspeed: 1\ntasks: MOVE TO (18.05, 2.05)\n"
    return lambda keys: load_mission(write("m.yaml", start + keys))


def test_a_keep_out_mask_closes_cells_wherever_it_lies(mission, tmp_path):
    write_map(tmp_path, "out", [(0, 1, 0, 4, 0)], size=(1, 4), resolution=0.2, origin=[9, 0, 0])
    tour = plan_tour(mission("keepout_mask: out.yaml"))
    assert tour.waypoints[1].path[:, 1].max() == pytest.approx(8, abs=0.2)  # It is not inflated.


@pytest.mark.parametrize(
    ("keys", "lost"),
    [("slow.yaml", 4), ("{file: slow.yaml, unit: m/s, base: 0, multiplier: 0.005}", 12)],
)
def test_a_speed_mask_changes_times_and_no_length(mission, tmp_path, keys, lost):
    write_map(
        tmp_path,
        "slow",
        [(8, 12, 0, 10, HALF), (14, 16, 0, 10, 0)][: 1 + (lost == 4)],
        mode="scale",
    )
    slowed, roads = mission(f"speed_mask: {keys}"), Roads(Pose.distance_to)
    confirmed = ConfirmingPlanner(roads).plan_tour(slowed, site_trips(slowed.site))
    for tour in (plan_tour(slowed), confirmed):
        assert (tour.length, tour.finish_time) == pytest.approx((32, 32 + 2 * lost), abs=0.01)
        assert check_tour(slowed, tour) == []


def test_the_time_lost_drains_the_battery(mission, tmp_path):
    write_map(tmp_path, "slow", [(0, 20, 0, 10, HALF)], mode="scale")
    battery = "battery_capacity: 50\nidle_power: 3600\n"
    assert not plan_tour(mission(battery)).skipped
    assert plan_tour(mission(battery + "speed_mask: slow.yaml")).skipped
