import numpy as np
import pytest
from scipy.spatial.distance import cdist

from tpg_ros.trips.distances import distances_between


@pytest.mark.parametrize("count", [0, 1, 64, 150])
def test_they_are_scipy_s(count):
    points = np.random.default_rng(0).uniform(-99, 99, (count, 2))
    np.testing.assert_allclose(distances_between(points), cdist(points, points), rtol=1e-15)
