"""The heuristic team, its rules, and rules that users add."""

import numpy as np
import pytest

from support import solver_report as report
from support.solver_cases import Case, plane_costs, solvable_cases
from tpg_ros.errors import InputError
from tpg_ros.solver import Subtour, register_rule, rules, solve, unregister_rule
from tpg_ros.solver.team import run_team


@pytest.fixture
def register():
    yield lambda rule: register_rule("MINE", rule)
    unregister_rule("MINE")


def test_select1_gives_its_tour_of_table_4():
    tours = run_team(Case(report.COSTS, report.LIMIT).problem, [])
    assert tours["SELECT1"] == report.subtours(report.TABLE_4["SELECT1"][0])


def test_the_team_alone_returns_its_winners_tour():
    solution = solve(plane_costs(20), 300, method="team", time_limit=np.inf)
    assert list(solution.team) == [f"SELECT{number}" for number in range(1, 7)]
    assert solution.length == solution.team[solution.winner] == min(solution.team.values())
    assert not solution.optimal


def test_every_rule_keeps_every_limit():
    for case in solvable_cases([3, 9, 25], 45):
        for tour in run_team(case.problem, []).values():
            served = [task for subtour in tour for task in subtour]
            assert case.is_feasible(tour)
            assert len(served) == len(set(served))


def test_with_no_time_one_rule_still_finishes():
    case = Case(plane_costs(30), 400)
    solution = solve(**case.arguments, time_limit=0)
    case.check(solution)
    assert (list(solution.team), solution.skipped) == ([solution.winner], [])


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "SELECT1": lambda c, k: -c[0, k],
        "SELECT2": lambda c, k: c[5, k],
        "SELECT3": lambda c, k: c[5, k] - c[0, k],
        "SELECT4": lambda c, k: min(c[i, k] for i in (0, 2, 5)),
        "SELECT5": lambda c, k: -min(c[i, k] for i in (0, 2, 5)),
        "SELECT6": lambda c, k: min(
            c[i, k] + c[k, j] - c[i, j] for i, j in [(0, 2), (2, 5), (5, 0)]
        ),
    }.items(),
)
def test_each_rule_scores_as_the_report_describes(name, expected):
    rule = rules.REPORT_RULES[name]
    subtour = Subtour(Case(report.COSTS).problem, True, [2])
    rule(subtour)  # What a rule asked for earlier must follow the insertion.
    assert subtour.insert(5)
    assert subtour.tasks == [2, 5]
    waiting = [1, 3, 4, 6, 7]
    assert rule(subtour)[waiting].tolist() == [expected(report.COSTS, k) for k in waiting]


def test_a_registered_rule_joins_the_team(register):
    register(rules.cheapest_insertion)
    team = solve(report.COSTS, report.LIMIT, time_limit=np.inf).team
    assert team["MINE"] == team["SELECT6"]


def test_a_rule_that_returns_the_wrong_thing_is_named(register):
    register(lambda subtour: 3)
    with pytest.raises(InputError, match="rule MINE must return 8 scores"):
        solve(report.COSTS, time_limit=np.inf)


def test_the_reports_rules_can_be_neither_replaced_nor_removed():
    with pytest.raises(InputError, match="already"):
        register_rule("SELECT1", rules.closest_to_last)
    with pytest.raises(InputError, match="SELECT1"):
        unregister_rule("SELECT1")
