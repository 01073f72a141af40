"""The lower bound never passes a real tour, and is not idle."""

import math

import numpy as np
import pytest

from support.solver_cases import random_case
from tpg_ros.solver import Resource, lower_bound

# Three tasks in one place, 10 m from home.
FAR_ROOM = np.array([[0, 10, 10, 10], [10, 0, 0, 0], [10, 0, 0, 0], [10, 0, 0, 0]])


def test_no_tour_of_all_the_tasks_is_shorter():
    compared = 0
    for seed in range(250):
        case = random_case(seed % 5, seed)
        lengths = [case.length(t) for t in case.feasible_tours() if case.objective(t)[0] == 0]
        if lengths:
            assert lower_bound(**case.arguments) <= min(lengths) + 1e-9, seed
            compared += 1
    assert compared > 100


@pytest.mark.parametrize(("capacity", "expected"), [(3, 20), (2, 40), (1, 60)])
def test_it_counts_the_depot_visits_that_a_limit_forces(capacity, expected):
    assert lower_bound(FAR_ROOM, resources=[Resource("load", capacity, 0, np.ones(4))]) == expected


def test_it_follows_the_start_and_an_open_end():
    assert lower_bound(FAR_ROOM, start_costs=[8, 3, 3, 3], return_home=False) == 3


def test_it_is_infinite_if_a_task_cannot_be_reached():
    assert lower_bound([[0, math.inf], [1, 0]]) == math.inf
