"""The exact method, against the report and against brute force."""

import math

import numpy as np
import pytest

from support import solver_report as report
from support.solver_cases import Case, plane_costs, random_case, same_objective
from tpg_ros.errors import StrandedError
from tpg_ros.solver import solve


def test_table_3_without_a_limit():
    solution = solve(report.COSTS)
    assert solution.subtours == report.subtours("1 2 8 4 7 5 3 6 1")
    assert (solution.length, solution.lower_bound, solution.optimal) == (3485, 3485, True)


def test_table_3_with_its_limit():
    solution = solve(report.COSTS, report.LIMIT)
    assert sorted(solution.subtours) == sorted(report.subtours("1 3 6 1 2 8 4 7 5 1"))
    assert (solution.length, solution.optimal) == (3625, True)


@pytest.mark.parametrize("task_count", range(6))
def test_it_agrees_with_brute_force_on_any_mix_of_conditions(task_count):
    for seed in range(100 * task_count, 100 * task_count + 70):
        case = random_case(task_count, seed)
        best = min(map(case.objective, case.feasible_tours()), default=None)
        if best is None:
            with pytest.raises(StrandedError):
                solve(**case.arguments)
            continue
        solution = solve(**case.arguments)
        case.check(solution)
        assert solution.optimal
        assert same_objective(case.objective(solution.subtours), best), seed


def test_fourteen_tasks_find_a_tour_that_was_hidden_among_long_legs():
    rng = np.random.default_rng(0)
    costs = rng.uniform(10, 20, (15, 15)) * (1 - np.eye(15))
    hidden = [part.tolist() for part in np.split(rng.permutation(14) + 1, [3, 8, 12])]
    for subtour in hidden:
        costs[[0, *subtour], [*subtour, 0]] = 1
    solution = solve(costs, 100, time_limit=math.inf)
    assert (sorted(solution.subtours), solution.optimal) == (sorted(hidden), True)


def test_fourteen_tasks_are_proven_under_every_condition_at_once():
    costs = plane_costs(14)
    case = Case(costs, 300, start_costs=costs[3], return_home=False)
    solution = solve(**case.arguments, time_limit=math.inf)
    case.check(solution)
    assert solution.optimal


def test_a_shorter_way_through_home_is_taken_only_under_a_limit():
    costs = [[0, 1, 1], [1, 0, 9], [1, 9, 0]]
    assert solve(costs).length == 11
    assert solve(costs, 100).length == 4


def test_a_tie_goes_to_fewer_depot_visits():
    assert len(solve([[0, 0.1, 0.2], [0.1, 0, 0.3], [0.2, 0.3, 0]], 100).subtours) == 1


def test_an_open_end_leaves_enough_to_get_home():
    """The shorter order ends too far from home."""
    costs = [[0, 1, 2], [1, 0, 1], [9, 2, 0]]
    assert solve(costs, return_home=False).subtours == [[1, 2]]
    assert solve(costs, 6, return_home=False).subtours == [[2, 1]]
