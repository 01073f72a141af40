import json

import pytest
from PIL import Image

from support.data import OFFICE
from support.sites import geojson, write_map
from tpg_ros.checking import check_site
from tpg_ros.cli.main import main
from tpg_ros.mission import load_site

WALL, CLOSED_ROOM = (5, 6, 0, 4, 0), [(8, 12, 6, 6.2, 0), (8, 8.2, 6, 10, 0), (11.8, 12, 6, 10, 0)]
SITE = """\
map: floor.yaml
keepout_mask: out.yaml
docks: docks.yaml
home: [1, 5]
max_tour_length: 30
home_charges: true
places:
  fine: [3, 5]
  away: [25, 5]
  walled: [5.5, 2]
  tight: [4.9, 2]
  banned: [2, 9]
  shut in: [10, 8]
  far: [19, 5]
  barely: [14.5, 5]
"""


def found(site):
    return {f.location and f.location.name: (f.kind, f.is_error) for f in check_site(site)}


@pytest.fixture
def site(write, tmp_path):
    write_map(tmp_path, "floor", [WALL, *CLOSED_ROOM])
    write_map(tmp_path, "out", [(1, 3, 8, 10, 0)])
    write("docks.yaml", "docks: {wrong way: {pose: [4.8, 1, 3.14]}, behind: {pose: [8.6, 8, 0]}}")
    return write("site.yaml", SITE)


def test_each_fault_is_found_where_it_is(site, write):
    findings = found(load_site(write("site.yaml", SITE.replace("docks: docks.yaml\n", ""))))
    assert findings == {
        "away": ("off_map", True),
        "walled": ("in_wall", True),
        "tight": ("near_wall", False),
        "banned": ("kept_out", True),
        "shut in": ("cut_off", True),
        "far": ("out_of_reach", True),
        "barely": ("out_of_reach", False),
    }


def test_the_command_names_docks_too_and_its_status_suits_ci(site, tmp_path, capsys):
    assert main(["check", str(site), "--json", "--plot", str(tmp_path / "check.png")]) == 1
    findings = json.loads(capsys.readouterr().out)["findings"]
    assert [f["place"] for f in findings if f["kind"] == "dock"] == ["wrong way", "behind"]
    assert all(finding["remedy"] for finding in findings)
    assert Image.open(tmp_path / "check.png").width > 800
    for name in ("site", "hospital", "fleet"):
        assert main(["check", "--strict", str(OFFICE / f"{name}.yaml")]) == 0
    assert main(["check", str(tmp_path / "none.yaml")]) == 2


def test_a_charger_brings_a_place_into_reach(write):
    keys = "home: [0, 0]\nplaces: {far: [30, 0]}\nmax_tour_length: 40\n"
    assert found(load_site(write("s.yaml", keys))) == {"far": ("out_of_reach", True)}
    assert found(load_site(write("s.yaml", keys + "chargers: [[20, 0]]"))) == {}


def test_a_place_may_be_cut_off_in_one_direction(write):
    write("g.geojson", geojson([(0, 0), (9, 0), (0, 9)], [(0, 1), (2, 0)]))
    keys = "graph: g.geojson\nhome: [0, 0]\nplaces: {trap: [9, 0], perch: [0, 9]}"
    trap, perch = check_site(load_site(write("s.yaml", keys)))
    assert ("no way back" in trap.message, "no way there from" in perch.message) == (True, True)


def test_free_grey_and_a_rotated_origin_are_warnings(write, tmp_path, capsys):
    write_map(tmp_path, "floor", [(10, 20, 0, 10, 205)], free_thresh=0.25, origin=[0, 0, 0.3])
    site = str(write("site.yaml", "map: floor.yaml\nhome: [1, 1]"))
    assert (main(["check", site]), main(["check", site, "--strict"])) == (0, 1)
    out, err = capsys.readouterr()
    assert ("Set free_thresh to 0.196" in out, "origin is rotated" in out, err) == (True, True, "")
    assert main(["plan", site]) == 0
    assert "grey cells free (50% of the map)" in capsys.readouterr().err
