import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from tpg_ros import compiled
from tpg_ros.maps import Costmap
from tpg_ros.trips.bucket_search import BucketSearch
from tpg_ros.trips.lattice import Lattice
from tpg_ros.trips.scipy_search import ScipySearch


@pytest.mark.parametrize("seed", range(5))
def test_both_searches_find_the_cheapest_path_and_measure_it(seed):
    chance = np.random.default_rng(seed)
    cells = chance.integers(0, 256, (25, 30)).astype(np.uint8)
    cells[chance.random(cells.shape) < 0.3] = 254
    lattice = Lattice(Costmap(cells, 1.0))
    source, *targets = chance.choice(np.flatnonzero(lattice.weights), 12, replace=False)
    graph = ScipySearch(lattice).graph
    cheapest = dijkstra(graph, indices=source)
    for search in (BucketSearch(lattice), ScipySearch(lattice)):
        lengths = search.lengths(source, np.array(targets))
        assert np.array_equal(np.isinf(lengths), np.isinf(cheapest[targets]))
        for target, length in zip(targets, lengths, strict=True):
            if len(path := search.path(source, target)):
                assert graph[path[:-1], path[1:]].sum() == cheapest[target]
                assert np.hypot(*np.diff(lattice.centres(path), axis=0).T).sum() == pytest.approx(
                    length
                )


@pytest.mark.skipif(not compiled.AVAILABLE, reason="too slow without Numba")
def test_a_wide_front_makes_the_buckets_grow():
    lattice = Lattice(Costmap(np.zeros((601, 601), dtype=np.uint8), 1.0))
    centre, corner = (lattice.nearest_open_cell(x, x, 0) for x in (300, 0))
    assert BucketSearch(lattice).lengths(centre, np.array([corner])) == pytest.approx(
        [300 * 2**0.5]
    )
