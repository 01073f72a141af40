"""Any earlier tour becomes a feasible one."""

import numpy as np

from support.solver_cases import Case, plane_costs, solvable_cases
from tpg_ros.solver.repair import repair


def test_a_random_tour_becomes_feasible_and_serves_all_that_fit_alone():
    rng = np.random.default_rng(0)
    for case in solvable_cases([8, 20], 60):
        order = rng.permutation(case.tasks).tolist()
        tour = repair(case.problem, [order[:3], order[3:-2]], [])
        served = [task for subtour in tour for task in subtour]
        assert case.is_feasible(tour)
        assert len(served) == len(set(served))
        assert {task for task in case.tasks if case.fits([task], first=False)} <= set(served)


def test_a_feasible_tour_is_left_alone():
    assert repair(Case(plane_costs(4), 1e4).problem, [[3, 1], [4, 2]], []) == [[3, 1], [4, 2]]


def test_a_first_subtour_that_cannot_be_saved_becomes_the_way_home():
    costs = [[0, 1, 1], [1, 0, np.inf], [1, np.inf, 0]]
    problem = Case(costs, start_costs=[np.inf, 1, np.inf]).problem
    assert repair(problem, [[2], [1]], way_home=[1]) == [[1], [2]]
