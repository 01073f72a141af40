"""What was released keeps working: names, signatures, flags, JSON keys and stored files."""

import importlib
import json
import re
import shutil
from pathlib import Path

import pytest

from support.data import released
from support.paper_robot import PaperRobot
from support.surface import breaks, describe, member
from tpg_ros.cli.main import main
from tpg_ros.execution import Policy, ProgressFile, Runner, TourMachine
from tpg_ros.execution.start import resumed_record
from tpg_ros.mission import Limits, Location, Remaining, Task, TaskType, load_mission, load_site

NAMES, COMMAND = released("names"), released("command")
STORED = Path(__file__).with_name("stored")
WARD, LAB = Location(6, 8, 1.57, "ward"), Location(6, 0, name="lab")


@pytest.mark.parametrize("module_name", NAMES)
def test_every_name_is_there_and_takes_the_same_calls(module_name):
    if module_name.startswith("tpg_ros.ros"):
        needed = "launch_ros" if "launch" in module_name else "tpg_ros.srv"
        pytest.importorskip(needed, reason=f"{needed} is not installed")
    module = importlib.import_module(module_name)
    faults = []
    for name, was in NAMES[module_name].items():
        owner, _, attribute = name.rpartition(".")
        thing = member(getattr(module, owner) if owner else module, attribute)
        if was.startswith("("):
            faults += [f"{name}: {fault}" for fault in breaks(was, describe(thing))]
        elif was and was != describe(thing):
            faults.append(f"{name} has another value")
    assert faults == []


@pytest.mark.parametrize(
    ("now", "fault"),
    [
        ("(a, b=1, extra=2, *, c=None)", None),
        ("(b=1, a=0, *, c=None)", "a has moved"),
        ("(a, *, b=1, c=None)", "b has moved"),
        ("(a, b=2, *, c=None)", "b has another default"),
        ("(a, b=1)", "c is gone"),
        ("(a, b=1, *, c=None, d)", "d is new and has no default"),
    ],
)
def test_the_comparison_of_signatures_sees_each_kind_of_break(now, fault):
    assert breaks("(a, b=1, *, c=None)", now)[:1] == ([fault] if fault else [])


@pytest.mark.parametrize("subcommand", COMMAND["flags"])
def test_every_flag_is_there(subcommand, capsys):
    with pytest.raises(SystemExit):
        main([subcommand, "--help"])
    offered = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    assert offered >= set(COMMAND["flags"][subcommand])


def test_json_has_every_key(capsys):
    files = [str(STORED / "mission.yaml"), "--site", str(STORED / "site.yaml")]
    main(["plan", *files, "--capacity", "1", "--json"])
    tour = json.loads(capsys.readouterr().out)
    printed = {"tour": tour, "waypoints": tour["waypoints"][0], "skipped": tour["skipped"][0]}
    for part, keys in COMMAND["json"].items():
        assert printed[part].keys() >= set(keys)


def stored_mission():
    return load_mission(STORED / "mission.yaml", load_site(STORED / "site.yaml"))


def test_a_stored_site_and_mission_open_whole():
    mission = stored_mission()
    assert mission.tasks == (
        Task(TaskType.BRING, LAB, id="a", item="sample", source=WARD, service_time=9),
        Task(TaskType.DISTRIBUTE, Location(3, 4), id="b", item="mail", load=2),
        Task(TaskType.MOVE, Location(3, 0), id="task1"),
    )
    battery = {"battery_capacity": 20, "energy_per_metre": 0.1, "energy_reserve": 2}
    assert mission.limits == Limits(
        max_tour_length=60, capacity=2, speed=0.5, depot_time=30, **battery
    )
    assert (mission.home, mission.site.inflation.robot_radius) == (Location(0, 0, 0, "dock"), 0.3)


def test_a_stored_run_resumes_with_the_item_that_it_held(tmp_path):
    """The run was cut off between the ward and the lab."""
    file = ProgressFile(Path(shutil.copy(STORED / "progress.json", tmp_path)))
    record = resumed_record(file)
    assert (record.left, record.leg_under_way) == (Remaining(range=50, energy=19, load=0), 8)
    robot = PaperRobot(stored_mission(), charge=0.9)
    robot.here, robot.gripper = Location(6, 1.24), "a"
    runner = Runner(TourMachine(record, Policy()), robot, file)
    status = runner.run(lambda: False, lambda status: None)
    assert (status.completed, status.failed) == (["b", "a", "task1"], [])
    assert robot.done == {"a": 1, "task1": 1}
