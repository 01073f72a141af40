import pytest

from support.fault_runs import run
from support.missions import bring, move
from support.paper_robot import PaperRobot
from tpg_ros.errors import RobotStateError
from tpg_ros.execution import Policy, ProgressFile, State
from tpg_ros.execution.whereabouts import missed
from tpg_ros.mission import Location, Mission
from tpg_ros.planning import Action, Waypoint

HOME = Location(0, 0)


@pytest.mark.parametrize(("gap", "is_miss"), [(0.0, False), (0.35, False), (0.48, True)])
def test_an_honest_arrival_passes_and_one_beside_a_box_does_not(gap, is_miss):
    stop = Waypoint(x=5, y=0, yaw=0, action=Action.DROP_OFF)
    assert bool(missed(stop, Location(5, gap), Policy())) == is_miss
    assert not missed(stop, Location(5, gap), Policy(arrival_tolerance=0))


def test_with_a_box_on_the_drop_off_the_item_goes_back(tmp_path):
    robot = PaperRobot(Mission(HOME, [bring("cup", (1, 0), (5, 0))]))
    robot.fault = lambda s: "short" if s.state is State.DRIVING and s.waypoint.x == 5 else None
    (failure,) = run(robot, ProgressFile(tmp_path / "run.json")).failed
    assert "0.48 m from the place" in failure.message
    assert (robot.gripper, robot.done["cup"]) == (None, 0)


def test_no_work_is_done_with_a_stale_pose(tmp_path):
    robot = PaperRobot(Mission(HOME, [move("a", 5)]))
    robot.fault = lambda step: "lose pose" if step.state is State.DRIVING else None
    status = run(robot, ProgressFile(tmp_path / "run.json"))
    assert isinstance(status.error, RobotStateError)
    assert not robot.done
