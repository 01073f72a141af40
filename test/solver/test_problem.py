"""The solver's form of a request, against the independent check."""

import math

import numpy as np
import pytest

from support import solver_report as report
from support.solver_cases import Case, random_case
from tpg_ros.solver import TOLERANCE, Resource


@pytest.mark.parametrize(("printed", "cost"), report.TABLE_4.values())
def test_each_tour_of_table_4_has_its_printed_cost(printed, cost):
    assert Case(report.COSTS).problem.length(report.subtours(printed)) == cost


def test_fits_and_length_agree_with_the_independent_check():
    verdicts = set()
    for seed in range(200):
        case = random_case(5, seed)
        order = np.random.default_rng(seed).permutation(case.tasks).tolist()
        tour = [order[:1], order[1:3]]
        assert case.problem.is_feasible(tour) == case.is_feasible(tour)
        if case.is_feasible(tour):
            assert case.problem.length(tour) == pytest.approx(case.length(tour))
        verdicts.add(case.is_feasible(tour))
    assert verdicts == {True, False}


@pytest.mark.parametrize(("over", "fits"), [(TOLERANCE / 2, True), (2 * TOLERANCE, False)])
def test_a_limit_may_be_exceeded_by_the_tolerance_only(over, fits):
    assert Case([[0, 1], [1, 1]], 3 - over).problem.subtour_fits([1], first=False) == fits


@pytest.mark.parametrize(
    ("resource", "unlimited"),
    [
        (Resource("range", math.inf, 1.0), True),
        (Resource("not on board", math.inf, at_stop=[0, 1], remaining=0), True),
        (Resource("load that no task has", 5, at_stop=[0, 0]), True),
        (Resource("range", math.inf, 1.0, remaining=9), False),
        (Resource("load", 5, at_stop=[0, 1]), False),
    ],
)
def test_only_what_can_run_out_counts_as_a_limit(resource, unlimited):
    assert Case(np.ones((2, 2)), resources=[resource]).problem.unlimited == unlimited


def test_an_open_tour_ends_with_the_subtour_that_saves_most():
    costs = [[0, 1, 1], [9, 0, 1], [2, 1, 0]]
    assert Case(costs, return_home=False).problem.arranged([[1], [], [2]]) == [[2], [1]]
