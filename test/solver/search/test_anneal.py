"""The kernel's running totals, after many moves of every kind."""

import numpy as np
import pytest

from support.solver_cases import Case, plane_costs, solvable_cases
from tpg_ros import compiled
from tpg_ros.solver.search.anneal import anneal
from tpg_ros.solver.search.exchange import new_chain
from tpg_ros.solver.search.landscape import survey
from tpg_ros.solver.search.primitives import new_generator
from tpg_ros.solver.search.rebuild import new_journal
from tpg_ros.solver.search.ring import LENGTH, UNPAID, new_ring, read_tour


def arguments_for(case, tour):
    """The kernel's arguments up to `best_after`."""
    land = survey(case.problem, np.zeros(len(case.costs) + 1))
    weights = np.ones(len(land.per_metre))
    ring = new_ring(land, tour, 6, weights, new_generator(np.random.SeedSequence(0)))
    return [land, ring, new_chain(ring), new_journal(ring), weights.copy(), ring.after.copy()]


def anneal_from_nothing(case, temperature):
    """Start with every task unserved. Return the tables, the ring and the best links and score."""
    land, ring, *_, best = state = arguments_for(case, [[]])
    iterations = 500 if compiled.AVAILABLE else 25
    return land, ring, best, anneal(*state, np.inf, temperature, 1.2, iterations)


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


def small_arguments():
    return arguments_for(Case(plane_costs(4), 300), [[1, 2], [3, 4]])


def shortened(value):
    """Yield copies of an array or a record, each with one axis of one array cut short."""
    if isinstance(value, np.ndarray):
        for axis, length in enumerate(value.shape):
            yield value.take(range(length // 3), axis)
    elif isinstance(value, tuple):
        for name, field in value._asdict().items():
            yield from (value._replace(**{name: part}) for part in shortened(field))


def test_any_array_that_is_too_short_is_refused():
    arguments = small_arguments()
    damaged = [
        [*arguments[:index], short, *arguments[index + 1 :]]
        for index, argument in enumerate(arguments)
        for short in shortened(argument)
    ]
    assert len(damaged) > 40
    for wrong in damaged:
        with pytest.raises(ValueError, match=r"needs|another ring|stacks|generator"):
            anneal(*wrong, np.inf, 1.0, 1.2, 1)


@pytest.mark.parametrize(
    ("record", "field", "index", "value", "cause"),
    [
        (0, "successors", (2, 1), 6, "a successor is not a place"),
        (0, "predecessors", (2, 1), -1, "a predecessor is not a place"),
        (1, "after", 2, 99, "leads to no node"),
        (1, "after", 2, 1, "two links"),
        (1, "after", 2, 4, "two links"),
        (3, "steps", 0, 1, "must be empty"),
    ],
)
def test_an_index_that_leads_astray_is_refused(record, field, index, value, cause):
    arguments = small_arguments()
    getattr(arguments[record], field)[index] = value
    with pytest.raises(ValueError, match=cause):
        anneal(*arguments, np.inf, 1.0, 1.2, 1)
