"""Shifts, from a mission to a checked tour."""

import dataclasses

import pytest

from support.brute_shift import BruteForce
from support.missions import crooked_roads, mission_among
from support.shifts import aims_of, random_shift
from tpg_ros.errors import StrandedError
from tpg_ros.mission import Limits, Location, Remaining, Site, parse_command
from tpg_ros.planning import Action, ConfirmingPlanner, Settings, check_tour, plan_tour
from tpg_ros.trips import StraightTrips

QUICK = Settings(time_limit=60, max_iterations=100, threads=1)
BATTERY = {"battery_capacity": 3, "energy_per_metre": 0.1}


def mission_of(command, start=None, remaining=None, **limits):
    limits = Limits(**{"speed": 1, "start_time": "2027-01-04T09:00"} | limits)
    site = Site(home=Location(0, 0), limits=limits, start=start, remaining=remaining or Remaining())
    return site.mission(parse_command(command))


def plan(*arguments, **keywords):
    mission = mission_of(*arguments, **keywords)
    tour = plan_tour(mission, settings=QUICK)
    assert check_tour(mission, tour) == []
    return tour


def tour_or_none(plan, *arguments):
    try:
        return plan(*arguments, QUICK)
    except StrandedError:
        return None


@pytest.mark.parametrize("seed", range(60))
def test_brute_force_finds_nothing_better_than_a_proven_tour(seed):
    mission, roads = random_shift(seed, 1 + seed % 3, most_chargers=1), crooked_roads(seed)
    tour = tour_or_none(plan_tour, mission, roads)
    brute_force = BruteForce(mission, roads.length_of)
    if tour is None:
        assert brute_force.best_aims() is None
        return
    assert check_tour(mission, tour, roads.length_of) == []
    if tour.optimal and (tour.waypoints or mission.return_home):
        assert brute_force.best_aims() == pytest.approx(aims_of(mission, tour), abs=1e-3)


@pytest.mark.parametrize("seed", [1_000_116, 1_000_194, 1_000_234, 1_000_824, 1_001_123, 1_001_149])
def test_it_equals_brute_force_where_the_departures_are_delicate(seed):
    """It must wait at a home with no charger, or share a charge between two chargers."""
    mission = random_shift(seed, 1 + seed % 5, most_chargers=2 if seed % 5 < 2 else 1)
    roads = crooked_roads(seed, 0.1 * (seed % 3 == 0), 0.5 * (seed % 2))
    tour = plan_tour(mission, roads, QUICK)
    assert (tour.optimal, check_tour(mission, tour, roads.length_of)) == (True, [])
    assert BruteForce(mission, roads.length_of).best_aims(aims_of(mission, tour)) is None


@pytest.mark.parametrize("seed", range(100))
def test_a_larger_shift_passes_the_check(seed):
    mission, roads = random_shift(seed, 10 + seed % 10), crooked_roads(seed, 0.05 * (seed % 2))
    tour = tour_or_none(plan_tour, mission, roads)
    assert tour is None or check_tour(mission, tour, roads.length_of) == []


@pytest.mark.parametrize("seed", range(40))
def test_deadlines_and_limits_rest_on_confirmed_legs(seed):
    mission, roads = random_shift(seed, 4), crooked_roads(seed, 0.05, 0.5)
    best = tour_or_none(plan_tour, mission, roads)
    tour = tour_or_none(ConfirmingPlanner(roads).plan_tour, mission, StraightTrips())
    assert (tour is None) == (best is None)
    if tour:
        assert check_tour(mission, tour, roads.length_of) == []
        assert not tour.optimal or aims_of(mission, tour) == pytest.approx(aims_of(mission, best))
        assert tour.skipped or tour.lower_bound <= best.length + 1e-6


def test_a_chained_item_is_not_fetched_before_it_is_there():
    tour = plan("BRING plank FROM (12, 0) TO (2, 0) AND BRING plank FROM (2, 0) TO (11, 0)")
    assert (tour.length, tour.optimal) == (42, True)


def test_a_tray_shortens_the_tour():
    command = " AND ".join(f"BRING box{n} FROM ({n}, 0) TO ({n + 10}, 0)" for n in (1, 2, 3))
    assert [plan(command, carry_slots=slots).length for slots in (1, 3)] == [62, 26]


def test_standing_drains_the_battery():
    command = "MOVE TO (6, 0) WAIT 6000 AND MOVE TO (6, 8) WAIT 4200"
    tour = plan(command, battery_capacity=30, idle_power=12)
    assert [w.reason for w in tour.waypoints if w.reason] == ["energy", "end"]


def test_each_objective_has_its_own_tour():
    command = "MOVE TO (1, 0) NOT BEFORE 60 AND MOVE TO (9, 0) AND MOVE TO (-4, 0) NOT BEFORE 30"
    tours = {name: plan(command, objective=name) for name in ("distance", "finish_time")}
    assert tours["distance"].length == 26
    assert tours["finish_time"].finish_time == 61
    urgent = plan("MOVE TO (1, 0) AND MOVE TO (-3, 0) PRIORITY 9", objective="waiting")
    assert urgent.waypoints[1].task_id == "task2"


def test_with_allow_late_the_least_lateness_comes_first():
    tour = plan("MOVE TO (10, 0) BY 4 AND MOVE TO (-1, 0)", allow_late=True)
    assert [(w.task_id, w.lateness) for w in tour.waypoints[1:3]] == [("task1", 6), ("task2", 0)]


def test_a_charge_and_a_wait_say_why():
    tour = plan(
        "MOVE TO (20, 0) NOT BEFORE 09:10",
        chargers=[Location(15, 0)],
        charge_power=360,
        idle_power=30,
        **BATTERY,
    )
    (stop,) = (w for w in tour.waypoints if w.action is Action.CHARGE and w.wait)
    assert (stop.reason, stop.departure_time) == ("energy", 595)
    assert "Wh for the stops ahead; stays until 09:09" in stop.note
    assert "not begin before 09:10" in plan("MOVE TO (2, 0) NOT BEFORE 09:10").waypoints[1].note


@pytest.mark.parametrize(
    ("command", "limits", "reason", "words"),
    [
        (
            "MOVE TO (2460, 0) BY 09:30",
            {},
            "too_late",
            "due at 09:30, but the earliest arrival is 09:41",
        ),
        (
            "MOVE TO (70, 0) BY 09:01",
            {},
            "too_late",
            "due at 09:01:00, but the earliest arrival is 09:01:10",
        ),
        (
            "MOVE TO (600, 0)",
            {"latest_return": "09:15"},
            "too_late",
            "home by 09:15, but with this task that would be 09:20",
        ),
        (
            "MOVE TO (20, 0) BY 60",
            {
                "chargers": [Location(15, 0)],
                "depot_time": 600,
                "battery_capacity": 2.4,
                "energy_per_metre": 0.1,
            },
            "too_late",
            "arrival is 09:10",
        ),
        (
            "MOVE TO (9, 0) BY 10 AND MOVE TO (-9, 0) BY 10 PRIORITY 1",
            {},
            "crowded_out",
            "raise its priority",
        ),
        (
            "MOVE TO (1, 0) AFTER far AND MOVE TO (9, 0) AS far BY 1",
            {},
            "predecessor",
            "after 'far'",
        ),
        ("MOVE TO (40, 0) BY 900", BATTERY, "over_limit", "needs 8.00 Wh"),
        (
            "BRING a FROM (1, 0) TO (2, 0) AND BRING b TO (9, 0) ONBOARD BY 1",
            {},
            "gripper_full",
            "'task2'",
        ),
    ],
)
def test_a_skipped_task_has_a_cause_to_act_on(command, limits, reason, words):
    entry = plan(command, **limits).skipped[0]
    assert (entry.reason, words in entry.message) == (reason, True), entry.message


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"carry_slots": 1}, "does not follow its pick-up"),
        ({"latest_return": 30}, "home too late"),
        ({"idle_power": 900}, "energy runs out"),
        ({"charge_power": 1}, "it charges"),
        ({"chargers": []}, "CHARGE does not suit"),
        ({"latest": 5}, "s late"),
        ({"earliest": 500}, "departure time is wrong"),
        ({"after": ["task2"]}, "before its predecessors"),
    ],
)
def test_the_check_catches_a_tour_of_another_shift(changes, fault):
    command = "BRING a FROM (1, 0) TO (19, 0) AND BRING b FROM (2, 0) TO (20, 0)"
    mission = mission_of(
        command, carry_slots=2, chargers=[Location(15, 0)], charge_power=360, **BATTERY
    )
    tour, (first, second) = plan_tour(mission, settings=QUICK), mission.tasks
    if hasattr(first, next(iter(changes))):
        other = dataclasses.replace(mission, tasks=[dataclasses.replace(first, **changes), second])
    else:
        other = dataclasses.replace(mission, limits=dataclasses.replace(mission.limits, **changes))
    assert fault in " ".join(check_tour(other, tour))


def test_a_mission_with_nothing_new_stays_with_the_solver():
    mission = mission_among([(x, x * x % 7) for x in range(20)], 6, seed=0)
    plain = dataclasses.replace(mission.limits, objective="distance", start_time="08:00")
    assert not dataclasses.replace(mission, limits=plain).is_shift
