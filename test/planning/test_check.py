from dataclasses import replace

import pytest

from support.missions import bring, distribute
from tpg_ros.mission import Limits, Location, Mission, Remaining
from tpg_ros.planning import check_tour, plan_tour

LIMITS = Limits(max_tour_length=30, energy_per_metre=0.1, battery_capacity=9, capacity=2)
MISSION = Mission(
    Location(0, 0), [bring("a", (3, 0), (6, 0)), distribute("b", 9, 1)], limits=LIMITS
)


@pytest.fixture(scope="module")
def tour():
    tour = plan_tour(MISSION)
    assert [w.task_id for w in tour.waypoints] == ["", "a", "a", "b", ""]
    assert check_tour(MISSION, tour) == []
    return tour


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"limits": replace(LIMITS, max_tour_length=15)}, "range runs out"),
        ({"limits": replace(LIMITS, max_tour_duration=15)}, "duration runs out"),
        ({"limits": replace(LIMITS, energy_reserve=8)}, "energy runs out"),
        ({"limits": replace(LIMITS, carry_energy_per_metre=3)}, "energy runs out"),
        ({"remaining": Remaining(load=0)}, "load runs out"),
        ({"limits": replace(LIMITS, speed=1)}, "arrival time"),
        ({"home": Location(0, 1), "start": Location(0, 0)}, "not been loaded"),
        ({"return_home": False}, "end at the depot"),
        ({"tasks": [*MISSION.tasks, distribute("c", 1)]}, "c is served or skipped 0 times"),
        ({"tasks": [bring("a", (3, 0, 1.0), (6, 0)), MISSION.tasks[1]]}, "wrong heading"),
    ],
)
def test_a_tour_of_another_mission_is_caught(tour, changes, fault):
    assert fault in " ".join(check_tour(replace(MISSION, **changes), tour))


def test_a_stop_between_pick_up_and_drop_off_is_caught(tour):
    start, pick_up, drop_off, other, depot = tour.waypoints
    shuffled = replace(tour, waypoints=(start, pick_up, other, drop_off, depot))
    assert "does not follow its pick-up" in " ".join(check_tour(MISSION, shuffled))


def test_wrong_lengths_are_caught(tour):
    assert "its leg is" in " ".join(check_tour(MISSION, tour, lambda a, b: 1.01 * a.distance_to(b)))
    assert "do not add up" in " ".join(check_tour(MISSION, replace(tour, length=99)))
