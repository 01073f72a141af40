import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.damage import damaged
from tpg_ros.errors import InputError
from tpg_ros.mission import load_mission, load_site

Q = "{x: 0, y: 0, z: 0.7071068, w: 0.7071068}"
# Each has ward at (3, 4), facing along y.
FORMS = [
    "waypoints: [{name: home, x: 0, y: 0}, {name: ward, x: 3, y: 4, yaw: 1.5708, wait: 3}]",
    "stations: {home: {x: 0, y: 0}, ward: {x: 3, y: 4, theta: 1.5708, size: [1, 2]}}",
    "home: {x: 0, y: 0}\nward: {X: 3, Y: 4, Z: 9, Heading: 1.5708}",
    "start: {x: 0, y: 0}\ngoal: {x: 1, y: 0}\nward: {x: 3, y: 4, yaw_deg: 90}",
    "version: 2\nframe_id: /map\ngoals: {home: [0, 0], ward: [3, 4, 1.5708]}",
    "places: {home: {x: 0, y: 0, note: dock}, ward: {x: 3, y: 4, th: 1.5708}}",
    f"- {{id: ward, header: {{seq: 1}}, pose: {{position: {{x: 3, y: 4}}, orientation: {Q}}}}}",
    f"a: {{b: {{ward: {{position: [3, 4, 7], orientation: {Q}}}}}}}",
    f"- {{label: ward, transform: {{translation: {{x: 3, y: 4}}, rotation: {Q}}}}}",
    "- {name: ward, location: {x: 3, y: 4}, yaw: 90°}",
    "- {name: ward, pos_x: 3, pos_y: 4, ori_z: 0.7071068, ori_w: 0.7071068}",
    "- {name: ward, x: 3, y: 4, z: 0.7071068, w: 0.7071068}",
    "- {name: ward, pose: [3, 4, 1.5708], colour: [1, 0, 0, 1]}",
    "- {name: ward, xyz: [3, 4, 0], rpy: [0, 0, 1.5708]}",
    "- [home, 0, 0]\n- [ward, 3, 4, 1.5708]",
    "- home: [0, 0]\n- ward: {x: 3, y: 4, yaw: 1.5708}",
    "home: {spot: {x: 0, y: 0}, wait: 1}\nward: {spot: {x: 3, y: 4, yaw: 1.5708}, wait: 2}",
    "wp1: {name: home, x: 0, y: 0}\nwp2: {name: ward, x: 3, y: 4, yaw: 1.5708}",
    "/**: {ros__parameters: {use_sim_time: true, names: [ward], ward: [3, 4, 1.5708]}}",
    "n: {ros__parameters: {places.ward.x: 3, places.ward.y: 4, places.ward.yaw: 1.5708}}",
    "n: {ros__parameters: {ward_x: 3, ward_y: 4, ward_yaw: 1.5708, max_speed: 2}}",
    "n: {ros__parameters: {names: [home, ward], x: [0, 3], y: [0, 4], yaw: [0, 1.5708]}}",
    "units: degrees\npoints: {ward: {x_mm: 3000, y_mm: 4000, yaw: 90}}",
    "quaternion_order: xyzw\npoints: {ward: [3, 4, 0, 0, 0, 0.7071068, 0.7071068]}",
    "places_under: upper\nlower: {ward: [0, 0]}\nupper: {ward: [3, 4, 1.5708]}",
    "angle_unit: degrees\nspeed: 1\nplaces: {ward: [3, 4, 90]}",
]
TABLES = [
    "name,x,y,z,qx,qy,qz,qw\nward,3,4,0,0,0,0.7071068,0.7071068",
    "name,x,y,yaw\n,-,-,-\nward,3,4,1.5708",
    "Station;X (m);Y (m);Yaw (deg)\nward;3,0;4;90",
    "name,x,y,yaw\n,m,m,deg\nhome,1,1,0\nward,3,4,90\nTotal,4,5,",
    "id,pose.position.x,pose.position.y,pose.orientation.z,pose.orientation.w\nward,3,4,1,1",
    "name,x,y,theta,frame_id\nhome,1,2,0,map\nward,3,4,1.5708,map\n,4,6,,",
]
FILES = [*(("p.yaml", text) for text in FORMS), *(("p.csv", text) for text in TABLES)]


@pytest.mark.parametrize(("name", "text"), FILES, ids=range(len(FILES)))
def test_places_are_found_by_their_shape(write, name, text):
    site = load_site(write(name, text))
    assert site.place("ward").pose == pytest.approx((3, 4, math.pi / 2), abs=1e-4)
    assert set(site.places) <= {"home", "ward", "start", "goal"}


@pytest.mark.parametrize(
    ("name", "text", "keys"),
    [
        ("p.yaml", "waypoints: [{x: 0, y: 0}, {x: 3, y: 4}]", ""),
        ("p.json", '{"route": [[0, 0], [3, 4]]}', ""),
        ("p.csv", "x,y\n0,0\n3,4", ""),
        ("p.txt", "# a route\n0  0\n3 4", ""),
        ("p.csv", "0,0,0\n3,4,1.2", "place_columns: [x, y, z]"),
        ("p.yaml", "n: {ros__parameters: {way: [0, 0, 3, 4]}}", "place_columns: x y"),
    ],
)
def test_places_with_no_names_are_numbered(write, name, text, keys):
    write(name, text)
    site = load_site(write("site.yaml", f"places: {name}\n{keys}"))
    assert (len(site.places), site.place("waypoint1").pose) == (2, (3, 4, None))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("p.csv", "0,0,0\n3,4,1.2", "line 1: .* third column is ambiguous.* place_columns"),
        ("p.yaml", "goals:\n  a: {x: 1, y: 2, yaw: 90}", "line 2: .* degrees.* angle_unit"),
        ("p.yaml", "a: {position: [1, 2], orientation: [0, 0, 0, 1]}", "quaternion_order"),
        ("p.yaml", "goals: {a: [1, 2, 0, 1]}", "4 numbers is ambiguous"),
        ("p.yaml", "frame_id: odom\ngoals: {a: [1, 2]}", "line 1: the frame is 'odom'"),
        ("p.csv", "name,x,y,frame\na,1,2,map\nb,1,2,odom", "line 3: the frame is 'odom'"),
        ("p.yaml", "- {name: a, x: 1, y: 2, yow: 1}", "did you mean 'yaw'"),
        ("p.yaml", "- {name: a, x: 1, y: 2}\n- {name: b, x: 1}", "line 2: a place needs both"),
        ("p.yaml", "- {name: a, x: 1, y: 2}\n- {name: b}", "line 2: this entry has no x and y"),
        ("p.yaml", "- {name: a, lat: 52.1, lon: 4.3}", "latitude"),
        (
            "p.yaml",
            "one: {a: [1, 2], b: [1, 1]}\ntwo: {a: [3, 4]}",
            "duplicate place 'a'.* places_under",
        ),
        ("p.yaml", "one: [[1, 2], [2, 2]]\ntwo: [[3, 4], [4, 4]]", "places_under: 'one'"),
        ("p.yaml", f"- {{x: 1, y: 2, yaw: 0, orientation: {Q}}}", "keep one"),
        ("p.csv", "name,x (px),y (px)\na,1,2", "must be in metres"),
        # Our own files stay strict.
        ("p.yaml", "home: [0, 0]\nplaecs: {a: [1, 2]}", "did you mean 'places'"),
        ("p.yaml", "places: {a: [1, 2]}\nsped: 1", "did you mean 'speed'"),
        ("p.yaml", "speed: 1\nplaces: {a: {x: 1, y: 2, wait: 3}}", "unknown key 'wait'"),
        ("p.yaml", "capacity: 1\nwaypoints: {a: [1, 2]}", "unknown key 'waypoints'"),
    ],
)
def test_nothing_is_guessed(write, name, text, cause):
    with pytest.raises(InputError, match=cause):
        load_site(write(name, text))


@pytest.mark.parametrize(
    ("name", "text"), [("p.csv", "name,x,y,yaw\na,1,2,90"), ("p.yaml", "places: {a: [1, 2, 90]}")]
)
def test_a_file_that_has_always_opened_still_does_with_a_warning(write, caplog, name, text):
    assert load_site(write(name, text)).place("a").yaw == 90
    assert "looks like degrees" in caplog.text


def test_a_row_of_units_or_totals_is_no_task_but_a_place_may_be_called_total(write):
    site = load_site(write("p.csv", "name,x,y\nhome,0,0\nlab,1,2\nTotal,7,7"))
    rows = "type,to,load,service_time\n,,kg,s\nmove,lab,2,5\nmove,Total,3,5\nTotal,,5,10\n"
    assert [task.goal.x for task in load_mission(write("t.csv", rows), site).tasks] == [1, 7]
    with pytest.raises(InputError, match="'service_time' is in min"):
        load_mission(write("t.csv", rows.replace(",s\n", ",min\n")), site)


def test_an_infinite_quaternion_is_no_heading(write):
    with pytest.raises(InputError, match="line 2: its quaternion must be finite"):
        load_site(write("p.csv", "name,x,y,qz,qw\nward,3,4,inf,1"))


@settings(max_examples=600)
@given(data=st.data())
def test_a_damaged_file_gives_places_or_our_own_error(write, data):
    name, text = data.draw(st.sampled_from(FILES))
    with contextlib.suppress(InputError):
        places = load_site(write(name, data.draw(damaged(text.encode())))).places
        assert all(math.isfinite(place.x) for place in places.values())


def test_the_forms_seen_in_the_field(shared_data):
    folder = shared_data.parent / "field" / "places"
    if not folder.is_dir():
        pytest.skip(f"{folder} is missing")
    yaws = {"list": 1.2, "named": 1.2, "theta": 1.2, "pose_list": 1.287}
    for name in (*yaws, "named_lists", "locations", "bare_mapping"):
        pose = load_site(folder / f"{name}.yaml").place("ward").pose
        assert (*pose[:2], pose.yaw and round(pose.yaw, 3)) == (3, 4, yaws.get(name))
    for name in ("unnamed.csv", "unnamed_list.yaml"):
        assert load_site(folder / name).place("waypoint1").pose == (3, 4, 1.2)
    assert load_site(folder / "quaternion.csv").place("press").yaw == pytest.approx(
        -1.571, abs=1e-3
    )
