"""Seeded runs of the state machine, with every fault that Nav2, a robot or an operator brings."""

import dataclasses
import random

from support.missions import random_mission
from support.paper_robot import CRASHES, PaperRobot, PowerCutError
from support.shift_robot import ShiftRobot
from support.shifts import random_shift
from tpg_ros.errors import DepotError, NavigatorError, RobotStateError, RobotTakenError
from tpg_ros.execution import Policy, Runner, RunRecord, State, TourMachine
from tpg_ros.execution.start import resumed_record
from tpg_ros.mission import Remaining

# A run stops for these, and an operator resumes it.
STOPS = (DepotError, NavigatorError, RobotStateError, RobotTakenError)


def run(robot, file, on_status=lambda runner, status: None, cancelled=lambda: False, **options):
    """Run to the end, resuming from the file after each crash, and after any error in `stops`."""
    policy, stops = options.pop("policy", Policy()), options.pop("stops", ())
    record = RunRecord.begin(robot.mission)
    for _ in range(200):
        runner = Runner(TourMachine(record, policy), robot, file)
        try:
            status = runner.run(cancelled, lambda now, runner=runner: on_status(runner, now))
            if not isinstance(status.error, stops):
                return status
            robot.is_lost = False
        except PowerCutError:
            pass
        record = resumed_record(file, **options)
    raise AssertionError("the robot is locked out")


def fault_run(seed, file):
    """Assert that no task is lost or repeated, and return the robot.

    The robot itself asserts that it keeps its reserve, and works only where and when it can.
    """
    chance, mission = random.Random(seed), _from_rest(random_mission(seed, 7))
    drain = chance.choice([1.0, 1.15, 1.3, 1.3])
    robot = PaperRobot(mission, drain=drain, has_battery=chance.random() < 0.6)
    robot.has_odometry = chance.random() < 0.8
    robot.has_pose = chance.random() < 0.85
    return _run_with_faults(robot, chance, file)


def shift_fault_run(seed, file):
    """The same with a tray, windows and chargers, for a robot that has a pose."""
    chance, mission = random.Random(seed), _from_rest(random_shift(seed, 7))
    limits = dataclasses.replace(
        mission.limits,
        battery_capacity=1.5 * mission.limits.battery_capacity,
        carry_slots=chance.randint(2, 3),
        home_charges=True,
    )
    mission = dataclasses.replace(mission, limits=limits)
    robot = ShiftRobot(
        mission, drain=chance.choice([1, 1.15, 1.3]), has_battery=chance.random() < 0.6
    )
    robot.has_odometry = chance.random() < 0.8
    _run_with_faults(robot, chance, file)
    assert robot.slots <= set(file.load().stuck), "an item is on board, and nobody is told"
    return robot


def _run_with_faults(robot, chance, file):
    mission = robot.mission
    robot.fault = lambda step: _fault(step, robot, chance)
    status = run(robot, file, stops=STOPS)

    fates = sorted(status.completed + [entry.task_id for entry in status.failed])
    assert fates == sorted(task.id for task in mission.tasks), "a task is lost"
    assert all(robot.done[task_id] == 1 for task_id in status.completed), "not done once"
    assert all(robot.done[f.task_id] <= (f.reason == "uncertain") for f in status.failed)
    assert status.error is None, status.error
    assert not mission.return_home or robot.from_home <= 0.5, "it is not home"
    return robot


def _from_rest(mission):
    limits = mission.limits
    limits = dataclasses.replace(limits, max_tour_length=1.5 * limits.max_tour_length)
    tasks = [dataclasses.replace(task, on_board=False) for task in mission.tasks]
    return dataclasses.replace(
        mission, tasks=tasks, limits=limits, start=None, remaining=Remaining()
    )


def _fault(step, robot, chance):
    if chance.random() < 0.03:
        return chance.choice(CRASHES)
    if step.state is State.HANDLING:
        return "fail" if chance.random() < 0.1 else None
    if step.state in (State.DOCKING, State.UNDOCKING):
        return chance.choice(["fail", "cancel", "taken"]) if chance.random() < 0.15 else None
    if step.state is not State.DRIVING or chance.random() > 0.3:
        return None
    faults = ["taken", "restart"]
    if robot.has_pose and not robot.is_lost:
        faults.append("lose pose")
    if step.waypoint.task_id:  # The promise holds while the way home stays open.
        faults += ["fail"] * 4
        if robot.has_pose and not robot.is_lost:  # Only a pose can show these.
            faults += ["short", "circle", "wander", "stall"]
    return chance.choice(faults)
