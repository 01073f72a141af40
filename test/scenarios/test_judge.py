"""Each check passes on a sound run, and fails on one that is wrong in just its way."""

from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from support.data import OFFICE
from tpg_ros.execution import State
from tpg_ros.maps import load_map
from tpg_ros.mission import Pose
from tpg_ros.planning import Action, Waypoint
from tpg_ros.scenarios import Trace, judge, load_scenario
from tpg_ros.scenarios.picture import draw_run
from tpg_ros.scenarios.report import Verdict, write_junit


class Walk:
    """A robot that goes in straight lines at 1 m/s."""

    def __init__(self, write, limits="", task="", more="", home=(0, 0)):
        cup = (
            f"{{id: cup, bring: cup, from: [{home[0] + 2}, {home[1]}], to: [5, {home[1]}], {task}}}"
        )
        text = f"mission: {{home: {list(home)}, service_time: 8, tasks: [{cup}], {limits}}}\n{more}"
        self.trace = Trace(load_scenario(write("walk.yaml", text)), completed=["cup"])
        self.trace.note_pose(0.0, Pose(*home))

    def stop(self, action, x, y=0, *, miss=0.0, seconds=4.0):
        trace, is_depot = self.trace, action is Action.DEPOT
        waypoint = Waypoint(x=x, y=y, yaw=0.0, action=action, task_id="" if is_depot else "cup")
        trace.note_step(trace.now.time, State.DRIVING, waypoint)
        for point in np.linspace(trace.now.pose[:2], (x, y + miss), 21)[1:]:
            pose = Pose(*point)
            trace.note_pose(trace.now.time + pose.distance_to(trace.now.pose), pose)
        trace.note_step(trace.now.time, State.DOCKING if is_depot else State.HANDLING, waypoint)
        trace.note_pose(trace.now.time + seconds, trace.now.pose)
        trace.real_seconds = trace.now.time
        return self

    def deliver(self, **drop_off):
        return self.stop(Action.PICK_UP, 2).stop(Action.DROP_OFF, 5, **drop_off).go_home()

    def go_home(self):
        return self.stop(Action.DEPOT, *self.trace.scenario.mission.home.pose[:2])

    def faults(self, occupancy=None):
        return "; ".join(fault for check in judge(self.trace, occupancy) for fault in check.faults)


def test_a_sound_run_passes(write):
    more = (
        "battery: {range: 10.5}\nexpect: {distance: [9.9, 10.1], most_carried: 1, dock_visits: 0}"
    )
    walk = Walk(write, "max_tour_length: 10.5, latest_return: 19", "earliest: 2, latest: 9", more)
    assert walk.deliver().faults() == ""


@pytest.mark.parametrize(
    ("scenario", "fault"),
    [
        ({"limits": "max_tour_length: 9"}, "it was 1.0 m short"),
        ({"limits": "max_tour_length: 99, remaining_range: 8"}, "it was 2.0 m short"),
        (
            {"limits": "max_tour_length: 99", "more": "battery: {range: 14, charge: 0.5}"},
            "3.0 m short",
        ),
        ({"limits": "latest_return: 15"}, "home at 18.0 s, after the latest_return of 15 s"),
        ({"task": "earliest: 3"}, "'cup' began at 2.0 s, before its earliest of 3 s"),
        ({"task": "latest: 8"}, "'cup' reached its goal at 9.0 s, after its latest of 8 s"),
        ({"task": "service_time: 20"}, "the work of 'cup' took 8.0 s, not 20 s"),
        ({"more": "expect: {failed: {cup: blocked}}"}, "'cup' is completed, not blocked"),
        ({"more": "expect: {returned: [cup]}"}, "'cup' was not taken back to its source"),
        ({"more": "expect: {dock_visits: [1, 2]}"}, "it is 0"),
        ({"more": "events: [{when: waiting, pause: 1}]"}, "a pause of 1 s never came"),
    ],
)
def test_the_same_run_fails_a_scenario_that_asks_for_more(write, scenario, fault):
    assert Walk(write, **scenario).deliver().faults().endswith(fault)


def test_work_is_judged_by_where_the_robot_truly_is(write):
    assert Walk(write).deliver(miss=0.45).faults() == ""
    assert Walk(write).deliver(miss=0.77).faults() == "handling for (5.00, 0.00) was 0.77 m away"


def test_the_executors_word_is_not_taken(write):
    assert Walk(write).stop(Action.PICK_UP, 2, seconds=8).faults().split("; ") == [
        "the end at home was 2.00 m away",
        "'cup' is completed, but its goal had 0 visits",
        "'cup' was picked up 1 times, and put down 0 times",
    ]
    assert "carried 2 items in 1 slots" in Walk(write).stop(Action.PICK_UP, 2).deliver().faults()


def test_a_box_counts_only_while_it_is_there(write):
    walk = Walk(write, more="events: [{box: [3.5, 0]}, {remove_box: [3.5, 0]}]").deliver()
    box, removal = walk.trace.scenario.events
    walk.trace.happened = {box: 0.0, removal: 5.0}
    assert walk.faults() == ""
    walk.trace.happened[removal] = 12.0
    assert walk.faults() == "at 7 s it ran into a box of 0.4 m at (3.50, 0.00)"


def test_the_way_home_goes_round_walls(write):
    walk = Walk(write, "max_tour_length: 7.3, return_home: false", home=(1.6, 9.2))
    walk.stop(Action.PICK_UP, 3.6, 9.2).stop(Action.DROP_OFF, 5, 9.2)
    assert walk.faults() == ""
    assert walk.faults(load_map(OFFICE / "office.yaml")).endswith("m short")


def test_a_depot_visit_renews_the_range_and_charges_the_battery(write):
    walk = Walk(write, "max_tour_length: 10.5", more="battery: {range: 10.5, charge_time: 4}")
    assert walk.stop(Action.VISIT, 0, 4).go_home().trace.now.charge == 1
    assert "short" not in walk.deliver().faults()
    assert (walk.trace.dock_visits, round(walk.trace.now.metres)) == (1, 18)


def test_an_event_is_due_after_its_step_has_begun(write):
    walk = Walk(write, more="events: [{when: 'driving to (5, 0)', after: 1, pause: 1}]")
    assert walk.stop(Action.PICK_UP, 2).trace.due_events(99) == []
    walk.stop(Action.DROP_OFF, 5)
    assert [len(walk.trace.due_events(time)) for time in (6.9, 7.1)] == [0, 1]


def test_the_report_and_the_picture_keep_names_as_text(write, tmp_path):
    trace, name = Walk(write).deliver(miss=0.77).trace, "<a> $\\b$ \x00"
    verdicts = [Verdict(name, judge(trace)), Verdict("other", skipped="it has no boxes")]
    write_junit(verdicts, tmp_path / "junit.xml")
    failed, skipped = ElementTree.parse(tmp_path / "junit.xml").getroot()
    assert (failed.get("name"), failed.get("failures")) == ("<a> $\\b$ \\x00", "1")
    assert "0.77 m away" in failed.find("testcase/failure").get("message")
    assert skipped.find("testcase/skipped").get("message") == "it has no boxes"
    draw_run(trace, None, name, tmp_path / "run.png")
    assert (255, 127, 14, 255) in [c for _, c in Image.open(tmp_path / "run.png").getcolors(10**6)]
