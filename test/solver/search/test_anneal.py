"""The kernel's running totals, after many moves of every kind."""

import numpy as np
import pytest

from support.solver_cases import solvable_cases
from tpg_ros import compiled
from tpg_ros.solver.search.anneal import anneal
from tpg_ros.solver.search.exchange import new_chain
from tpg_ros.solver.search.landscape import survey
from tpg_ros.solver.search.primitives import new_generator
from tpg_ros.solver.search.rebuild import new_journal
from tpg_ros.solver.search.ring import LENGTH, UNPAID, new_ring, read_tour


def anneal_from_nothing(case, temperature):
    """Start with every task unserved. Return the tables, the ring and the best links and score."""
    land = survey(case.problem, np.zeros(len(case.costs) + 1))
    weights = np.ones(len(land.per_metre))
    ring = new_ring(land, [[]], 6, weights, new_generator(np.random.SeedSequence(0)))
    state = (land, ring, new_chain(ring), new_journal(ring), weights.copy())
    best = ring.after.copy()
    iterations = 500 if compiled.AVAILABLE else 25
    return land, ring, best, anneal(*state, best, np.inf, temperature, 1.2, iterations)


@pytest.mark.parametrize("temperature", [0.1, 50.0])
def test_the_ring_holds_each_task_once_and_knows_which_subtours_fit(temperature):
    for case in solvable_cases([12], 30):
        land, ring, _, _ = anneal_from_nothing(case, temperature)
        tour = read_tour(ring.after, land.terminus)
        unserved = ring.unserved[1 : 1 + ring.unserved[0]].tolist()
        assert sorted(unserved + [k for subtour in tour for k in subtour]) == list(case.tasks)
        for index, subtour in enumerate(tour):
            assert (ring.subtour[subtour] == index).all()
            assert (ring.before[ring.after[subtour]] == subtour).all()
            assert (ring.penalty[index] == 0) == case.fits(subtour, index == 0)
            if ring.penalty[index] == 0:
                length = ring.totals[index, LENGTH] + ring.totals[index, UNPAID]
                assert length == pytest.approx(sum(case.legs(subtour, index == 0)))


def test_only_feasible_tours_are_kept_as_the_best():
    kept = 0
    for case in solvable_cases([12], 30):
        land, _, best, score = anneal_from_nothing(case, 5.0)
        if score < np.inf:
            assert case.is_feasible(read_tour(best, land.terminus))
            kept += 1
    assert kept > 10
