import contextlib
import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.damage import damaged
from support.data import ROOT
from tpg_ros.errors import InputError
from tpg_ros.execution import State
from tpg_ros.maps import Inflation, inflate, load_map
from tpg_ros.mission import load_site
from tpg_ros.scenarios import load_scenario
from tpg_ros.scenarios.scenario import Battery, Pause, Removal
from tpg_ros.trips import MapTrips

BASE = """\
mission: {home: [0, 0], places: {loading bay: [4, 0]}, max_tour_length: 30}
command: MOVE TO 'loading bay' AS visit
"""
WHOLE = f"""{BASE}\
battery: {{range: 20, charge: 0.5}}
events:
  - {{when: Driving to loading bay, after: 2, box: [2, 0], size: 0.6}}
  - {{after: 30, remove_box: [2.1, 0]}}
  - {{when: handling, pause: 5}}
expect: {{failed: {{visit: blocked}}, dock_visits: 1, distance: [2, .inf], tolerance: 0.3}}
"""


def test_every_key_is_read(write):
    scenario = load_scenario(write("bay.yaml", WHOLE))
    box, removal, pause = scenario.events
    assert (box.state, box.place.x, box.after, box.what.size) == (State.DRIVING, 4, 2, 0.6)
    assert (removal.state, removal.what) == (None, Removal(box.what))
    assert (pause.state, pause.place, pause.what) == (State.HANDLING, None, Pause(5))
    assert (scenario.name, scenario.battery, scenario.spawn) == ("bay", Battery(20, 0.5), (0, 0, 0))
    assert scenario.expected.figures == {"dock_visits": (1, 1), "distance": (2, math.inf)}
    assert (scenario.expected.failed, scenario.expected.tolerance) == ({"visit": "blocked"}, 0.3)


def test_files_are_found_beside_the_scenario(write):
    write("site.yaml", "home: [0, 0]\nplaces: {lab: [3, 0]}")
    write("tasks.csv", "type,to\nmove,lab")
    world = write("ward.sdf", "")
    text = "site: site.yaml\nmission: tasks.csv\nsimulation: {world: ward.sdf, namespace: a/b}"
    scenario = load_scenario(write("ward.yaml", text))
    assert [task.goal.name for task in scenario.mission.tasks] == ["lab"]
    assert scenario.simulation == {"world": str(world), "namespace": "a/b"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("version: 2", "format version '2'"),
        ("evnts: []", "did you mean 'events'"),
        ("events: [{box: [1, 1], pause: 2}]", "exactly one of"),
        ("events: [{pause: 2, size: 1}]", "only a box has a size"),
        ("events: [{pause: 0}]", "pause must be above 0"),
        ("events: [{remove_box: [1, 1]}]", "no event above"),
        ("events: [{when: drivng, pause: 1}]", "did you mean 'driving'"),
        ("events: [{when: driving to, pause: 1}]", "like 'driving to shelf'"),
        ("events: [{when: driving to lab, pause: 1}]", "unknown place 'lab'"),
        ("battery: {charge: 0.5}", "needs its range"),
        ("battery: {range: 9, charge: 50}", "at most 1"),
        ("expect: {failed: {vist: blocked}}", "did you mean 'visit'"),
        ("expect: {distance: [9, 3]}", r"\[least, most\]"),
        ("simulation: {world: nowhere.sdf}", "'nowhere.sdf', which is no file"),
        ("simulation: {namespace: robot 1}", "no ROS namespace"),
    ],
)
def test_a_mistake_is_named_with_its_line(write, line, cause):
    with pytest.raises(InputError, match=f"wrong.yaml, line 3: .*{cause}"):
        load_scenario(write("wrong.yaml", BASE + line))


def test_a_scenario_with_no_tasks_would_always_pass_and_is_refused(write):
    with pytest.raises(InputError, match="no tasks"):
        load_scenario(write("idle.yaml", "mission: {home: [0, 0]}"))


@settings(max_examples=150)
@given(st.data())
def test_a_damaged_file_is_read_or_refused(write, data):
    with contextlib.suppress(InputError):
        assert load_scenario(write("bay.yaml", data.draw(damaged(WHOLE.encode())))).mission.tasks


def test_the_sandboxs_places_are_free_and_connected(shared_data):
    occupancy = load_map(shared_data / "maps" / "nav2_tb3_sandbox" / "tb3_sandbox.yaml")
    costmap = inflate(occupancy, Inflation(allow_unknown=False))
    site = load_site(ROOT / "config" / "turtlebot_site.yaml")
    poses = [place.pose for place in site.places.values()]
    assert all(costmap.cells[costmap.cell_at(pose.x, pose.y)] < 253 for pose in poses)
    lengths = MapTrips(costmap, tolerance=0).lengths(poses)
    assert all(map(math.isfinite, itertools.chain(*lengths)))
