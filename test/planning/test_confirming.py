import dataclasses
import math
import random

import pytest

from support.data import OFFICE
from support.missions import Roads, crooked_roads, mission_among, move, random_mission
from tpg_ros.errors import CancelledError, DeadlineError, StartBlockedError, StrandedError
from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Limits, Location, Mission, Pose
from tpg_ros.planning import ConfirmingPlanner, Settings, check_tour, plan_tour
from tpg_ros.trips import Blame, MapTrips, Monitor, StraightTrips, Trip

QUICK = Settings(time_limit=20, max_iterations=300, threads=1)
_chance = random.Random(1)
PLACES = [(_chance.uniform(0, 40), _chance.uniform(0, 30)) for _ in range(60)]
MISSION = mission_among(PLACES, 10, seed=1, max_tour_length=170)


def confirm(mission, roads, estimator=None, settings=QUICK, monitor=None):
    tour = ConfirmingPlanner(roads).plan_tour(
        mission, estimator or StraightTrips(), settings, monitor
    )
    assert check_tour(mission, tour, roads.length_of) == []
    assert tour.planner_queries == len(roads.asked) == len(set(roads.asked))
    return tour


@pytest.mark.parametrize("seed", range(120))
def test_every_leg_and_every_skip_rests_on_the_planner(seed):
    mission, roads = random_mission(seed, 6), crooked_roads(seed, detour=0.5)
    try:
        best = plan_tour(mission, roads)
    except StrandedError:
        with pytest.raises(StrandedError):
            confirm(mission, roads)
        return
    tour = confirm(mission, roads)
    assert len(tour.skipped) == len(best.skipped)
    if not tour.skipped:
        assert tour.lower_bound <= best.length + 1e-6
        assert not tour.optimal or tour.length == pytest.approx(best.length)


@pytest.mark.parametrize("blame", [Blame.GOAL, Blame.NEITHER])
def test_no_path_is_asked_for_from_inside_a_wall(blame):
    table = Pose(10, 9.5)
    roads = Roads(lambda start, goal: math.inf if goal == table else start.distance_to(goal))
    roads.blame = lambda start, goal: blame
    tasks = [move("a", 9, 6), move("table", *table[:2]), move("b", 13, 3), move("c", 2, 9)]
    estimator = MapTrips(inflate(load_map(OFFICE / "office.yaml")))
    (entry,) = confirm(Mission(Location(3, 6), tasks), roads, estimator).skipped
    assert (entry.task_id, [leg for leg in roads.asked if leg[0] == table]) == ("table", [])


def test_good_estimates_need_few_queries_and_poor_ones_more():
    mission = mission_among(PLACES, 30, seed=1, max_tour_length=300)
    good, poor = (confirm(mission, crooked_roads(0, 0, detour)) for detour in (0.005, 1.0))
    assert good.planner_queries <= 1.3 * len(good.waypoints) < poor.planner_queries / 1.5
    assert (good.used_estimates, good.optimal) == (True, False)


def test_the_full_matrix_asks_every_leg_and_proves_the_optimum():
    tour = confirm(MISSION, crooked_roads(0, 0, 0.2), settings=Settings(full_matrix=True))
    assert (tour.planner_queries, tour.optimal, tour.used_estimates) == (11 * 10 + 5, True, False)


def test_the_same_request_again_asks_nothing_until_the_cache_is_cleared():
    planner = ConfirmingPlanner(crooked_roads(0, 0, 0.2))
    first, again = (planner.plan_tour(MISSION, StraightTrips(), QUICK) for _ in range(2))
    assert again == dataclasses.replace(first, planner_queries=0)
    planner.cache.clear()
    assert planner.plan_tour(MISSION, StraightTrips(), QUICK).planner_queries > 0


@pytest.mark.parametrize("estimate", [math.inf, 1000.0])
def test_an_estimate_alone_skips_nothing(estimate):
    assert confirm(MISSION, Roads(Pose.distance_to), Roads(lambda a, b: estimate)).skipped == ()


def stops_on_a_line(count):
    return Mission(Location(0, 0), [move(str(n), n) for n in range(1, count + 1)])


def test_the_only_way_in_is_found():
    roads = Roads(lambda a, b: math.inf if b.x == 2 and a.x != 9 else a.distance_to(b))
    assert confirm(stops_on_a_line(9), roads).skipped == ()


@pytest.mark.parametrize("room", [{7}, {7, 8, 9}])
def test_a_closed_room_costs_a_few_queries(room):
    roads = Roads(lambda a, b: math.inf if (a.x in room) != (b.x in room) else a.distance_to(b))
    tour = confirm(stops_on_a_line(30), roads)
    assert {(s.task_id, s.reason) for s in tour.skipped} == {(str(n), "unreachable") for n in room}
    assert sum((a.x in room) != (b.x in room) for a, b in roads.asked) <= 8 * len(room)


def test_a_place_that_the_planner_blames_is_not_asked_for_again():
    class Occupied(Roads):
        def _trip(self, start, goal):
            return (
                Trip.failed("occupied", Blame.GOAL) if goal.x == 7 else super()._trip(start, goal)
            )

    roads = Occupied(Pose.distance_to)
    (entry,) = confirm(stops_on_a_line(30), roads).skipped
    assert "occupied" in entry.message
    assert sum(goal.x == 7 for _, goal in roads.asked) <= 2


def test_a_place_with_ways_out_but_none_in_is_given_up_soon_if_the_map_agrees():
    roads = Roads(lambda a, b: math.inf if b.x == 7 else a.distance_to(b))
    walled_in = Roads(lambda a, b: math.inf if 7 in (a.x, b.x) else a.distance_to(b))
    assert [s.task_id for s in confirm(stops_on_a_line(30), roads, walled_in).skipped] == ["7"]
    assert sum(goal.x == 7 for _, goal in roads.asked) <= 4


class QueryBudget(Monitor):
    """A deadline counted in queries, so that the test does not depend on the clock."""

    def __init__(self, queries):
        super().__init__()
        self._queries = queries

    @property
    def time_left(self):
        return math.inf if self.planner_queries < self._queries else 0.0


def test_a_deadline_returns_the_best_confirmed_tour():
    mission = dataclasses.replace(MISSION, limits=Limits())
    tour = confirm(mission, crooked_roads(0, 0, 1.0), monitor=QueryBudget(18))
    assert (tour.planner_queries, tour.skipped, tour.optimal) == (18, (), False)


def test_an_early_deadline_returns_the_part_that_is_confirmed():
    tour = confirm(MISSION, crooked_roads(0, 0, 0.01), monitor=QueryBudget(14))
    assert tour.waypoints
    assert {entry.reason for entry in tour.skipped} == {"deadline"}


@pytest.mark.parametrize(
    ("monitor", "error"),
    [(QueryBudget(1), DeadlineError), (Monitor(cancelled=lambda: True), CancelledError)],
)
def test_with_nothing_confirmed_there_is_an_error(monitor, error):
    with pytest.raises(error):
        confirm(MISSION, Roads(Pose.distance_to), monitor=monitor)


@pytest.mark.parametrize("count", [3, 20])
def test_a_task_is_not_skipped_if_a_detour_serves_it(count):
    """The far stop is too far from home by the direct road, and near enough by way of another."""
    far = count + 1

    def length_of(start, goal):
        return start.distance_to(goal) * (3 if {start.x, goal.x} == {0, far} else 1)

    mission = dataclasses.replace(stops_on_a_line(far), limits=Limits(max_tour_length=2 * far + 1))
    too_long = Roads(lambda a, b: 1.1 * a.distance_to(b))
    assert confirm(mission, Roads(length_of), too_long).skipped == ()


def test_a_start_in_an_obstacle_is_named_as_that():
    class Wedged(Roads):
        def _trip(self, start, goal):
            is_wedged = start.x == 5.5
            return Trip.failed("occupied", Blame.START) if is_wedged else super()._trip(start, goal)

    mission = dataclasses.replace(stops_on_a_line(3), start=Location(5.5, 0))
    with pytest.raises(StartBlockedError, match="occupied"):
        confirm(mission, Wedged(Pose.distance_to))
