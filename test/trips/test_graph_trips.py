import contextlib
import itertools
import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.damage import damaged
from support.sites import geojson, write_map
from tpg_ros.errors import InputError
from tpg_ros.execution.route import corners_ahead
from tpg_ros.maps.graph_file import load_graph
from tpg_ros.mission import Location, Pose, load_mission, load_site
from tpg_ros.planning import check_tour, plan_tour
from tpg_ros.trips import Monitor
from tpg_ros.trips.of_site import site_trips

SQUARE = [(2, 2), (12, 2), (12, 8), (2, 8)]
RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
RMF = """\
levels:
  L1:
    vertices: [[0, 0, {name: bay}], [10, 0, {name: ''}], [10, 5, {name: lab}]]
    lanes: [[0, 1, {speed_limit: 0.25}], [1, 2, {speed_limit: 0}], [2, 0, {}]]
  L2: {vertices: [], lanes: []}
"""


def tour_on(write, graph, keys, command):
    write("g.geojson", graph)
    mission = load_mission(write("m.yaml", f"graph: g.geojson\nspeed: 1\n{keys}\ntasks: {command}"))
    tour, trips = plan_tour(mission), site_trips(mission.site)
    assert check_tour(mission, tour, lambda *leg: trips.trips([leg])[0].length) == []
    return tour


def test_lanes_are_one_way_and_the_stretches_to_them_count(write):
    tour = tour_on(write, geojson(SQUARE, RING), "home: [2, 1]", "MOVE TO (13, 2)")
    assert [w.leg_length for w in tour.waypoints] == [0, 1 + 10 + 1, 1 + 22 + 1]
    back = tour.waypoints[-1]
    assert [corner[:2] for corner in back.via] == [*SQUARE[1:], SQUARE[0]]
    assert [c[:2] for c in corners_ahead(back, Location(7, 8.1))] == [(2, 8), (2, 2)]


@pytest.mark.parametrize(
    "metadata", [{"speed_limit": 50.0}, {"speed_limit": 0.5}, {"abs_speed_limit": 0.5}]
)
def test_a_speed_limit_costs_time_and_so_can_cost_a_deadline(write, metadata):
    graph = geojson(SQUARE, [(0, 1, {"metadata": metadata}), *RING[1:]])
    tour = tour_on(write, graph, "home: [2, 2]", "MOVE TO (12, 2)")
    assert (tour.length, tour.waypoints[1].arrival_time) == (32, 20)
    late = tour_on(write, graph, "home: [2, 2]", "MOVE TO (12, 2) BY 15")
    assert late.skipped[0].message == "due at 15 s, but the earliest arrival is 20 s"


def test_a_lane_through_a_wall_is_closed(write, tmp_path):
    write_map(tmp_path, "floor", [(6, 7, 0, 4, 0)])
    both_ways = geojson(SQUARE, [*RING, *(lane[::-1] for lane in RING)])
    assert (
        tour_on(write, both_ways, "home: [2, 2]\nmap: floor.yaml", "MOVE TO (12, 2)").length == 44
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_matrix_agrees_with_each_trip(write, tmp_path, seed):
    chance = random.Random(seed)
    spots = [(chance.uniform(1, 19), chance.uniform(1, 9)) for _ in range(22)]
    limit = {"metadata": {"abs_speed_limit": 0.3}}
    lanes = [(*chance.sample(range(12), 2), chance.choice([{}, limit])) for _ in range(30)]
    write("g.geojson", geojson(spots[:12], lanes))
    write_map(tmp_path, "floor", [(9, 10, 3, 7, 0)])
    write_map(tmp_path, "slow", [(0, 8, 0, 10, 100)], mode="scale")
    keys = "map: floor.yaml\nspeed_mask: slow.yaml" * (seed % 2)
    trips = site_trips(load_site(write("s.yaml", f"graph: g.geojson\n{keys}")))
    poses = [Pose(*spot) for spot in spots[10:]]
    found = trips.trips(list(itertools.product(poses, repeat=2)))
    assert trips.lengths(poses, Monitor()).ravel().tolist() == pytest.approx(
        [t.length for t in found]
    )
    delays = [trips.delay_of(trip, 1.0) for trip in found]
    assert trips.delays(poses, 1.0).ravel().tolist() == pytest.approx(delays)


def test_open_rmfs_graph_gives_lanes_and_places(write):
    write("g.yaml", RMF)
    keys = "graph: g.yaml\nhome: bay\nspeed: 1\ntasks: MOVE TO lab\n"
    with pytest.raises(InputError, match="name one with graph_level; known: L1, L2"):
        load_mission(write("m.yaml", keys))
    tour = plan_tour(load_mission(write("m.yaml", keys + "graph_level: L1")))
    assert (tour.length, tour.waypoints[1].arrival_time) == (
        pytest.approx(15 + math.hypot(10, 5)),
        45,
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"endid": 3', '"endid": 9', "line 8: feature 7: no node has the id 9"),
        ('"id": 2}', '"id": 2, "frame": "odom"}', "line 4: .* the frame 'odom'"),
        ("[12, 8]", "[12, NaN]", "line 4: .* y must be a number"),
        ('"id": 1}', '"id": 0}', "line 3: .* two nodes have the id 0"),
        ("[2, 8]}},", "[2, 8]}}", "line 6: not valid JSON"),
    ],
)
def test_an_error_names_its_line(write, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(write("g.geojson", geojson(SQUARE, RING).replace(old, new)))


@settings(max_examples=200)
@given(data=st.data())
def test_a_damaged_graph_gives_lanes_or_our_own_error(write, data):
    for name, text in (("g.geojson", geojson(SQUARE, RING)), ("g.yaml", RMF)):
        with contextlib.suppress(InputError):
            assert len(load_graph(write(name, data.draw(damaged(text.encode()))), "L1").lanes)


def test_the_public_graphs_load(shared_data):
    for file in (shared_data / "graphs").iterdir():
        assert len(load_graph(file).lanes) >= 24
