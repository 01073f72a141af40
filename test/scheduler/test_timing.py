"""When the robot leaves each charger, on routes that can be worked out by hand."""

import numpy as np
import pytest

from tpg_ros.scheduler import Call, Charger, Job, Problem, Robot, Supply, Timekeeper, Visit
from tpg_ros.scheduler.building import build_model
from tpg_ros.scheduler.timing import TIME_COLUMNS, TOTALS, drive_checked

LENGTHS = np.abs(np.subtract.outer(*[[0.0, 10.0, 20.0]] * 2))
START, HOME, CHARGER, GOAL = (
    Visit(call) for call in (Call.START, Call.HOME, Call.CHARGER, Call.GOAL)
)


def times(route, job, power=2.0, **robot):
    robot = Robot(0, 0, **{"fuel": Supply(35, 12), "fuel_per_metre": 1} | robot)
    return Timekeeper(Problem(LENGTHS, [job], [robot], chargers=[Charger(1, power)])).time(route)


def test_it_charges_only_what_the_rest_needs():
    found = times([START, CHARGER, GOAL, HOME], Job(2))
    assert (found.fault, found.charged[1], found.departure[1]) == ("", 28, 24)
    assert found.left["fuel"][-1] == pytest.approx(0)


def test_it_puts_off_part_of_a_charge_for_a_deadline():
    found = times([START, CHARGER, GOAL, CHARGER, HOME], Job(2, latest=31))
    assert (found.fault, found.arrival[2], found.charged.sum()) == ("", 31, 28)


def test_it_waits_on_the_charger_and_not_at_a_stop_that_is_shut():
    found = times([START, CHARGER, GOAL, HOME], Job(2, earliest=500), fuel_per_second=0.1)
    assert (found.fault, found.departure[1], found.arrival[2]) == ("", 490, 500)


@pytest.mark.parametrize("home_power", [0, 2])
def test_it_waits_at_home_for_what_would_not_fit_its_time_away(home_power):
    robot = {"fuel": Supply(100, 100), "duration": Supply(50), "home_power": home_power}
    found = times([START, HOME, CHARGER, GOAL, HOME], Job(2, earliest=500), **robot)
    assert (found.fault, found.departure[1], found.arrival[-1]) == ("", 470, 520)


@pytest.mark.parametrize(
    ("job", "robot", "fault"),
    [
        (Job(2, latest=33), {}, "time"),
        (Job(2), {"latest_return": 50}, "time"),
        (Job(2), {"fuel": Supply(25, 12)}, "fuel"),
        (Job(2), {"range": Supply(39)}, "range"),
        (Job(2), {"duration": Supply(50)}, "duration"),
        (Job(2, load=2), {"load": Supply(1)}, "load"),
        (Job(2, needs_loading=True), {"is_loaded": False}, "loading"),
    ],
)
def test_each_fault_is_named(job, robot, fault):
    assert times([START, CHARGER, GOAL, HOME], job, **robot).fault == fault


@pytest.mark.parametrize("route", [[3, 0, 9, 1], [7, 0, 1, 1], [2, 0, 2, 0], [3, 0, -1, 1]])
def test_the_kernel_refuses_a_route_that_would_take_it_out_of_bounds(route):
    model = build_model(Problem(LENGTHS, [Job(1)], [Robot(0, 0)]))
    with pytest.raises(ValueError, match="route"):
        drive_checked(model, 0, np.array(route), np.zeros((4, TIME_COLUMNS)), np.zeros(TOTALS))
