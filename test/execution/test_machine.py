import dataclasses
import math
from collections import Counter

import pytest

from support.fault_runs import fault_run, run
from support.missions import bring, distribute, move
from support.paper_robot import PaperRobot, PowerCutError
from tpg_ros.errors import CancelledError, DepotError, StrandedError
from tpg_ros.execution import (
    Outcome,
    Policy,
    ProgressFile,
    Result,
    Runner,
    State,
    TourMachine,
)
from tpg_ros.execution.start import resumed_record
from tpg_ros.mission import Limits, Location, Mission
from tpg_ros.planning import Action

HOME = Location(0, 0)
BRINGS = Mission(HOME, [bring("a", (1, 0), (5, 0)), bring("b", (6, 0), (2, 0))])
BATTERY = Limits(battery_capacity=10, energy_per_metre=0.1)


@pytest.fixture
def file(tmp_path):
    return ProgressFile(tmp_path / "run.json")


def faults(times=math.inf, fault="fail", **where):
    """Inject `fault` into the steps that match, at most `times` times."""
    count = Counter()

    def inject(step):
        facts = {"state": step.state, "task": step.waypoint.task_id, "action": step.waypoint.action}
        facts["returning"] = step.returning
        matches = where.items() <= facts.items()
        count[matches] += 1
        return fault if matches and count[True] <= times else None

    return inject


def reasons(status):
    return {entry.task_id: entry.reason for entry in status.failed}


def steps(robot, state):
    return [task_id for name, task_id, _ in robot.log if name == state]


@pytest.mark.parametrize("seed", [*range(80), 1292, 2083, 109716])
def test_faults_lose_no_task_repeat_none_and_never_strand_the_robot(seed, file):
    fault_run(seed, file)


def test_a_depot_visit_docks_charges_loads_and_undocks(file):
    mission = Mission(HOME, [distribute("a", 5), distribute("b", 6)], limits=Limits(capacity=1))
    robot = PaperRobot(mission)
    assert sorted(run(robot, file).completed) == ["a", "b"]
    errand = ["loading", "undocking", "driving", "handling", "driving", "docking", "charging"]
    assert [name for name, *_ in robot.log] == ["planning", *errand, *errand, "loading"]


@pytest.mark.parametrize(
    ("times", "drives", "failed"),
    [(1, "aab", {}), (2, "aaba", {}), (math.inf, "aabaa", {"a": "blocked"})],
)
def test_a_failed_leg_is_retried_then_put_off_then_reported(file, times, drives, failed):
    mission = Mission(HOME, [move("a", 1), move("b", 5)], return_home=False)
    robot = PaperRobot(mission, fault=faults(times, state=State.DRIVING, task="a"))
    assert reasons(run(robot, file)) == failed
    assert "".join(steps(robot, "driving")) == drives


def test_a_failed_pick_up_never_leads_to_its_drop_off(file):
    robot = PaperRobot(BRINGS, fault=faults(state=State.HANDLING, task="a"))
    status = run(robot, file)
    assert (status.completed, reasons(status)) == (["b"], {"a": "handler_failed"})
    assert steps(robot, "handling") == ["a", "b", "b"]


def test_after_a_failed_drop_off_the_item_goes_back(file):
    fault = faults(state=State.HANDLING, task="a", action=Action.DROP_OFF, returning=False)
    status = run(PaperRobot(BRINGS, fault=fault), file)
    assert status.completed == ["b"]
    assert "back at its source" in status.failed[0].message


def test_an_item_that_cannot_be_put_down_ends_the_run_at_home(file):
    robot = PaperRobot(BRINGS, fault=faults(state=State.HANDLING, action=Action.DROP_OFF))
    status = run(robot, file)
    assert reasons(status) == {"a": "handler_failed", "b": "gripper_full"}
    assert (robot.gripper, robot.here) == ("a", HOME)


@pytest.mark.parametrize("state", [State.DRIVING, State.DOCKING, State.CHARGING])
def test_a_failed_depot_visit_stops_the_run(file, state):
    mission = Mission(HOME, [move("a", 30), move("b", -30)], limits=BATTERY)
    where = {"action": Action.DEPOT} if state is State.DRIVING else {}
    status = run(PaperRobot(mission, fault=faults(state=state, **where)), file)
    assert isinstance(status.error, DepotError)
    assert (len(status.completed), list(reasons(status).values())) == (1, ["stopped"])


def test_a_battery_that_falls_faster_than_planned_brings_a_recharge_forward(file):
    robot = PaperRobot(Mission(HOME, [move("a", 10), move("b", 10, 20)], limits=BATTERY))

    def leak(runner, status):
        if status.step.state is State.HANDLING and not status.completed:
            robot.energy = 3.2

    assert len(run(robot, file, leak).completed) == 2
    assert steps(robot, "charging") == [""]


@pytest.mark.parametrize(("charge", "gets_home"), [(0.11, True), (0.09, False)])
def test_with_the_margin_gone_it_still_goes_home_if_it_can(file, charge, gets_home):
    mission = Mission(HOME, [move("a", 11)], limits=BATTERY, start=Location(10, 0))
    status = run(PaperRobot(mission, charge=charge), file)
    assert status.completed == ["a"] if gets_home else isinstance(status.error, StrandedError)


@pytest.mark.parametrize(
    ("gripper_empty", "failed"),
    [(False, {"a": "uncertain", "b": "gripper_full"}), (True, {"a": "uncertain"})],
)
def test_an_interrupted_handler_is_uncertain_and_not_repeated(file, gripper_empty, failed):
    robot = PaperRobot(BRINGS, fault=faults(1, "crash before", state=State.HANDLING))
    assert reasons(run(robot, file, gripper_empty=gripper_empty)) == failed
    assert steps(robot, "handling").count("a") == 1


def test_tasks_can_be_added_on_the_way(file):
    added = []

    def add(runner, status):
        if status.step.state is State.DRIVING and not added:
            added.extend(runner.add_tasks([distribute("", 3)]))

    assert run(PaperRobot(Mission(HOME, [move("", 5)])), file, add).completed == ["task1", "task2"]


def test_a_cancel_reports_every_task_and_keeps_them_for_a_resume(file):
    robot = PaperRobot(BRINGS)
    status = run(robot, file, cancelled=lambda: robot.gripper)
    assert isinstance(status.error, CancelledError)
    assert reasons(status) == {"a": "cancelled", "b": "cancelled"}
    runner = Runner(TourMachine(resumed_record(file), Policy()), robot, file)
    assert runner.run(lambda: False, lambda status: None).completed == ["a", "b"]


def test_the_last_docking_is_retried_too(file):
    robot = PaperRobot(Mission(HOME, [move("a", 1)]), fault=faults(1, state=State.DOCKING))
    assert (run(robot, file).error, steps(robot, "docking")) == (None, ["", ""])


@pytest.mark.parametrize("ending", ["cancel", "crash"])
def test_a_leg_that_was_hardly_begun_does_not_count_whole(file, ending):
    robot = PaperRobot(Mission(HOME, [move("a", 36)], limits=Limits(max_tour_length=100)))
    perform = robot.perform

    def stop_on_the_way_home(step, interrupted):
        if step.state is State.DRIVING and not step.waypoint.task_id:
            robot.perform, robot.here = perform, Location(35, 0)
            if ending == "crash":
                raise PowerCutError
            return Outcome(Result.INTERRUPTED)
        return perform(step, interrupted)

    robot.perform = stop_on_the_way_home
    run(robot, file, cancelled=lambda: ending == "cancel" and robot.here.x == 35)
    status = Runner(TourMachine(resumed_record(file), Policy()), robot, file).run(
        lambda: False, lambda status: None
    )
    assert (status.error, robot.here) == (None, HOME)


def test_with_no_pose_it_never_takes_the_corridor_for_the_depot(file):
    """The robot asserts that it docks and loads only at home."""
    mission = Mission(HOME, [distribute("a", 30), distribute("b", 31)], limits=Limits(capacity=1))
    robot = PaperRobot(mission, fault=faults(1, "crash after", state=State.DRIVING))
    robot.has_pose = False
    assert sorted(run(robot, file).completed) == ["a", "b"]


def test_a_robot_that_never_got_away_loads_again_for_its_new_route(file):
    mission = Mission(HOME, [distribute("a", 5), distribute("b", -5)], limits=Limits(capacity=1))
    robot = PaperRobot(mission)
    perform, refusals = robot.perform, [Outcome(Result.FAILED)] * 2
    robot.perform = lambda step, interrupted: (
        refusals.pop() if step.state is State.DRIVING and refusals else perform(step, interrupted)
    )
    assert sorted(run(robot, file).completed) == ["a", "b"]


@pytest.mark.parametrize(("always_charge", "charges"), [(False, 0), (True, 1)])
def test_a_mere_reload_waits_for_no_charge_unless_that_is_asked_for(file, always_charge, charges):
    limits = dataclasses.replace(BATTERY, capacity=1)
    robot = PaperRobot(Mission(HOME, [distribute("a", 5), distribute("b", 6)], limits=limits))
    status = run(robot, file, policy=Policy(always_charge=always_charge))
    assert (len(status.completed), len(steps(robot, "charging"))) == (2, charges)
