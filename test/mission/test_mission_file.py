import contextlib
import json
import math

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from support.damage import damaged
from tpg_ros.errors import InputError
from tpg_ros.mission import (
    Limits,
    Location,
    Mission,
    Remaining,
    Task,
    TaskType,
    load_mission,
    load_site,
)

# Format version 1, with every key. It must open in every later release, so never edit it.
MISSION = """\
version: 1
map: office.yaml
home: dock
places: {dock: [0.0, 0.0], kitchen: [3.0, 4.0, 1.57], lab: {x: 8.5, y: 1.0}}
items: {stapler: lab}
max_tour_length: 60
max_tour_duration: 900
battery_capacity: 20
capacity: 4
speed: 0.3
service_time: 5
depot_time: 600
energy_per_metre: 1e-2
carry_energy_per_metre: 0.005
energy_per_task: 0.1
energy_reserve: 2
start: [1, 1]
remaining_range: 30
remaining_duration: 400
remaining_energy: 10
remaining_load: 2
return_home: no
robot_radius: 0.3
inflation_radius: 0.5
cost_scaling_factor: 5
allow_unknown: false
tasks:
  - {id: a, bring: cup, from: kitchen, to: [4.0, 2.5], service_time: 9}
  - {id: b, distribute: mail, to: lab, load: 2, on_board: true}
  - {id: c, move: kitchen}
  - BRING stapler TO dock AND MOVE TO lab PLEASE
"""
TASKS = """\
id,type,item,from,to,load,service_time,on_board
a,BRING,cup,Kitchen,"[4.0, 2.5]",,9,
b,distribute,mail,,lab,2,,yes
c,Move,,,kitchen,,,
,bring,stapler,,dock,,,
,move,,,lab,,,
"""
RVIZ = """\
waypoints:
  waypoint0:
    pose: [1.5, -2, 0]
    orientation: [0.7071068, 0, 0, 0.7071068]
"""
DOCK, KITCHEN = Location(0, 0, name="dock"), Location(3, 4, 1.57, "kitchen")
LAB = Location(8.5, 1, name="lab")


def test_every_key_is_read(write, tmp_path):
    mission = load_mission(write("m.yaml", MISSION))
    assert mission == Mission(
        DOCK,
        [
            Task(
                TaskType.BRING, Location(4, 2.5), id="a", item="cup", source=KITCHEN, service_time=9
            ),
            Task(TaskType.DISTRIBUTE, LAB, id="b", item="mail", load=2, on_board=True),
            Task(TaskType.MOVE, KITCHEN, id="c"),
            Task(TaskType.BRING, DOCK, id="task1", item="stapler", source=LAB),
            Task(TaskType.MOVE, LAB, id="task2"),
        ],
        limits=Limits(
            max_tour_length=60,
            max_tour_duration=900,
            battery_capacity=20,
            capacity=4,
            speed=0.3,
            service_time=5,
            depot_time=600,
            energy_per_metre=0.01,
            carry_energy_per_metre=0.005,
            energy_per_task=0.1,
            energy_reserve=2,
        ),
        start=Location(1, 1),
        remaining=Remaining(range=30, duration=400, energy=10, load=2),
        return_home=False,
    )
    assert mission.site.map == tmp_path / "office.yaml"
    assert (mission.site.inflation.robot_radius, mission.site.inflation.allow_unknown) == (
        0.3,
        False,
    )


def test_json_and_csv_give_what_yaml_gives(write):
    path = write("m.yaml", MISSION)
    as_json = write("m.json", json.dumps(yaml.safe_load(MISSION), indent="\t"))
    assert load_mission(as_json) == load_mission(path)
    assert load_mission(write("t.csv", TASKS), load_site(path)) == load_mission(path)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("p.csv", "Name;X;Y;Yaw\nwaypoint0;1,5;-2;1,5708\n"),
        ("p.json", '[{"name": "waypoint0", "x": 1.5, "y": -2, "yaw": 1.5708}]'),
        ("p.json", '{"waypoint0": [1.5, -2, 1.5708]}'),
        ("p.yaml", RVIZ),
    ],
)
def test_places_load_alone_or_from_a_site(write, name, content):
    table = write(name, content)
    for site in (load_site(table), load_site(write("site.yaml", f"places: {name}"))):
        assert site.place("waypoint0").pose == pytest.approx((1.5, -2, math.pi / 2), abs=1e-4)


@pytest.mark.parametrize("name", ["no", "on", "101", "010", "1e3", "12:30", "Küche", "厨房", "$x$"])
def test_yamls_traps_stay_names(write, name):
    text = f"home: [0, 0]\nplaces:\n  {name}: [1, 2]\ntasks:\n  - id: {name}\n    move: {name}\n"
    (task,) = load_mission(write("m.yaml", text)).tasks
    assert (task.id, task.goal) == (name, Location(1, 2, name=name))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("max_tour_length", "max_tour_lenght", "line 6: unknown key .* 'max_tour_length'"),
        ("capacity: 4", "speed: 4", "line 10: duplicate key 'speed'"),
        ("length: 60", "length: -1", "line 6: max_tour_length must be above 0"),
        ("length: 60", "length: .nan", "line 6: max_tour_length must be a number"),
        ("reserve: 2", "reserve: 30", "line 16: energy_reserve"),
        ("version: 1", "version: 2\nchargers: []", "line 1: format version '2'"),
        ("home: dock", "", "no home"),
        ("[4.0, 2.5]", "[4,0, 2,5]", "line 28: 'to' must be .* not a list of 4"),
        ("id: c", "id: a", "line 30: duplicate task id 'a', first on line 28"),
        ("move: kitchen", "move: kitchn", "line 30: .* did you mean 'kitchen'"),
        ("move: kitchen", "move: lab, from: lab", "line 30: a MOVE has no source"),
        ("move: kitchen", "to: lab", "line 30: a task needs exactly one type"),
        ("TO dock", "TO deck", "line 31: unknown place 'deck'"),
    ],
)
def test_an_error_names_the_file_the_line_and_the_cause(write, old, new, cause):
    with pytest.raises(InputError, match=r"m\.yaml, .*" + cause):
        load_mission(write("m.yaml", MISSION.replace(old, new)))


@pytest.mark.parametrize(
    ("name", "content", "load"),
    [
        ("f.yaml", MISSION, load_mission),
        ("f.json", json.dumps(yaml.safe_load(MISSION)), load_mission),
        ("f.csv", TASKS, lambda path: load_mission(path, load_site(path.with_name("site.yaml")))),
        ("f.csv", "name;x;y\nlab;1,5;2\nhome;0;0\n", load_site),
        ("f.yaml", RVIZ, load_site),
    ],
    ids=["yaml", "json", "tasks", "places", "rviz"],
)
@settings(max_examples=150)
@given(data=st.data())
def test_a_damaged_file_gives_a_result_or_our_own_error(write, name, content, load, data):
    write("site.yaml", MISSION)
    with contextlib.suppress(InputError):
        assert load(write(name, data.draw(damaged(content.encode())))).limits.speed > 0
