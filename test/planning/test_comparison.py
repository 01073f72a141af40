import contextlib

import pytest

from support.missions import move, random_mission
from support.shifts import random_fleet, random_shift
from tpg_ros.errors import StrandedError
from tpg_ros.mission import Limits, Location, Mission, Robot
from tpg_ros.planning import Settings
from tpg_ros.planning.comparison import Cost, cost_as_given, cost_of, cost_of_team
from tpg_ros.planning.plan import plan_any
from tpg_ros.trips import Monitor, StraightTrips

ZIGZAG = [move("a", 10), move("b", -10), move("c", 9)]


def as_given(tasks, robots=(), **limits):
    mission = Mission(Location(0, 0), tasks, limits=Limits(speed=1, **limits), robots=robots)
    return cost_as_given(mission, StraightTrips(), Monitor())


def test_the_order_is_kept():
    assert as_given(ZIGZAG) == Cost(58, 58, pytest.approx((10 + 30 + 49) / 3), 0)


def test_a_task_that_it_makes_late_is_skipped_and_one_that_must_follow_waits():
    assert as_given([*ZIGZAG[:2], move("c", 9, latest=20)]).skipped == 1
    assert as_given([move("first", 5, after=["b"]), *ZIGZAG[:2]]).length == 10 + 15 + 5 + 10


def test_depot_visits_are_added():
    assert as_given([move("a", 10), move("b", 0, 10)], max_tour_length=25).length == 40


def test_each_task_goes_to_the_robot_that_is_free_first():
    cost = as_given([move("a", 10), move("b", -2), move("c", -3)], [Robot("ant"), Robot("bee")])
    assert (cost.length, cost.finish_time) == (26, 20)


@pytest.mark.parametrize("make", [random_mission, random_shift, random_fleet])
def test_neither_beats_a_proven_plan(make):
    compared = 0
    for mission in (make(seed, 4) for seed in range(25)):
        with contextlib.suppress(StrandedError):
            plan = plan_any(mission, StraightTrips(), Settings(max_iterations=50), Monitor())
            best = cost_of(plan)
            for cost_by in (cost_as_given, cost_of_team):
                cost, compared = cost_by(mission, StraightTrips(), Monitor()), compared + 1
                if getattr(plan, "optimal", False) and cost.skipped == best.skipped == 0:
                    assert cost.length >= plan.lower_bound - 1e-6
    assert compared > 30
