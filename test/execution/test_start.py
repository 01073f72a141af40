import pytest

from support.missions import bring, move
from tpg_ros.errors import SavedRunError
from tpg_ros.execution import ProgressFile, RunRecord
from tpg_ros.execution.start import fresh_record, resumed_record
from tpg_ros.mission import Limits, Location, Mission, Remaining

HOME = Location(0, 0)
MISSION = Mission(HOME, [move("new", 1)], limits=Limits(max_tour_length=50))


def saved(tmp_path, task, **state):
    file = ProgressFile(tmp_path / "run.json")
    file.save(RunRecord(home=HOME, limits=Limits(), pending={task.id: task}, **state))
    return file


def test_a_new_run_does_not_overwrite_tasks_that_nobody_was_told_of(tmp_path):
    file = saved(tmp_path, move("old", 1))
    with pytest.raises(SavedRunError, match="1 tasks left"):
        fresh_record(MISSION, file)
    assert list(fresh_record(MISSION, file, discard=True).pending) == ["new"]
    assert list(ProgressFile(tmp_path / "run.json.discarded").load().pending) == ["old"]


def test_a_new_run_needs_to_know_what_is_in_the_gripper(tmp_path):
    file = saved(tmp_path, bring("old", (1, 1), (2, 2), on_board=True), reported=True)
    with pytest.raises(SavedRunError, match="gripper"):
        fresh_record(MISSION, file, discard=True)
    assert fresh_record(MISSION, file, gripper_empty=True).gripper_is_free


def test_the_distance_driven_carries_over_to_the_next_run(tmp_path):
    file = saved(tmp_path, move("old", 1), reported=True, left=Remaining(range=7, energy=3))
    assert fresh_record(MISSION, file).left == Remaining(range=7)


def test_a_goal_may_correct_what_is_left(tmp_path):
    file = saved(tmp_path, move("old", 1), left=Remaining(range=7, energy=3))
    assert resumed_record(file, left=Remaining(range=40)).left == Remaining(range=40, energy=3)


def test_there_must_be_a_run_to_resume(tmp_path):
    with pytest.raises(SavedRunError, match="no run to resume"):
        resumed_record(ProgressFile(tmp_path / "none.json"))
