import contextlib
import json
import os

import pytest
from hypothesis import given

from support.damage import damaged
from support.missions import move
from tpg_ros.errors import SavedRunError
from tpg_ros.execution import FailedTask, ProgressFile, RunRecord
from tpg_ros.mission import Limits, Location, Mission, Remaining, Task, TaskType

# Format version 1. It must open in every later release, so never edit it.
VERSION_1 = """{
 "version": 1, "home": {"x": 0.0, "y": 1.0, "yaw": 0.5, "name": "dock"},
 "limits": {"max_tour_length": 60.0, "speed": 0.3}, "return_home": false,
 "location": {"x": 2.0, "y": 3.0, "yaw": null, "name": ""}, "left": {"range": 12.5},
 "pending": [{"type": "bring", "goal": {"x": 4.0, "y": 5.0, "yaw": null, "name": "lab"}, "id": "a",
  "item": "cup", "source": {"x": 6.0, "y": 7.0, "yaw": null, "name": ""}, "load": 1.0,
  "service_time": 9.0, "on_board": true}],
 "completed": ["b"], "failed": [{"task_id": "c", "reason": "blocked", "message": "a door"}],
 "times_put_off": {"c": 1}, "returning": {"task_id": "a", "reason": "blocked", "message": "a cart"},
 "gripper_blocked_by": "", "handling": "a", "leg_under_way": 1.5, "reported": false,
 "docked": true, "leg_goal": {"x": 4.0, "y": 5.0, "yaw": 0.0, "name": ""}}"""
HELD = Task(
    TaskType.BRING,
    Location(4, 5, name="lab"),
    id="a",
    item="cup",
    source=Location(6, 7),
    service_time=9,
    on_board=True,
)
RECORD = RunRecord(
    home=Location(0, 1, 0.5, "dock"),
    limits=Limits(max_tour_length=60, speed=0.3),
    return_home=False,
    location=Location(2, 3),
    left=Remaining(range=12.5),
    pending={"a": HELD},
    completed=["b"],
    failed=[FailedTask("c", "blocked", "a door")],
    times_put_off={"c": 1},
    returning=FailedTask("a", "blocked", "a cart"),
    handling="a",
    leg_under_way=1.5,
    leg_goal=Location(4, 5, 0),
    docked=True,
)


def test_version_1_opens_whole_and_a_saved_record_comes_back(write):
    file = ProgressFile(write("run.json", VERSION_1))
    assert file.load() == RECORD
    file.save(RECORD)
    assert (file.load(), json.loads(file.path.read_text())["version"]) == (RECORD, 1)


def test_a_failed_write_leaves_the_old_file_whole(write, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    file = ProgressFile(write("run.json", VERSION_1))
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(SavedRunError, match="No space left"):
        file.save(RunRecord(home=RECORD.home, limits=Limits(), pending={"z": move("z", 1)}))
    assert file.load() == RECORD


def test_a_newer_version_is_refused_by_name(write):
    with pytest.raises(SavedRunError, match="format version 3"):
        ProgressFile(write("run.json", '{"version": 3}')).load()


@given(damaged(VERSION_1.encode()))
def test_a_damaged_file_gives_a_record_or_our_own_error(write, content):
    with contextlib.suppress(SavedRunError):
        assert isinstance(ProgressFile(write("run.json", content)).load(), RunRecord)


def test_a_run_goes_on_from_its_own_time_when_the_simulator_has_been_started_afresh(tmp_path):
    record, file = RunRecord.begin(Mission(Location(0, 0))), ProgressFile(tmp_path / "run.json")
    assert [record.read_clock(clock) for clock in (1000, 1300)] == [0, 300]
    for clock, elapsed in ((20, 300), (50, 330)):
        file.save(record)
        record = file.load()
        assert record.read_clock(clock) == elapsed
