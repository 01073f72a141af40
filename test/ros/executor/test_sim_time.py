"""The test is the simulator: it sets the clock by hand."""

import pytest
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from support.office import Office, reasons
from tpg_ros import msg
from tpg_ros.action import ExecuteJobs


class Simulated(Office):
    def __init__(self, stage):
        super().__init__(stage, use_sim_time=True, handler_action="", use_battery=False)
        self._clock = self.client.create_publisher(Clock, "/clock", 1)

    def set_clock(self, seconds):
        for _ in range(3):
            self._clock.publish(Clock(clock=Time(seconds=seconds).to_msg()))
            self.client.spin_for(0.08)

    def begin_jobs(self, command, **mission):
        self.feedback, fields = [], {"command": command, "mission": msg.Mission(**mission)}
        name = "tour_executor/execute_jobs"
        return self.client.send_goal(ExecuteJobs, name, self.feedback, discard_saved=True, **fields)

    def reach(self, state):
        self.client.until(lambda: self.feedback and self.feedback[-1].state == state)

    def stays(self, state):
        self.client.spin_for(0.3)
        return self.feedback[-1].state == state


@pytest.fixture(scope="module")
def simulated(shared_stage):
    return Simulated(shared_stage)


def test_a_run_does_not_begin_before_the_clock_is_heard(stage):
    stage.node("planner_node", cost_source="straight")
    stage.node("executor_node", use_sim_time=True, discovery_timeout=1)
    stage.client.parameters("tour_planner", "cost_source")
    goal = stage.client.send_goal(
        ExecuteJobs, "tour_executor/execute_jobs", command="MOVE TO (1, 1)"
    )
    assert "no time has come on /clock" in stage.client.finish(goal).message


def test_work_takes_its_time_on_the_clock_whether_that_stands_jumps_or_is_set_back(simulated):
    simulated.set_clock(100)
    goal = simulated.begin_jobs("MOVE TO kitchen", service_time=20.0)
    simulated.reach("handling")
    for seconds in (100, 112, 3, 10.9):  # 19.9 s have passed.
        simulated.set_clock(seconds)
        assert simulated.stays("handling")
    simulated.set_clock(11.1)
    assert simulated.client.finish(goal).success
    assert simulated.feedback[-1].elapsed == pytest.approx(20.1)


def test_a_window_opens_on_time_across_a_reset(simulated):
    simulated.set_clock(500)
    goal = simulated.begin_jobs("MOVE TO kitchen NOT BEFORE 1000")
    simulated.reach("waiting")
    for seconds in (1100, 5, 404):
        simulated.set_clock(seconds)
        assert simulated.stays("waiting")
    simulated.set_clock(406)
    assert simulated.client.finish(goal).success


def test_a_leg_is_given_up_by_the_clock_and_not_while_that_stands(simulated):
    simulated.reset(speed=1)
    simulated.set_clock(1000)
    settings = {"leg_timeout": 0.2, "retries": 0, "postponements": 0}
    with simulated.client.configured("tour_executor", **settings):
        goal = simulated.begin_jobs("MOVE TO kitchen AS far")
        simulated.reach("driving")
        assert simulated.stays("driving")
        assert not simulated.robot.events("cancelled")
        simulated.set_clock(1001)
        assert reasons(simulated.client.finish(goal)) == {"far": "blocked"}
