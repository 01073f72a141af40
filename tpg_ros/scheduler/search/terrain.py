"""Which stops are near each other, and how long a short leg is."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tpg_ros.compiled import Ints2D
from tpg_ros.scheduler.model import NO_PATH, Model

_NEIGHBOURS = 48
_TYPICAL_RANK = 3
_WAIT_SHARE = 0.2  # Of a wait between two stops, which counts as distance.


class Terrain(NamedTuple):
    neighbours: Ints2D  # By node. A stop's nearest is itself.
    typical: float


def survey(model: Model) -> Terrain:
    nodes, first = model.nodes, model.first_stop
    places = nodes.place[0, first:]
    apart = model.lengths.astype(np.float32)[places][:, places]
    apart = np.minimum(apart, apart.T)
    if nodes.earliest.any():
        earliest, latest = (
            times[first:].astype(np.float32) for times in (nodes.earliest, nodes.latest)
        )
        wait = np.maximum(earliest[:, None] - latest, 0)
        apart += np.float32(_WAIT_SHARE / model.robots.pace[0]) * (wait + wait.T)
    np.fill_diagonal(apart, -1)
    count = min(_NEIGHBOURS, len(places))
    nearest = np.argpartition(apart, count - 1, axis=1)[:, :count]
    order = np.argsort(np.take_along_axis(apart, nearest, 1), axis=1, kind="stable")
    neighbours = np.full((len(nodes.job), count), first)
    neighbours[first:] += np.take_along_axis(nearest, order, 1)
    return Terrain(neighbours, _typical(model))


def _typical(model: Model) -> float:
    """What a leg adds by leading to a near place and not the nearest, since some leg must."""
    places = np.unique(model.nodes.place)
    rows = places[:: 1 + len(places) // 200]
    lengths = model.lengths[np.ix_(rows, places)]
    lengths = np.sort(np.where(rows[:, None] == places, NO_PATH, lengths), axis=1)
    extra = np.where(lengths < NO_PATH, lengths - lengths[:, :1], 0.0)
    near = extra[:, : 2 * _TYPICAL_RANK + 1].max(axis=1).mean()
    return float(near or extra.max() or lengths[lengths < NO_PATH].max(initial=0.0) or 1.0)
