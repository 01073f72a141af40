"""Ways through other tasks, where the direct leg is missing or too long."""

from math import inf

import pytest

from support.solver_cases import Case
from tpg_ros.errors import StrandedError
from tpg_ros.solver import Resource, solve
from tpg_ros.solver.reach import servable_tasks, way_home

# Either task leads home. The way through 1 is the shorter.
COSTS = [[0, 1, 1], [1, 0, inf], [3, inf, 0]]
START = [inf, 1, 1]


def test_only_tasks_with_no_way_there_and_back_are_ruled_out():
    costs = [[0, 1, 50, 50], [1, 0, 1, 50], [1, 1, 0, 50], [1, 1, 1, 0]]
    assert servable_tasks(Case(costs, 10).problem) == [1, 2]


def test_the_way_home_is_the_shortest_that_fits():
    load = Resource("load", 9, at_stop=[0, 5, 1], remaining=2)
    assert way_home(Case(COSTS, start_costs=START).problem) == [1]
    assert way_home(Case(COSTS, resources=[load], start_costs=START).problem) == [2]


def test_a_robot_that_cannot_get_home_is_told_how_far_it_is():
    with pytest.raises(StrandedError, match=r"2\.00 m"):
        solve(COSTS, resources=[Resource("range", 9, 1, remaining=1.5)], start_costs=START)


def test_a_robot_with_no_path_home_is_told_so():
    with pytest.raises(StrandedError, match="no path"):
        solve(COSTS, start_costs=[inf, inf, inf])
