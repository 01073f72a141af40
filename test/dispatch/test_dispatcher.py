"""The dispatcher with real executors' decisions, on robots of paper."""

import dataclasses

import pytest

from support.fleet_faults import fault_day
from support.missions import bring, distribute, move
from tpg_ros.dispatch import Dispatcher, JobState, Rules, dispatcher
from tpg_ros.dispatch.simulation.day import Day
from tpg_ros.dispatch.simulation.summary import summarise
from tpg_ros.errors import InputError, RobotTakenError
from tpg_ros.execution import Outcome, Result
from tpg_ros.mission import Limits, Location, Mission, Robot
from tpg_ros.trips import StraightTrips

HOME, EAST = Location(0, 0), Location(100, 0)
TWO = (Robot("ant", skills=["arm"]), Robot("bee", home=EAST))


class Floor(Day):
    def __init__(self, tasks=(), robots=TWO, rules=None, **limits):
        limits = Limits(**{"speed": 1, "service_time": 10} | limits)
        super().__init__(Mission(HOME, tasks, robots=robots, limits=limits), StraightTrips(), rules)
        self.cut_off = set()
        self.run(10)

    def exchange(self, name):
        if name not in self.cut_off:
            super().exchange(name)

    def run(self, seconds):
        end = self.now + seconds
        while self.settle() or self.now < end:
            self.advance()

    def states(self):
        return {job.id: f"{job.state.value} {job.robot}".strip() for job in self.ledger.all_jobs()}

    def order(self):
        return sorted(self.worked_at, key=self.worked_at.get)


@pytest.mark.parametrize("seed", range(30))
def test_through_any_faults_each_job_ends_once_and_as_the_ledger_says(seed):
    fault_day(seed)


def test_the_fault_days_would_notice_a_job_that_is_given_out_twice(monkeypatch):
    monkeypatch.setattr(dispatcher, "after_silence", lambda job: job.now(JobState.QUEUED))
    with pytest.raises(AssertionError):
        list(map(fault_day, range(30)))


def test_each_job_goes_to_a_robot_that_suits_it_and_all_end_at_home():
    floor = Floor([move("west", 10), move("east", 90), move("arm", 95, needs="arm")])
    floor.run(400)
    assert floor.states() == {
        "west": "completed ant",
        "east": "completed bee",
        "arm": "completed ant",
    }
    assert [body.observe().location.x for body in floor.bodies.values()] == [0, 100]
    assert [duty.record.badge.tickets for duty in floor.duties.values()] == [{}, {}]


def test_a_robot_that_is_cut_off_keeps_only_the_job_that_it_has_and_says_how_that_went():
    floor = Floor(
        [move("a", 45), move("b", 46, 1), move("c", 47)],
        [TWO[0], Robot("bee", home=Location(300, 0))],
    )
    assert list(floor.states().values()) == ["running ant", "assigned ant", "assigned ant"]
    floor.cut_off.add("ant")
    floor.run(400)
    assert list(floor.states().values()) == ["uncertain ant", "completed bee", "completed bee"]
    assert floor.bodies["ant"].metres == pytest.approx(90)
    floor.cut_off.clear()
    floor.run(10)
    history = [event.state.value for event in floor.ledger.history("a")]
    assert history == ["queued", "assigned", "running", "uncertain", "completed"]


def test_a_robot_that_died_idle_is_handed_nothing():
    floor = Floor()
    floor.cut_off.add("ant")
    floor.dispatcher.submit([move("a", 1)])
    floor.run(200)
    assert [e.state.value for e in floor.ledger.history("a")].count("uncertain") == 0
    assert floor.states() == {"a": "completed bee"}


def test_a_tray_is_filled_and_a_round_is_loaded_at_once():
    tasks = [bring(f"b{n}", (10 + n, 0), (50 + n, 0)) for n in range(3)]
    floor = Floor([*tasks, distribute("d1", 60), distribute("d2", 70)], TWO[:1], carry_slots=3)
    floor.play()
    assert floor.bodies["ant"].metres == pytest.approx(70)


def test_a_new_job_turns_round_a_robot_that_is_going_home():
    floor = Floor([move("a", 60), move("b", 61, earliest=80)], TWO[:1])
    floor.play()
    assert floor.bodies["ant"].metres < 90


@pytest.mark.parametrize(("patience", "turns"), [(50, range(12)), (1e5, [30])])
def test_a_far_job_does_not_wait_for_ever_behind_near_ones(patience, turns):
    stream = [move(f"n{n}", 1 + n % 2, earliest=max(0, 9 * n - 20)) for n in range(30)]
    rules = Rules(robot_timeout=30, patience=patience)
    floor = Floor([move("far", 80), *stream], TWO[:1], rules)
    floor.play()
    assert floor.order().index("far") in turns


def test_a_job_waits_for_its_time_and_for_its_item_and_fails_with_its_predecessor():
    floor = Floor()
    floor.dispatcher.submit([bring("there", (5, 0), (90, 0))])
    floor.dispatcher.submit([bring("on", (90, 0), (99, 0)), move("later", 3, earliest=500)])
    floor.dispatcher.submit([move("never", 50, latest=5), move("next", 1, after="never")])
    floor.run(300)
    assert floor.order() == ["there", "on"]
    assert floor.states()["later"] == "assigned ant"
    assert "but the earliest arrival is" in floor.ledger.find("never").message
    assert floor.ledger.find("next").message == "it must come after 'never', which was not done"
    floor.run(300)
    assert floor.worked_at["later"] == pytest.approx(floor.began + 510, abs=1)


def test_the_same_id_again_changes_nothing_and_a_bad_job_spoils_its_whole_request():
    floor = Floor()
    submit = floor.dispatcher.submit
    assert submit([move("a", 5), move("", 6)]) == ["a", "job1"]
    floor.run(100)
    assert submit([move("a", 5), move("", 7, after="a")]) == ["a", "job2"]
    for wrong, cause in [
        (move("a", 9), "belongs to another job, which is completed"),
        (move("x", 1, needs="wings"), "no one robot has"),
        (move("x", 1, after="nothing"), "is no job's id"),
        (move("x", 1, after="fine"), "wait for each other"),
    ]:
        with pytest.raises(InputError, match=cause):
            submit([move("fine", 1, after="x" * ("each" in cause) or ()), wrong])
    assert list(floor.states()) == ["a", "job1", "job2"]


def test_a_job_is_cancelled_until_its_item_is_on_board():
    floor = Floor([bring("held", (1, 0), (80, 0), robot="ant"), move("way", 40, robot="bee")])
    floor.dispatcher.submit([move("waits", 2, robot="ant")])
    assert floor.dispatcher.cancel(["waits", "way"]) == ["way"]
    floor.run(10)
    with pytest.raises(InputError, match="its item is on 'ant'"):
        floor.dispatcher.cancel(["held"])
    floor.play()
    assert list(floor.states().values()) == ["completed ant", "cancelled bee", "cancelled"]


def test_a_pause_outlives_the_dispatcher_and_frees_the_robots_jobs():
    floor = Floor([move("a", 40)])
    floor.dispatcher.set_paused(["ANT"], True)
    floor.dispatcher = Dispatcher(floor.site, floor.ledger, lambda: floor.now, floor.rules)
    floor.run(150)
    stood = floor.bodies["ant"].observe().location.x
    assert (floor.states(), 0 < stood < 40) == ({"a": "completed bee"}, True)
    floor.dispatcher.set_paused([], False)
    floor.run(50)
    assert floor.bodies["ant"].observe().location.x == 0


def test_a_robot_that_a_person_has_taken_waits_to_be_resumed():
    floor = Floor([move("a", 40, robot="ant")])
    duty, body = floor.duties["ant"], floor.bodies["ant"]
    body.end()
    duty.finish(Outcome(Result.FAILED, error=RobotTakenError("taken")))
    assert duty.next_step(body.observe()) is None
    floor.run(2000)
    assert floor.states() == {"a": "queued"}
    assert floor.dispatcher.causes == {"a": "no robot that can do it is at work"}
    floor.dispatcher.set_paused(["ant"], False)
    floor.run(100)
    assert floor.states() == {"a": "completed ant"}


def test_an_idle_robot_whose_home_has_no_charger_goes_to_one():
    battery = {"battery_capacity": 30, "energy_per_metre": 0.1, "idle_power": 30}
    floor = Floor([], TWO[:1], home_charges=False, chargers=[Location(10, 0)], **battery)
    for _ in range(12):
        floor.run(600)
        assert floor.bodies["ant"].observe().charge > 0.35


def test_with_no_robots_listed_there_is_one_and_a_day_is_summed_up():
    tasks = [move("a", 30, latest=20), move("b", 10, earliest=1000)]
    mission = Mission(HOME, tasks, limits=Limits(speed=1, allow_late=True))
    day = Day(mission, StraightTrips())
    day.play()
    summary = summarise(day)
    assert (summary.completed, summary.late, summary.distance) == (2, 1, pytest.approx(70))
    assert summary.delivery.worst == pytest.approx(20 + summary.lateness)
    assert dataclasses.astuple(summary.robots[0])[:2] == ("robot", 2)


@pytest.mark.parametrize("step", ["driving", "handling"])
def test_a_robot_that_is_stuck_loses_its_next_job_to_one_that_is_free(step):
    floor = Floor([move("first", 20), move("next", 25)], rules=Rules(replan_every=10))
    body = floor.bodies["ant"]
    while body.step.state.value != step:
        floor.run(1e-3)
    assert floor.states() == {"first": "running ant", "next": "assigned ant"}
    body.due, body._speed = floor.now + 1000, 0.0
    floor.run(110)
    assert (floor.states()["first"], floor.states()["next"][-3:]) == ("running ant", "bee")


def test_a_job_on_its_last_leg_keeps_its_expected_time_through_a_new_plan():
    floor = Floor([move("far", 45)])
    floor.dispatcher.submit([move("other", 99)])
    floor.run(5)
    assert floor.dispatcher.expected()["far"] == pytest.approx(floor.began + 55, abs=6)
