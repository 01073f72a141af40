"""A tour from the assignment relaxation, by joining its loops (Karp's patching)."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tpg_ros.solver.problem import HOME, Problem, Tour


def patched_tour(
    problem: Problem, places: np.ndarray, successors: np.ndarray, should_stop: Callable[[], bool]
) -> Tour | None:
    """Join each loop, smallest first, to another where that costs least. Limits are ignored."""
    successors = successors.copy()
    loops = _loops(successors)
    while (sizes := np.bincount(loops)).max() < len(loops):
        if should_stop():
            return None
        smallest = np.where(sizes > 0, sizes, len(loops)).argmin()
        inside, outside = np.flatnonzero(loops == smallest), np.flatnonzero(loops != smallest)
        targets = places[successors]
        current = np.minimum(problem.legs[places, targets], problem.ceiling)
        change = problem.legs[places[inside, None], targets[outside]] - current[inside, None]
        change += problem.legs[places[outside], targets[inside, None]] - current[outside]
        row, column = np.unravel_index(change.argmin(), change.shape)
        one, other = inside[row], outside[column]
        successors[[one, other]] = successors[[other, one]]
        loops[inside] = loops[other]

    tour: Tour = [[]]
    index = problem.terminus - 1
    while (place := int(places[index := successors[index]])) != problem.terminus:
        if place == HOME:
            tour.append([])
        else:
            tour[-1].append(place)
    return tour


def _loops(successors: np.ndarray) -> np.ndarray:
    """Name the loop of each index after its least member, doubling the stride in each pass."""
    loops = np.arange(len(successors))
    for _ in range(len(successors).bit_length()):
        loops, successors = np.minimum(loops, loops[successors]), successors[successors]
    return loops
