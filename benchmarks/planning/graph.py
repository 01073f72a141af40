"""Lengths on a large route graph, beside SciPy's Dijkstra alone."""

import tempfile
import timeit
from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from benchmarks.measuring import Rows, Stopwatch, verdict
from support.sites import geojson
from tpg_ros.maps.graph_file import load_graph
from tpg_ros.mission import Pose
from tpg_ros.trips.graph_trips import GraphTrips

_SIDE, _PLACES = 100, 100


def large_graph() -> Rows:
    """A jittered grid, in which one lane in ten is one-way."""
    chance, numbers = np.random.default_rng(0), np.arange(_SIDE**2).reshape(_SIDE, _SIDE)
    points = np.argwhere(numbers >= 0) * 2.0 + chance.uniform(-0.5, 0.5, (_SIDE**2, 2))
    pairs = np.vstack([np.c_[n[:, :-1].ravel(), n[:, 1:].ravel()] for n in (numbers, numbers.T)])
    lanes = np.vstack([pairs, pairs[chance.random(len(pairs)) < 0.9, ::-1]])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "graph.geojson")
        file.write_text(geojson(points.tolist(), lanes.tolist()))
        with Stopwatch() as reading:
            graph = load_graph(file)
    poses = [Pose(x, y) for x, y in chance.uniform(0, 2 * _SIDE, (_PLACES, 2)).tolist()]
    matrix = csr_matrix((graph.lengths, lanes.T), shape=(len(points),) * 2)
    sources = chance.choice(len(points), _PLACES, replace=False)
    ours, alone = (
        min(timeit.repeat(work, number=1, repeat=7))
        for work in (
            lambda: GraphTrips(graph).lengths(poses),
            lambda: dijkstra(matrix, indices=sources),
        )
    )
    yield ["Nodes", "Reading, s", "100 places, s", "Dijkstra alone, s", "Ratio", "Target: 2"]
    figures = (reading.seconds, ours, alone, ours / alone)
    yield [str(len(points)), *(f"{figure:.2f}" for figure in figures), verdict(ours <= 2 * alone)]
