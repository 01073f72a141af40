"""The state machine with windows, a tray and chargers."""

import json

import pytest

from support.fault_runs import run, shift_fault_run
from support.paper_robot import PowerCutError
from support.shift_robot import ShiftRobot
from tpg_ros.errors import InputError
from tpg_ros.execution import ProgressFile, State
from tpg_ros.mission import Limits, Location, Site, parse_command
from tpg_ros.planning import Action

TRAY = "BRING a FROM (1, 0) TO (11, 0) AS a AND BRING b FROM (2, 0) TO (12, 0) AS b"
BATTERY = {"battery_capacity": 4, "energy_per_metre": 0.1}


@pytest.fixture
def file(tmp_path):
    return ProgressFile(tmp_path / "run.json")


def robot_for(command, options=None, **limits):
    site = Site(home=Location(0, 0), limits=Limits(**{"speed": 1} | limits))
    return ShiftRobot(site.mission(parse_command(command)), **options or {})


def reasons(status):
    return {entry.task_id: entry.reason for entry in status.failed}


def failing(task_id, action, fault="fail"):
    def inject(step):
        is_it = (step.waypoint.task_id, step.waypoint.action) == (task_id, action)
        return fault if is_it and step.state is State.HANDLING and not step.returning else None

    return {"fault": inject}


@pytest.mark.parametrize("seed", [*range(30), 208, 298, 498, 100_096, 100_606])
def test_faults_lose_no_item_repeat_no_stop_and_never_strand_the_robot(seed, file):
    shift_fault_run(seed, file)


def test_it_waits_for_a_window(file):
    robot = robot_for("MOVE TO (5, 0) AS a NOT BEFORE 100")
    assert run(robot, file).completed == ["a"]
    assert robot.begun["a", Action.VISIT] == pytest.approx(100)


def test_it_waits_on_its_dock_where_the_battery_would_not_last_at_the_stop(file):
    robot = robot_for("MOVE TO (5, 0) AS a NOT BEFORE 1000", idle_power=30, **BATTERY)
    assert run(robot, file).completed == ["a"]
    assert robot.begun["a", Action.VISIT] == pytest.approx(1000, abs=1)


def test_it_waits_at_a_home_with_no_charger_where_the_time_away_would_not_last(file):
    robot = robot_for(
        "MOVE TO (5, 0) AS a NOT BEFORE 1000", home_charges=False, max_tour_duration=99
    )
    assert run(robot, file).completed == ["a"]
    assert robot.begun["a", Action.VISIT] == pytest.approx(1000, abs=1)


def test_it_charges_at_the_planned_charger_to_the_planned_level(file):
    bay = Location(13, 0, name="bay")
    robot = robot_for("MOVE TO (17, 0) AS a", chargers=[bay], charge_power=100, **BATTERY)
    assert run(robot, file).completed == ["a"]
    ((place, level),) = robot.charges
    assert (place, 0.4 < level < 0.95) == ("bay", True)


def test_one_item_of_several_goes_back_and_the_other_is_delivered(file):
    robot = robot_for(TRAY, failing("a", Action.DROP_OFF), carry_slots=2)
    status = run(robot, file)
    assert (status.completed, reasons(status), robot.slots) == (
        ["b"],
        {"a": "handler_failed"},
        set(),
    )


def test_an_uncertain_item_costs_only_its_slot(file):
    robot = robot_for(TRAY, failing("a", Action.PICK_UP, "uncertain"), carry_slots=2)
    status = run(robot, file)
    assert (status.completed, reasons(status)) == (["b"], {"a": "uncertain"})


def test_a_crash_with_a_full_tray_is_resumed_from_a_file_that_an_old_release_refuses(file):
    robot, versions = robot_for(TRAY, carry_slots=2), []

    def crash_once(step):
        if len(robot.slots) == 2 and not versions:
            versions.append(json.loads(file.path.read_text())["version"])
            raise PowerCutError

    robot.fault = crash_once
    assert (sorted(run(robot, file).completed), versions) == (["a", "b"], [2])


def test_a_chained_item_that_was_not_brought_is_not_fetched(file):
    command = "BRING x FROM (5, 0) TO (2, 0) AS a AND BRING x FROM (2, 0) TO (6, 0) AS b"
    status = run(robot_for(command, failing("a", Action.PICK_UP)), file)
    assert reasons(status) == {"a": "handler_failed", "b": "predecessor"}


def test_it_learns_that_it_is_slow_and_plans_again_for_a_deadline(file):
    on_the_way = " AND ".join(f"MOVE TO ({x}, 0) WAIT 8" for x in range(2, 12, 2))
    robot = robot_for(f"{on_the_way} AND MOVE TO (20, 0) AS due BY 70", {"slowness": 2})
    forecasts = []
    status = run(robot, file, lambda _, now: forecasts.extend(now.ahead[-1:]))
    assert (len(status.completed), robot.begun["due", Action.VISIT] <= 70) == (6, True)
    assert forecasts[-3].arrival_time == pytest.approx(robot.clock, rel=0.01)


def test_it_learns_that_it_drains_more_than_its_margin(file):
    stops = " AND ".join(f"DISTRIBUTE x TO ({x}, {y})" for x in (4, 9) for y in (-3, 0, 3))
    robot = robot_for(f"{stops} BY 9000", {"drain": 1.6}, capacity=1, **BATTERY)
    assert len(run(robot, file).completed) == 6
    assert file.load().learnt.drain == pytest.approx(1.6)


def test_an_item_on_board_is_delivered_late_and_not_taken_back(file):
    robot = robot_for("BRING x FROM (1, 0) TO (30, 0) AS a BY 40", {"slowness": 3})
    assert run(robot, file).completed == ["a"]


def test_a_job_can_be_withdrawn_until_it_has_begun(file):
    robot = robot_for(f"{TRAY} AND MOVE TO (13, 0) AS c AFTER b", carry_slots=2)

    def withdraw(runner, status):
        if robot.slots == {"a"} and "b" in status.remaining:
            with pytest.raises(InputError, match="'a' has begun"):
                runner.add_tasks([], ["b", "a"])
            runner.add_tasks([], ["b"])

    status = run(robot, file, withdraw)
    assert (status.completed, reasons(status)) == (["a"], {"b": "withdrawn", "c": "predecessor"})
