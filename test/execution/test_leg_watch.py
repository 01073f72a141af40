import pytest

from support.fault_runs import run
from support.missions import move
from support.paper_robot import PaperRobot
from tpg_ros.execution import Policy, ProgressFile, State
from tpg_ros.mission import Limits, Location, Mission

ONCE = {"retries": 0, "postponements": 0}


def stray(tmp_path, habit, x=2.0, limits=None, **policy):
    """Nav2 has this habit on every way to the one task."""
    mission = Mission(Location(0, 0), [move("shelf", x)], limits=limits or Limits())
    robot = PaperRobot(mission)
    robot.fault = lambda step: habit if step.state is State.DRIVING and step.waypoint.x else None
    status = run(robot, ProgressFile(tmp_path / "run.json"), policy=Policy(**policy))
    (failure,) = status.failed
    assert (status.error, failure.reason, robot.from_home <= 0.5) == (None, "blocked", True)
    return robot, failure.message


def test_a_circled_box_is_given_up_within_the_range(tmp_path):
    """The robot asserts that it never drives more than 20 m between depot visits."""
    robot, _ = stray(tmp_path, "circle", limits=Limits(max_tour_length=20))
    assert not robot.done


@pytest.mark.parametrize(
    ("habit", "x", "words", "most_metres"),
    [("wander", 2, "leg_stretch", 20), ("circle", 30, "circles", 70), ("stall", 2, "stood", 4)],
)
def test_with_no_limit_a_hopeless_leg_ends_too(tmp_path, habit, x, words, most_metres):
    robot, message = stray(tmp_path, habit, x, **ONCE)
    assert words in message
    assert robot.odometer < most_metres


@pytest.mark.parametrize(
    "limits",
    [
        Limits(max_tour_length=40),
        Limits(max_tour_duration=40, speed=1),
        Limits(battery_capacity=5, energy_reserve=1, energy_per_metre=0.1),
    ],
    ids=["distance", "duration", "energy"],
)
def test_each_limit_ends_a_leg_while_the_way_home_still_fits(tmp_path, limits):
    robot, message = stray(tmp_path, "wander", 10, limits, leg_stretch=0, **ONCE)
    assert "only enough is left to get home" in message
    assert 20 < robot.odometer <= 40


def test_a_plan_that_uses_up_the_limit_is_not_stopped(tmp_path):
    mission = Mission(Location(0, 0), [move("far", 49.6)], limits=Limits(max_tour_length=130))
    status = run(PaperRobot(mission, drain=1.3), ProgressFile(tmp_path / "run.json"))
    assert status.completed == ["far"]
