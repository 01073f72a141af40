"""What `solve` promises, whichever stage gives the tour."""

import copy
import math
import threading

import numpy as np
import pytest

from support.solver_cases import Case, plane_costs, solvable_cases
from tpg_ros import compiled
from tpg_ros.solver import Resource, solve

BRIEFLY = {"time_limit": math.inf, "max_iterations": 300 if compiled.AVAILABLE else 10}
MISSION = Case(plane_costs(40), 400)


@pytest.mark.parametrize(
    ("arguments", "subtours", "length"),
    [
        ({}, [], 0),
        ({"resources": [Resource("range", 9, 1, remaining=1)]}, [], 0),
        ({"start_costs": [4]}, [[]], 4),
        ({"start_costs": [4], "return_home": False}, [[]], 0),
    ],
)
def test_no_tasks(arguments, subtours, length):
    solution = solve([[0]], **arguments)
    assert (solution.subtours, solution.length, solution.optimal) == (subtours, length, True)


def test_a_robot_with_little_left_recharges_before_it_leaves():
    battery = Resource("energy", 9, 1, remaining=1)
    assert solve([[0, 2], [2, 0]], resources=[battery]).subtours == [[], [1]]


def test_large_missions_keep_every_limit_and_never_lose_to_the_team():
    for case in solvable_cases([18, 30], 40):
        solution = solve(**case.arguments, **BRIEFLY)
        team = solve(**case.arguments, **BRIEFLY, method="team")
        case.check(solution)
        assert case.objective(solution.subtours) <= case.objective(team.subtours)


def test_tasks_that_cannot_be_served_leave_the_rest_their_numbers():
    costs = plane_costs(16)
    costs[:, [2, 9]] = np.inf
    solution = solve(costs, 400, time_limit=math.inf)
    Case(costs, 400).check(solution)
    assert (solution.skipped, solution.optimal) == ([2, 9], True)


def test_the_callers_arrays_are_not_changed():
    costs, start, loads = plane_costs(20) + 1, np.ones(21), np.ones(21)
    initial = [[3, 2], [], [1]]
    given = (costs, start, loads)
    before = copy.deepcopy(given)
    load = Resource("load", 5, at_stop=loads)
    solve(costs, resources=[load], start_costs=start, initial=initial, **BRIEFLY)
    assert all(map(np.array_equal, given, before))
    assert initial == [[3, 2], [], [1]]


@pytest.mark.parametrize("task_count", [5, 20])
def test_the_solution_holds_plain_python_types(task_count):
    costs = plane_costs(task_count)
    costs[1, 1] = np.inf
    solution = solve(costs, 300, **BRIEFLY)
    assert "np." not in repr(solution)
    assert {type(task) for task in solution.subtours[0] + solution.skipped} == {int}
    assert (type(solution.lower_bound), type(solution.optimal)) == (float, bool)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_seed_with_an_iteration_limit_repeats(threads):
    def run(seed):
        return solve(**MISSION.arguments, **BRIEFLY, seed=seed, threads=threads)

    assert run(seed=1) == run(seed=1) != run(seed=2)


def test_a_restart_never_loses_a_feasible_tour():
    earlier = solve(**MISSION.arguments, **BRIEFLY)
    again = solve(**MISSION.arguments, initial=earlier.subtours, time_limit=0)
    assert (again.subtours, again.team, again.winner) == (earlier.subtours, {}, "")


def test_a_restart_repairs_a_tour_whose_legs_have_changed():
    earlier = solve(**MISSION.arguments, **BRIEFLY).subtours
    longest = max(earlier, key=len)
    changed = Case(1.1 * MISSION.costs, 400)
    changed.costs[longest[0], longest[1]] = np.inf
    solution = solve(**changed.arguments, initial=[longest], **BRIEFLY)
    changed.check(solution)
    assert solution.skipped == []


@pytest.mark.parametrize("task_count", [12, 150])
@pytest.mark.parametrize("polls_allowed", [0, 950])
def test_cancelling_returns_a_whole_tour(task_count, polls_allowed):
    case = Case(plane_costs(task_count), 25 * task_count)
    polls = []

    def cancelled():
        polls.append(threading.current_thread())
        return len(polls) > polls_allowed

    solution = solve(**case.arguments, time_limit=math.inf, cancelled=cancelled)
    case.check(solution)
    assert solution.skipped == []
    assert len(polls) <= polls_allowed + 1
    assert set(polls) == {threading.current_thread()}


def test_progress_runs_from_the_teams_tour_to_the_result():
    reports = []
    solution = solve(**MISSION.arguments, **BRIEFLY, on_progress=lambda *r: reports.append(r))
    seconds, lengths = map(list, zip(*reports, strict=True))
    assert (seconds, lengths) == (sorted(seconds), sorted(lengths, reverse=True))
    assert (lengths[0], lengths[-1]) == (min(solution.team.values()), solution.length)
    assert lengths[-1] < lengths[0]


def test_an_error_in_a_callback_stops_every_thread():
    def fail_once_searching(seconds, length):
        reports.append(length)
        if len(reports) == 2:
            raise KeyboardInterrupt

    reports = []
    with pytest.raises(KeyboardInterrupt):
        solve(**MISSION.arguments, time_limit=math.inf, threads=2, on_progress=fail_once_searching)
    assert not [thread for thread in threading.enumerate() if "tour_search" in thread.name]
