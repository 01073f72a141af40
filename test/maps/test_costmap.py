import math

import numpy as np

from tpg_ros.maps import Costmap, Inflation, OccupancyMap, inflate


def test_costs_decay_as_in_nav2():
    cells = np.zeros((1, 20), dtype=np.int8)
    cells[0, 0] = 100
    inscribed = Inflation().inscribed_radius
    decay = [int(252 * math.exp(-3 * (0.05 * cell - inscribed))) for cell in range(5, 15)]
    assert inflate(OccupancyMap(cells, 0.05)).cells[0].tolist() == [
        254,
        *[253] * 4,
        *decay,
        *[0] * 5,
    ]


def test_unknown_cells_stay_unknown_unless_they_are_forbidden_or_touch_an_obstacle():
    occupancy = OccupancyMap(np.array([[100, -1, -1, 0]], dtype=np.int8), 0.2)
    assert inflate(occupancy).cells[0, 1:3].tolist() == [253, 255]
    assert inflate(occupancy, Inflation(allow_unknown=False)).cells[0, 2] == 254


def test_a_tall_map_has_no_seams():
    cells = np.where(np.random.default_rng(0).random((2100, 30)) < 0.004, 100, 0).astype(np.int8)
    tall, wide = (inflate(OccupancyMap(grid, 0.05)).cells for grid in (cells, cells.T))
    assert np.array_equal(tall, wide.T)


def test_a_published_costmap_comes_back_within_its_rounding():
    costs = np.arange(1, 253)
    published = np.array([[0, 99, 100, -1, *(1 + 97 * (costs - 1) // 251)]], dtype=np.int8)
    cells = Costmap.from_published(OccupancyMap(published, 1.0)).cells[0].astype(int)
    assert cells[:4].tolist() == [0, 253, 254, 255]
    assert np.abs(cells[4:] - costs).max() <= 2
