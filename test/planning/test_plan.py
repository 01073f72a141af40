import math
import threading

import pytest

from support.brute_force import best_tours
from support.data import ROOT
from support.missions import Roads, bring, crooked_roads, distribute, move, random_mission
from tpg_ros.errors import StrandedError
from tpg_ros.mission import Limits, Location, Mission, Remaining, Task, TaskType, load_mission
from tpg_ros.planning import Action, Settings, check_tour, plan_tour
from tpg_ros.trips import Monitor

HOME = Location(0, 0)


def plan(tasks, limits=None, **conditions):
    mission = Mission(HOME, tasks, limits=Limits(**limits or {}), **conditions)
    tour = plan_tour(mission)
    assert check_tour(mission, tour) == []
    return tour


def story(tour):
    return [w.task_id or w.reason or "start" for w in tour.waypoints]


@pytest.mark.parametrize(("task_count", "missions"), [(1, 100), (6, 200), (18, 40), (45, 10)])
@pytest.mark.parametrize("method", ["auto", "team"])
def test_random_missions_pass_the_independent_check(task_count, missions, method):
    settings = Settings(time_limit=0.2, max_iterations=200, threads=1, method=method)
    planned = 0
    for seed in range(missions):
        mission, roads = random_mission(seed, task_count), crooked_roads(seed)
        try:
            tour = plan_tour(mission, roads, settings)
        except StrandedError:
            assert mission.start is not None
            continue
        planned += 1
        assert check_tour(mission, tour, roads.length_of) == [], f"seed {seed}"
    assert planned > missions / 2


@pytest.mark.parametrize("seed", range(1000, 1300))
def test_small_missions_agree_with_brute_force(seed):
    mission, roads = random_mission(seed, 4), crooked_roads(seed, closed=0.2)
    possible = best_tours(mission, roads.length_of)
    if not possible:
        with pytest.raises(StrandedError):
            plan_tour(mission, roads)
        return
    tour = plan_tour(mission, roads)
    served = frozenset(waypoint.task_id for waypoint in tour.waypoints) - {""}
    assert len(served) == max(map(len, possible))
    assert tour.optimal
    assert tour.length == pytest.approx(possible[served][max(1, len(tour.subtour_lengths))])


def test_no_tasks_gives_an_empty_tour():
    tour = plan([])
    assert (tour.waypoints, tour.length, tour.subtour_lengths) == ((), 0, ())


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ({"max_tour_length": 21}, "distance"),
        ({"max_tour_duration": 31, "speed": 1, "service_time": 10}, "duration"),
        ({"battery_capacity": 5, "energy_per_metre": 0.1, "energy_reserve": 2}, "energy"),
        ({"capacity": 1, "max_tour_length": 500}, "load"),
    ],
)
def test_a_depot_visit_names_the_limit_that_forced_it(limits, reason):
    tour = plan([distribute("a", 10), distribute("b", 0, 10)], limits)
    assert story(tour)[2::2] == [reason, "end"]


def test_a_skipped_task_names_the_limit_and_the_numbers():
    limits = {"battery_capacity": 6, "energy_reserve": 1, "energy_per_metre": 0.1}
    tour = plan(
        [bring("a", (10, 0), (20, 0)), move("b", 1)], limits | {"carry_energy_per_metre": 0.2}
    )
    (entry,) = tour.skipped
    assert (entry.task_id, entry.reason, entry.limit) == ("a", "over_limit", "energy")
    assert (entry.needed, entry.available) == pytest.approx((6, 5))
    assert "needs 6.00 Wh" in entry.message
    assert story(tour) == ["start", "b", "end"]


def test_a_task_that_does_not_fit_alone_is_served_beside_another():
    roads = Roads(lambda a, b: math.inf if (a.x, b.x) == (0, 5) else a.distance_to(b))
    assert story(plan_tour(Mission(HOME, [move("a", 5), move("b", 9)]), roads))[1:3] == ["b", "a"]
    (entry,) = plan_tour(Mission(HOME, [move("a", 5)]), roads).skipped
    assert entry.message == "no path from (0.00, 0.00) to (5.00, 0.00): no road"


def test_items_that_are_not_on_board_wait_for_the_depot():
    tour = plan([distribute("a", 11), distribute("b", 12, on_board=True)], start=Location(13, 0))
    assert story(tour) == ["start", "b", "loading", "a", "end"]


def test_a_low_battery_at_home_recharges_before_leaving():
    tour = plan([move("a", 10)], {"max_tour_length": 50}, remaining=Remaining(range=5))
    assert story(tour) == ["start", "distance", "a", "end"]


@pytest.mark.parametrize(
    ("left", "limit", "expected", "skipped"),
    [
        (50, 50, ["start", "held", "b", "b", "end"], []),
        (6, 50, ["start", "distance", "held", "b", "b", "end"], []),
        (6, 30, ["start", "end"], ["over_limit", "gripper_full"]),
    ],
)
def test_the_item_in_the_gripper_comes_first(left, limit, expected, skipped):
    tasks = [bring("held", None, (20, 0), on_board=True), bring("b", (6, 0), (4, 0))]
    conditions = {"start": Location(5, 0), "remaining": Remaining(range=left)}
    tour = plan(tasks, {"max_tour_length": limit}, **conditions)
    assert (story(tour), [entry.reason for entry in tour.skipped]) == (expected, skipped)


def test_home_out_of_reach_gives_the_shortfall():
    with pytest.raises(StrandedError, match=r"needs 10\.00 m and 7\.50 m is left.* 2\.50 m short"):
        plan([move("a", 1)], start=Location(10, 0), remaining=Remaining(range=7.5))


def test_an_open_tour_ends_at_its_last_task_with_enough_to_get_home():
    tour = plan([move("a", 10), move("b", -6)], {"max_tour_length": 25}, return_home=False)
    assert story(tour) == ["start", "b", "distance", "a"]
    assert (tour.length, tour.way_home, tour.waypoints[-1].remaining_range) == (22, 10, 15)


def test_a_heading_is_kept_or_else_follows_the_arrival():
    tasks = [Task(TaskType.BRING, Location(3, 4), source=Location(3, 0, 2.5))]
    yaws = {w.action: w.yaw for w in plan(tasks).waypoints}
    assert (yaws[Action.PICK_UP], yaws[Action.DROP_OFF]) == pytest.approx((2.5, math.pi / 2))


def test_progress_shows_the_best_length_so_far():
    seen = []
    mission = Mission(HOME, [move(str(n), n % 7, n % 5) for n in range(30)])
    tour = plan_tour(mission, monitor=Monitor(on_progress=seen.append))
    assert (seen[-1].stage, seen[-1].best_length) == ("solving", pytest.approx(tour.length))


def test_the_map_is_searched_on_no_more_threads_than_the_settings_allow():
    mission = load_mission(ROOT / "examples" / "turtlebot_shift.yaml")
    before, counts = threading.active_count(), []
    monitor = Monitor(cancelled=lambda: counts.append(threading.active_count()))
    plan_tour(mission, settings=Settings(threads=1), monitor=monitor)
    assert max(counts) - before == 1
