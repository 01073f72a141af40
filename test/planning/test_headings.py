"""A planner that minds headings, as Smac Hybrid does."""

import itertools
import math

import numpy as np
import pytest

from support.data import OFFICE
from support.missions import Roads, move
from support.nav2_paths import turning
from support.replay import PLUGINS, replay
from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Limits, Location, Mission, Pose, Task, TaskType
from tpg_ros.planning import ConfirmingPlanner, Settings
from tpg_ros.trips import Blame, MapTrips, StraightTrips

QUICK = Settings(time_limit=5, max_iterations=300, threads=1)
HOME = Location(3, 6, 0)
TASKS = [move("a", 9, 6), move("b", 7, 11.5), move("c", 1, 9), move("d", 5, 2)]


def car(can_enter=lambda pose: True, can_leave=lambda pose: True):
    def length_of(start, goal):
        if not (can_leave(start) and can_enter(goal)):
            return math.inf
        return start.distance_to(goal) + turning(np.array([start[:2], goal[:2]]), start[2], goal[2])

    roads = Roads(length_of)
    roads.minds_headings = True
    return roads


def plan(roads, tasks=TASKS, estimator=None, **limits):
    """Every tour must hold when the planner is asked again, between the published poses."""
    mission = Mission(HOME, tasks, limits=Limits(**limits))
    tour = ConfirmingPlanner(roads).plan_tour(mission, estimator or StraightTrips(), QUICK)
    poses = [Pose(w.x, w.y, w.yaw) for w in tour.waypoints]
    again = [roads.length_of(*leg) for leg in itertools.pairwise(poses)]
    assert again == pytest.approx([w.leg_length for w in tour.waypoints[1:]])
    return tour


@pytest.mark.parametrize("limit", [20, 24, math.inf])
def test_limits_hold_between_the_published_poses(limit):
    tour = plan(car(), max_tour_length=limit)
    assert (tour.skipped, max(tour.subtour_lengths) <= limit) == ((), True)


@pytest.mark.parametrize("end", ["can_enter", "can_leave"])
def test_other_headings_are_tried_before_a_place_is_given_up(end):
    def is_along_the_wall(pose):
        return pose[:2] != (7, 11.5) or abs(math.sin(pose.yaw)) < 0.1

    assert plan(car(**{end: is_along_the_wall})).skipped == ()


def test_by_a_wall_the_first_heading_is_along_it():
    estimator = MapTrips(inflate(load_map(OFFICE / "office.yaml")))
    tour = plan(car(), [move("b", 7, 11.5)], estimator)
    assert (math.sin(tour.waypoints[1].yaw), tour.planner_queries) == (pytest.approx(0), 2)


@pytest.mark.parametrize("end", ["can_enter", "can_leave"])
@pytest.mark.parametrize("yaw", [None, 1.57])
def test_a_dead_end_costs_only_its_task_and_takes_the_blame(end, yaw):
    stuck = Task(TaskType.MOVE, Location(7, 11.5, yaw), id="stuck")
    roads = car(**{end: lambda pose: pose[:2] != (7, 11.5)})
    (entry,) = plan(roads, [*TASKS[:1], stuck, *TASKS[2:]]).skipped
    assert (entry.task_id, entry.reason) == ("stuck", "unreachable")
    assert "(7.00, 11.50)" in entry.message
    assert yaw is None or {p.yaw for leg in roads.asked for p in leg if p.x == 7} == {yaw}


def test_a_walled_in_place_is_not_searched_for_at_every_heading():
    def is_free(pose):
        return pose[:2] != (10, 9.5)  # On a table.

    roads, estimator = car(is_free, is_free), MapTrips(inflate(load_map(OFFICE / "office.yaml")))
    roads.blame = lambda start, goal: Blame.NEITHER if is_free(start) else Blame.START
    (entry,) = plan(roads, [*TASKS, move("table", 10, 9.5)], estimator).skipped
    assert entry.task_id == "table"
    assert sum(not is_free(goal) for _, goal in roads.asked) <= 2


@pytest.mark.parametrize("plugin", PLUGINS)
def test_recorded_planners_need_few_queries_for_a_tour_near_the_best(plugin, shared_data):
    queries, excess = np.mean([replay(plugin, seed, QUICK) for seed in range(50, 54)], axis=0)
    assert queries <= 1.5
    assert excess <= 0.01
