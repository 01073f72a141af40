import datetime as dt

import pytest

from tpg_ros.errors import InputError
from tpg_ros.mission import Charger, Location, load_mission, load_site

HEAD = "home: [0, 0]\nplaces: {bay: [4, 0], lab: [9, 0]}\n"
BATTERY = "battery_capacity: 9\nenergy_per_metre: 0.1\n"


def test_every_key_of_a_shift_is_read(write):
    text = """
start_time: 2027-01-04T08:00
objective: Finish time
allow_late: yes
latest_return: 17:00
carry_slots: 3
idle_power: 12
charge_power: 60
home_charges: no
chargers: [bay, [4.0, 9.5], {x: 1, y: 2}, {place: lab, power: 30, dock_id: west}]
tasks:
  - {id: a, move: lab, earliest: 120, latest: "09:30", priority: 2}
  - {id: b, move: lab, after: [a]}
"""
    mission = load_mission(write("m.yaml", HEAD + BATTERY + text))
    limits, (a, b) = mission.limits, mission.tasks
    assert limits.start_time == dt.datetime(2027, 1, 4, 8)
    assert (limits.objective, limits.allow_late, limits.home_charges) == (
        "finish_time",
        True,
        False,
    )
    assert (limits.carry_slots, limits.idle_power, limits.charge_power) == (3, 12, 60)
    assert limits.latest_return == dt.time(17)
    assert [c.location.pose[:2] for c in limits.chargers[:3]] == [(4, 0), (4, 9.5), (1, 2)]
    assert limits.chargers[3] == Charger(Location(9, 0, name="lab"), 30, "west")
    assert (mission.window(a), a.priority, b.after) == ((120, 5400), 2, ("a",))


def test_a_table_and_a_command_say_the_same(write):
    site = load_site(write("site.yaml", HEAD + "start_time: 08:00\n"))
    rows = "id;type;to;earliest;latest;priority;after\na;move;bay\nb;move;bay\n"
    rows += "c;move;lab;1,5;09:30;2;a, b\n"
    command = "MOVE bay AS a AND MOVE bay AS b AND MOVE lab AS c NOT BEFORE 1.5 BY 09:30 PRIORITY 2"
    files = write("t.csv", rows), write("t.yaml", f"tasks: {command} AFTER a AFTER b")
    from_table, from_command = (load_mission(file, site) for file in files)
    assert from_table.tasks == from_command.tasks


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("carry_slots: 1.5", "line 3: carry_slots must be a whole number"),
        ("objective: finish", "line 3: objective must be one of"),
        ("start_time: 120", "line 3: start_time must be a clock time"),
        ("latest_return: 46391.42708", "number of days"),
        ("charge_power: 60", "need battery_capacity"),
        ("chargers: [{power: 3}]", "line 3: a charger needs a place"),
        ("chargers: [{place: bay, power: 0}]", "power must be above 0"),
        ("tasks: [{move: lab, latest: soon}]", "line 3: latest must be seconds"),
        ("tasks: [{id: a, move: lab, earliest: 9, latest: 5}]", "'a' has an earliest of 08:00:09"),
        ("tasks: MOVE TO lab NOT BEFORE 10:00 BY 09:59", "after its latest"),
        ("tasks: MOVE TO lab NOT 10:00", "expected BEFORE"),
        ("carry_slots: 2\ntasks: " + " AND ".join(["BRING x TO lab ONBOARD"] * 3), "3 BRINGs"),
    ],
)
def test_contradictions_are_refused_by_name(write, text, words):
    with pytest.raises(InputError, match=words):
        load_mission(write("m.yaml", HEAD + text + "\nstart_time: 08:00" * ("start" not in text)))
