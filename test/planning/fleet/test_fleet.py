import dataclasses
import math

import pytest

from support.missions import Roads, bring, crooked_roads, move
from support.shifts import random_fleet
from tpg_ros.errors import InputError, StrandedError
from tpg_ros.mission import Limits, Location, Mission, Remaining, Robot
from tpg_ros.planning import ConfirmingPlanner, Settings, check_fleet_plan, plan_fleet, plan_tour
from tpg_ros.trips import StraightTrips

QUICK = Settings(time_limit=60, threads=1, max_iterations=40)
HOME, EAST = Location(0, 0), Location(100, 0)
TWO = (Robot("ant"), Robot("bee", home=EAST))


def planned(tasks, robots=TWO, settings=QUICK, **limits):
    mission = Mission(HOME, tasks, robots=robots, limits=Limits(speed=1, **limits))
    plan = plan_fleet(mission, settings=settings)
    assert check_fleet_plan(mission, plan) == []
    return plan


def shares(plan):
    return [[*dict.fromkeys(w.task_id for w in t.waypoints if w.task_id)] for t in plan.tours]


@pytest.mark.parametrize("seed", range(40))
def test_any_fleet_gets_valid_tours_on_final_lengths_and_on_confirmed_ones(seed):
    mission, roads = random_fleet(seed, 3 + seed % 6), crooked_roads(seed, closed=0.05)
    try:
        plan = plan_fleet(mission, roads, QUICK)
    except StrandedError:
        pytest.skip("no robot can get home")
    assert check_fleet_plan(mission, plan, roads.length_of) == []
    if seed % 2:
        plan = ConfirmingPlanner(roads).plan_fleet(mission, StraightTrips(), QUICK)
        assert check_fleet_plan(mission, plan, roads.length_of) == []
        assert len(roads.asked) == len(set(roads.asked)) == plan.planner_queries


def test_by_default_the_last_robot_ends_soonest():
    tasks, robots = [move("a", 10), move("b", 10, 4)], [Robot("ant"), Robot("bee")]
    assert planned(tasks, robots).finish_time == pytest.approx(2 * math.hypot(10, 4))
    assert sorted(map(len, shares(planned(tasks, robots, objective="distance")))) == [0, 2]


def test_a_task_goes_to_its_robot_or_to_one_with_its_skill_and_takes_its_relatives_along():
    robots = [Robot("ant"), Robot("bee", home=EAST, skills=["Arm"])]
    tasks = [move("a", 1), move("b", 2, needs="arm", after="a"), move("c", 99, robot="ANT")]
    assert shares(planned(tasks, robots)) == [["c"], ["a", "b"]]


def test_each_skip_has_the_cause_of_the_robot_that_came_nearest():
    robots = [Robot("ant", limits={"max_tour_length": 30}), Robot("bee", home=EAST)]
    tasks = [
        move("skill", 1, needs="arm"),
        move("next", 1, after="skill"),
        move("far", 20, robot="ant"),
        move("late", 90, latest=5),
    ]
    skipped = planned(tasks, robots).skipped
    assert [s.reason for s in skipped] == ["no_robot", "predecessor", "over_limit", "too_late"]
    assert skipped[3].message == "due at 5 s, but the earliest arrival is 10 s (for 'bee')"


def test_a_robot_that_cannot_get_home_is_left_out_and_named():
    flat = Robot("bee", start=EAST, remaining=Remaining(range=5))
    plan = planned(
        [move("a", 99), bring("b", None, (98, 0), on_board=True, robot="bee")], [TWO[0], flat]
    )
    assert (shares(plan), plan.skipped[0].reason) == ([["a"], []], "no_robot")
    assert "'bee' is given nothing, as home is out of reach" in plan.warnings[0]
    with pytest.raises(StrandedError):
        planned([], [flat])


def test_two_robots_that_count_on_one_charger_are_warned_of():
    tasks = [move("a", 60, robot="ant"), move("b", 60, 1, robot="bee")]
    limits = {"max_tour_length": 50, "chargers": [Location(45, 0, name="bay")], "depot_time": 30}
    plan = planned(tasks, [Robot("ant"), Robot("bee")], **limits)
    assert plan.warnings[0] == "'ant' and 'bee' would both charge at 'bay' at 45 s"


@pytest.mark.parametrize(("x", "keeper"), [(52, 0), (70, 1)])
def test_a_task_leaves_its_robot_only_for_more_than_the_least_gain(x, keeper):
    robots = [Robot("ant", last_plan=["gone", "a", ""]), TWO[1]]
    settings = dataclasses.replace(QUICK, least_gain=10)
    assert shares(planned([move("a", x)], robots, settings, objective="waiting"))[keeper] == ["a"]


def test_robots_share_the_legs_that_were_confirmed():
    roads = Roads(lambda start, goal: 1.1 * start.distance_to(goal))
    tasks = [move("a", 10, robot="ant"), move("b", 10, robot="bee")]
    mission = Mission(HOME, tasks, robots=[Robot("ant"), Robot("bee")])
    plan = ConfirmingPlanner(roads).plan_fleet(mission, StraightTrips(), QUICK)
    assert (plan.length, len(roads.asked)) == (pytest.approx(44), 2)


def test_the_check_finds_a_task_on_the_wrong_robot():
    plan = planned([move("a", 1)])
    mission = Mission(HOME, [move("a", 1, robot="bee")], robots=TWO, limits=Limits(speed=1))
    assert check_fleet_plan(mission, plan) == ["ant: it may not do a"]


def test_one_tour_is_planned_for_one_robot_only():
    assert plan_tour(Mission(HOME, [move("a", 99)], robots=TWO[1:])).length == 2
    with pytest.raises(InputError, match="plan the fleet"):
        plan_tour(Mission(HOME, robots=TWO))
