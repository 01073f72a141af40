"""The report's experiment and its index of performance."""

from itertools import islice

import numpy as np
import pytest

from support import solver_report as report
from tpg_ros.solver import experiment, solve


def test_table_2_follows_from_table_1():
    goals, sources = np.hsplit(report.COORDINATES, 2)
    assert (experiment.report_costs(sources, goals) == report.COSTS).all()


def test_the_contribution_is_that_of_table_6():
    assert experiment.contribution(3.07, 2.39) == pytest.approx(22.15, abs=0.005)


def test_each_problem_is_limited_to_three_quarters_of_its_best_tour():
    for costs, limit, solution in islice(experiment.random_problems(seed=1), 5):
        assert limit == 0.75 * solve(costs).length
        assert solution.optimal
        assert len(solution.subtours) > 1


def test_a_rule_contributes_only_where_it_is_the_best():
    errors = {"A": np.tile([0, 4], 50), "B": np.tile([6, 2], 50), "C": np.full(100, 2)}
    index = experiment.summarise(errors)
    assert (index.team.value, index.alone["B"].value, index.without["A"].value) == (1, 4, 2)
    assert [index.contribution[name].value for name in errors] == [50, 0, 0]
    assert (index.team.low, index.team.high) == pytest.approx((0.8, 1.2), abs=0.04)


def test_the_team_is_about_as_good_as_the_report_says():
    index = experiment.index_of_performance(problems=100)
    assert index.team.low < experiment.REPORTED_TEAM_ERROR < index.team.high
    assert index.team.high < min(error.low for error in index.alone.values())
