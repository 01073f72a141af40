import pytest

from tpg_ros.errors import InputError
from tpg_ros.mission import Robot, load_mission, load_site

FLEET = """
places: {bay 1: [0, 0], bay 2: [5, 0], lab: [9, 9]}
speed: 0.3
robots:
  - {name: ant, home: bay 1, skills: [arm], remaining_range: 40}
  - {name: bee, home: bay 2, speed: 0.5, namespace: /floor1/bee, latest_return: "17:00"}
tasks:
  - {id: a, move: lab, needs: arm, robot: ant}
  - MOVE TO lab ROBOT bee NEEDS arm NEEDS tray
"""


def test_a_robot_inherits_what_it_does_not_override(write):
    mission = load_mission(write("fleet.yaml", FLEET))
    ant, bee = mission.alone
    assert (ant.limits.speed, ant.remaining.range, ant.home.name) == (0.3, 40, "bay 1")
    assert (bee.limits.speed, bee.remaining.range, bee.limits.latest_return.hour) == (0.5, None, 17)
    assert [(t.robot, t.needs) for t in mission.tasks] == [
        ("ant", ("arm",)),
        ("bee", ("arm", "tray")),
    ]
    assert [robot.namespace_under("/site") for robot in mission.robots] == [
        "/site/ant",
        "/floor1/bee",
    ]


def test_a_site_may_hold_nothing_but_robots(write):
    assert load_site(write("site.yaml", "robots: [{name: ant}]")).robots == (Robot("ant"),)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("robots: [ant, Ant]", "line 2: two robots are named 'Ant'"),
        ("robots: [{speed: 1}]", "line 2: a robot needs a name"),
        ("robots: [{name: ant, sped: 1}]", "did you mean 'speed'"),
        ("robots: [{name: ant, speed: 0}]", "line 2: speed must be above 0"),
        ("robots: [{name: ant, battery_capacity: 9}]", "the robot 'ant': battery_capacity"),
        ("robots: [ant]\ntasks: MOVE TO home ROBOT and1", "did you mean 'ant'"),
        ("robots: [ant, bee]\ntasks: DISTRIBUTE a TO home ONBOARD", "must name its robot"),
        ("tasks: MOVE TO home NEEDS arm", "list 'robots'"),
    ],
)
def test_a_wrong_fleet_is_refused_by_name(write, text, cause):
    with pytest.raises(InputError, match=cause):
        load_mission(write("fleet.yaml", f"home: [0, 0]\n{text}"))


def test_a_name_that_is_no_namespace_needs_one():
    with pytest.raises(InputError, match="give the robot 'ward 1' a 'namespace'"):
        Robot("ward 1").namespace_under("/")
