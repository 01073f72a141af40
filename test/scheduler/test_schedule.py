import dataclasses
import itertools
import math

import numpy as np
import pytest

from tpg_ros import compiled
from tpg_ros.errors import InputError, StrandedError
from tpg_ros.scheduler import (
    Call,
    Charger,
    Job,
    Objective,
    Problem,
    Robot,
    Supply,
    Timekeeper,
    schedule,
)

REPEATABLE = {"time_limit": 60, "max_iterations": 300, "threads": 1}


def line(*xs):
    return np.abs(np.subtract.outer(xs, xs)).astype(float)


def plane(count, seed):
    points = np.random.default_rng(seed).uniform(0, 30, (count, 2))
    return np.linalg.norm(points[:, None] - points, axis=2)


def trays(count, seed=0, robots=1):
    jobs = [Job(2 * n + 2, source=2 * n + 1, after=[n - 1] * (n % 5 == 4)) for n in range(count)]
    return Problem(plane(2 * count + 1, seed), jobs, [Robot(0, 0, slots=3)] * robots)


def test_a_seed_repeats_on_two_threads():
    first, second = (schedule(trays(15), **REPEATABLE | {"threads": 2}) for _ in range(2))
    assert first == second


def test_the_search_beats_the_team_whose_six_rules_it_starts_from():
    found = schedule(trays(20), **REPEATABLE)
    assert len(found.team) == 6
    assert found.length < 0.99 * found.team[found.winner]
    assert schedule(trays(20), team_only=True, **REPEATABLE).length == found.team[found.winner]


def test_an_earlier_schedule_is_a_start_even_if_it_no_longer_fits():
    problem = trays(12)
    earlier = schedule(problem, **REPEATABLE)
    again = {**REPEATABLE, "max_iterations": 0, "initial": earlier.routes}
    assert schedule(problem, **again).routes == earlier.routes
    narrow = dataclasses.replace(problem, robots=[Robot(0, 0, slots=1)])
    assert schedule(narrow, **again).skipped == []


def test_a_cancel_ends_the_search_with_the_best_so_far():
    lengths = []
    found = schedule(
        trays(40),
        time_limit=600,
        cancelled=lambda: len(lengths) > 1,
        on_progress=lambda _, length: lengths.append(length),
    )
    assert (found.skipped, found.length) == ([], min(lengths))


def test_several_robots_share_the_work_and_keep_related_jobs_together():
    problem = dataclasses.replace(trays(15, robots=3), objective=Objective.FINISH_TIME)
    found, keeper = schedule(problem, **REPEATABLE), Timekeeper(problem)
    jobs = [[n for call, n in route if call is Call.GOAL] for route in found.routes]
    assert sorted(itertools.chain(*jobs)) == list(range(15))
    assert all(own.index(n - 1) < own.index(n) for own in jobs for n in own if n % 5 == 4)
    ends = [keeper.time(route, robot).arrival[-1] for robot, route in enumerate(found.routes)]
    assert max(ends) < 0.6 * schedule(trays(15), **REPEATABLE).length


def test_a_job_goes_only_to_a_robot_that_may_serve_it():
    robots = [Robot(0, 0), Robot(1, 1)]
    problem = Problem(line(0, 9, 1), [Job(2, robots=[1]), Job(2, robots=[])], robots)
    found = schedule(problem, **REPEATABLE)
    assert ([len(route) for route in found.routes], found.skipped) == ([2, 3], [1])


@pytest.mark.parametrize("count", [1, 14])
def test_chargers_follow_each_other_where_one_is_too_few(count):
    robot = Robot(0, 0, fuel=Supply(10), fuel_per_metre=1)
    chargers = [Charger(1), Charger(2), Charger(3)]
    problem = Problem(line(0, 9, 18, 27, 31), [Job(4)] * count, [robot], chargers=chargers)
    found = schedule(problem, **REPEATABLE)
    assert (found.skipped, found.length) == ([], 62)


def test_a_robot_gets_home_by_way_of_chargers_or_is_stranded():
    robot = Robot(0, 2, fuel=Supply(10), fuel_per_metre=1)
    problem = Problem(line(0, 9, 18), [], [robot], chargers=[Charger(1)])
    assert [call for call, _ in schedule(problem).routes[0]] == [
        Call.START,
        Call.CHARGER,
        Call.HOME,
    ]
    with pytest.raises(StrandedError):
        schedule(dataclasses.replace(problem, chargers=[]))


def test_the_search_gives_up_many_low_jobs_for_one_high_one():
    jobs = [Job(1, latest=20)] * 15 + [Job(2, latest=20, priority=1)]
    found = schedule(Problem(line(0, 10, -15), jobs, [Robot(0, 0)]), **REPEATABLE)
    assert found.skipped == list(range(15))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lengths": np.full((2, 2), math.nan)}, "square table"),
        ({"robots": []}, "needs a robot"),
        ({"jobs": [Job(2)]}, "index below 2"),
        ({"jobs": [Job(1, latest=math.nan)]}, "NaN"),
        ({"jobs": [Job(1, after=[1])]}, "does not exist"),
        ({"jobs": [Job(1, after=[1]), Job(1, after=[0])]}, "after each other"),
        ({"chargers": [Charger(1, 0)]}, "power above 0"),
    ],
)
def test_a_wrong_problem_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        schedule(dataclasses.replace(Problem(line(0, 1), [], [Robot(0, 0)]), **changes))


@pytest.mark.skipif(not compiled.AVAILABLE, reason="there is only one form to compare")
def test_the_uncompiled_kernels_make_the_same_moves(monkeypatch):
    from tpg_ros.scheduler import first_plans
    from tpg_ros.scheduler.search import worker

    robot = Robot(0, 0, slots=2, fuel=Supply(70), fuel_per_metre=1, fuel_per_second=0.1)
    problem = dataclasses.replace(trays(7), robots=[robot], chargers=[Charger(3, 5.0)])
    settings = REPEATABLE | {"max_iterations": 12}
    fast = schedule(problem, **settings)
    monkeypatch.setattr(worker, "anneal", worker.anneal.__wrapped__)
    monkeypatch.setattr(first_plans, "fill", first_plans.fill.__wrapped__)
    assert schedule(problem, **settings) == fast


@pytest.mark.parametrize(
    ("count", "window", "most_skipped"),
    [
        pytest.param(100, 2500, 0, id="saving metres would wait the day away"),
        pytest.param(400, 1000, 40, id="a longer charge would make a stop late"),
    ],
)
def test_the_first_plan_of_a_long_day_serves_nearly_all(count, window, most_skipped):
    chance = np.random.default_rng(0)
    points = chance.uniform(0, (100, 60), (2 * count + 1, 2))
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    opens = enumerate(chance.uniform(0, 50 * count, count).tolist())
    jobs = [Job(2 * n + 2, source=2 * n + 1, earliest=t, latest=t + window) for n, t in opens]
    rates = {"fuel_per_metre": 0.1, "fuel_per_second": 0.003, "home_power": 1.0}
    robot = Robot(0, 0, slots=3, fuel=Supply(50, 50), **rates)
    found = schedule(Problem(lengths, jobs, [robot]), team_only=True, time_limit=1e-6)
    assert len(found.skipped) <= most_skipped
