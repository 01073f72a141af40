import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from tpg_ros import compiled
from tpg_ros.maps import Costmap
from tpg_ros.trips import bucket_search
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


@pytest.mark.skipif(not compiled.AVAILABLE, reason="too slow uncompiled")
def test_a_wide_front_makes_the_buckets_grow():
    lattice = Lattice(Costmap(np.zeros((601, 601), dtype=np.uint8), 1.0))
    centre, corner = (lattice.nearest_open_cell(x, x, 0) for x in (300, 0))
    assert BucketSearch(lattice).lengths(centre, np.array([corner])) == pytest.approx(
        [300 * 2**0.5]
    )


@pytest.mark.skipif(not compiled.AVAILABLE, reason="there is only one form")
def test_compiled_and_uncompiled_searches_take_the_same_paths(monkeypatch):
    cells = np.random.default_rng(0).integers(0, 256, (20, 24)).astype(np.uint8)
    lattice = Lattice(Costmap(cells, 1.0))
    search, [source, *targets] = BucketSearch(lattice), np.flatnonzero(lattice.weights)

    def outcome():
        return search.lengths(source, targets).tolist(), search.path(source, targets[-1]).tolist()

    fast = outcome()
    monkeypatch.setattr(bucket_search, "_search", bucket_search._search.__wrapped__)
    assert outcome() == fast


@pytest.mark.parametrize(
    ("source", "target", "cause"), [(-1, 20, "source"), (49, 20, "source"), (20, 49, "target")]
)
def test_a_cell_outside_the_lattice_is_refused(source, target, cause):
    search = BucketSearch(Lattice(Costmap(np.zeros((3, 3), dtype=np.uint8), 1.0)))
    with pytest.raises(ValueError, match=f"{cause} is not a cell"):
        search.lengths(source, np.array([target]))


def test_no_move_leaves_the_lattice_even_if_its_border_is_open():
    lattice = Lattice(Costmap(np.zeros((3, 3), dtype=np.uint8), 1.0))
    lattice.weights[:], lattice.open_moves[:] = 50, 0xFFFF
    assert BucketSearch(lattice).lengths(0, np.array([1, 48])).tolist() == [np.inf, np.inf]
