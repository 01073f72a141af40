import json
import math
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, tidy
from tpg_ros.mission import Location
from tpg_ros.mission.mission_file import parse_site
from tpg_ros.mission.site_editor import Edits, edit_site

FILE = Path("site.yaml")
_JSON = {"home": "a", "places": {"a": [1, 2], "b": {"x": 3, "y": 4, "yaw": 1}, "c": [5, 6]}}
STYLES = {
    "block": "# 1\nhome: a  # 2\nplaces:\n    a: [1, 2]  # 3\n    # 4\n"
    "    b: [3, 4, 1]\n    c: [5, 6]",
    "flow": "places: {a: [1, 2], b: [3, 4, 1], c: [5, 6]}  # 1\nhome: 'a'\n",
    "tall": "home: a\nplaces:\n  a:\n    x: 1  # 1\n    y: 2\n  # 2\n"
    "  b:\n  - 3\n  - 4\n  - 1\n  c: [5, 6]\n",
    "rows": "places:\n- name: a  # 1\n  x: 1\n  y: 2\n- {name: b, x: 3, y: 4, yaw: 1}\n"
    "- x: 5\n  y: 6\n  name: c\n\n# 2\nhome: a\n",
    "degrees": "angle_unit: degrees\nhome: a\nplaces: {a: [1, 2], b: [3, 4, 90], c: [5, 6]}",
    "poses": "home: a # é\nplaces:\n  a: {position: {x: 1, y: 2}}\n  b:\n    x: 3\n    y: 4\n"
    "    yaw_deg: 9\n  c: [5, 6]\n...\n",
    "json": json.dumps(_JSON),
    "tall json": json.dumps(_JSON, indent="\t"),
}
NAMES = (
    (st.text("xyé 1:#'\"[-", max_size=5) | st.sampled_from(["null", "No"])).map(tidy).filter(bool)
)
POSES = st.tuples(st.integers(-9, 9), st.integers(-9, 9), st.sampled_from([None, 0, -1.5]))


@pytest.mark.parametrize("style", STYLES)
@given(
    st.lists(NAMES, min_size=5, max_size=5, unique_by=folded),
    st.lists(POSES, min_size=5, max_size=5),
    st.lists(st.sampled_from(["keep", "move", "rename", "remove"]), min_size=3, max_size=3),
    st.integers(0, 2),
)
def test_any_edits_in_any_style_keep_the_comments(style, names, poses, deeds, more):
    text, path = STYLES[style], Path("site.json") if "json" in style else FILE
    wanted, changed, removed = dict(parse_site(text, path)[0].places), {}, []
    for old, deed, name, pose in zip("abc", deeds, names, poses, strict=False):
        if deed == "remove" and old != "a":
            removed.append(old)
            del wanted[old]
        elif deed != "keep":
            changed[old] = wanted[old] = Location(*pose, name=old if deed == "move" else name)
    added = [Location(*poses[-n], name=names[-n]) for n in range(1, more + 1)]
    new = edit_site(text, path, Edits(changed, added, removed))
    site, _ = parse_site(new, path)
    wanted = {p.name or old: p for old, p in wanted.items()} | {p.name: p for p in added}
    assert list(site.places) == list(wanted)
    assert all(
        site.place(name).pose == pytest.approx(p.pose, abs=1e-3) for name, p in wanted.items()
    )
    assert site.home.name == next(iter(wanted))
    assert re.findall(r"# \d\n", new) == re.findall(r"# \d\n", text)
    assert "json" not in style or json.loads(new)


def test_only_what_changes_is_rewritten():
    text = "speed:   0.50 # slow\nplaces:\n    a: [ 1.50 , 2 ]   # door\nlatest_return: 17:00\n"
    edits = Edits({"a": Location(1.5, 2.25, math.tau + 1, "a")})
    assert edit_site(text, FILE, edits) == text.replace(", 2 ]", ", 2.25, 1.0 ]")


def test_a_new_name_follows_into_every_key_and_two_may_swap():
    text = (
        "home: A\nstart: b\nplaces: {a: [1, 2], b: [3, 4]}\nchargers: [b, {place: a}]\n"
        "items: {a: a}\nrobots: [{name: a, home: b}]\ntasks: [{bring: a, from: a, to: b}]\n"
    )
    edits = Edits({"a": Location(1, 2, name="b"), "b": Location(3, 4, name="a")})
    assert edit_site(text, FILE, edits) == (
        "home: b\nstart: a\nplaces: {b: [1, 2], a: [3, 4]}\nchargers: [a, {place: b}]\n"
        "items: {a: b}\nrobots: [{name: a, home: a}]\ntasks: [{bring: a, from: b, to: a}]\n"
    )


@pytest.mark.parametrize(
    "text",
    ["", "# c", "places:  # c\nspeed: 1", "places: {}\n", "places: []", "{speed: 1}", "speed: 1"],
)
def test_the_first_places_of_a_site(text):
    added = [Location(1, 2, name="a"), Location(3, 4, name="b")]
    new = edit_site(text, FILE, Edits(added=added, home="b"))
    assert (parse_site(new, FILE)[0].home, "# c" in new) == (added[1], "# c" in text)


def test_places_from_another_file_are_overridden_and_that_file_is_left_alone(write):
    write("places.csv", "name,x,y\na,1,2\nb,3,4\n")
    text = "places: places.csv\nhome: a\n"
    path = write("site.yaml", text)
    new = edit_site(text, path, Edits({"a": Location(9, 9, name="a")}, [Location(5, 6, name="c")]))
    assert new == text + "more_places:\n  c: [5.0, 6.0]\n  a: [9.0, 9.0]\n"
    assert parse_site(new, path)[0].home.x == 9
    with pytest.raises(InputError, match="'b' comes from another file"):
        edit_site(text, path, Edits(removed=["b"]))


@pytest.mark.parametrize(
    ("text", "edits", "cause"),
    [
        (STYLES["block"], Edits(removed=["a"]), "uses it for a home"),
        (STYLES["block"], Edits(removed=["z"]), "no place 'z'"),
        (STYLES["block"], Edits(added=[Location(0, 0, name="B")]), "two places are named 'B'"),
        (STYLES["block"], Edits(added=[Location(0, 0)]), "needs a name"),
        (STYLES["block"], Edits(home="z"), "unknown place 'z'"),
        ("places: {a: &p [1, 2], b: *p}", Edits({"a": Location(0, 0, name="a")}), "by hand"),
        (STYLES["flow"] + "tasks: MOVE TO b", Edits({"b": Location(0, 0, name="z")}), "line 3"),
        ("waypoints: [{name: a, x: 1, y: 2}]", Edits(removed=["a"]), "a file of places"),
    ],
)
def test_an_edit_that_would_harm_the_site_is_refused(text, edits, cause):
    with pytest.raises(InputError, match=cause):
        edit_site(text, FILE, edits)
