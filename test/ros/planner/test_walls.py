import numpy as np
import pytest

from tpg_ros.errors import PlannerInactiveError
from tpg_ros.maps import OccupancyMap
from tpg_ros.ros.planner.walls import refuse_through_wall

ACROSS = np.array([[0.5, 1.0], [3.5, 1.0]])


def grid(*wall_columns):
    cells = np.zeros((40, 80), dtype=np.int8)
    cells[:, list(wall_columns)] = 100
    return OccupancyMap(cells, 0.05)


@pytest.mark.parametrize("costmap", [None, grid(), grid(40)])
def test_a_path_through_a_thin_wall_is_refused(costmap):
    with pytest.raises(PlannerInactiveError, match=r"wall at \(2.0, 1.0\)"):
        refuse_through_wall(ACROSS, grid(40), costmap)


@pytest.mark.parametrize(
    ("known_map", "costmap"),
    [(None, grid(40)), (grid(40), grid(0)), (grid(10), None), (grid(), grid(40))],
    ids=["no map", "the wall has gone", "it starts in the wall", "someone has walked in since"],
)
def test_a_path_that_may_be_true_is_not(known_map, costmap):
    assert refuse_through_wall(ACROSS, known_map, costmap) is None
