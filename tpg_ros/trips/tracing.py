"""Follow shortest routes back through SciPy's trees of parents, compiled."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tpg_ros.compiled import Floats, Floats3D, Ints, all_within, inlined, kernel, require

# What is found of each route: the sum of an amount over its lanes, that of its first and of its
# last lane, and the nodes next to its ends, or -1.
TOTAL, FIRST_LANE, LAST_LANE, SECOND, BEFORE_LAST, TRACED = 0, 1, 2, 3, 4, 5


@kernel
def trace(
    parents: Annotated[NDArray[np.int32], 2],
    sources: Ints,
    targets: Ints,
    begin: Ints,
    ends: Ints,
    amounts: Floats,
    found: Floats3D,
) -> None:
    """The lanes from node n end at `ends[begin[n] : begin[n + 1]]`, and have those `amounts`."""
    require(len(parents) == len(sources) == len(found), "each source needs a row")
    require(found.shape[1] == len(targets) and found.shape[2] == TRACED, "found is too small")
    require(len(begin) == parents.shape[1] + 1, "each node needs a beginning")
    require(len(ends) == len(amounts), "each lane needs an amount")
    require(all_within(begin, 0, len(ends) + 1), "the lanes overrun")
    require(all_within(targets, 0, parents.shape[1]), "a target is no node")
    count = parents.shape[1]
    for row in range(len(sources)):
        for column in range(len(targets)):
            route, node, steps = found[row, column], targets[column], 0
            route[:] = 0.0
            route[SECOND] = route[BEFORE_LAST] = -1
            while 0 <= parents[row, node] < count and steps < count:
                parent = int(parents[row, node])
                route[FIRST_LANE], route[SECOND] = _amount(begin, ends, amounts, parent, node), node
                if steps == 0:
                    route[LAST_LANE], route[BEFORE_LAST] = route[FIRST_LANE], parent
                route[TOTAL] += route[FIRST_LANE]
                node, steps = parent, steps + 1
            if node != sources[row]:
                route[TOTAL] = np.inf


@inlined
def _amount(begin: Ints, ends: Ints, amounts: Floats, start: int, end: int) -> float:
    for lane in range(begin[start], begin[start + 1]):
        if ends[lane] == end:
            return amounts[lane]
    return np.inf
