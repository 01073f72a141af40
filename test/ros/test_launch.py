import os
import re
import shlex
import shutil

import pytest

from support import rviz
from support.data import OFFICE
from support.processes import Process
from support.requests import plan
from support.ward import address_of
from support.web import Web
from tpg_ros.action import ExecuteTour
from tpg_ros.errors import SimulatorError
from tpg_ros.msg import ErrorCode
from tpg_ros.ros.simulation.simulators import stock_simulator
from tpg_ros.srv import PlanSchedule

pytest.importorskip("launch_ros", reason="launch_ros is not installed")
pytestmark = pytest.mark.skipif(
    not shutil.which("ros2"), reason="the ros2 command is not installed"
)


def launch(stage, file, **arguments):
    words = [f"{name}:={value}" for name, value in arguments.items()]
    command = ["ros2", "launch", "tpg_ros", file, f"namespace:={stage.namespace}", *words]
    return stage.processes.enter_context(Process(command, stage.folder / f"{file}.log"))


def test_arguments_override_the_parameter_file_only_where_they_are_given(stage, write):
    parameters = "/**/tour_planner: {ros__parameters: {cost_source: nav2, max_tour_length: 33}}"
    arguments = {"site": OFFICE / "site.yaml", "cost_source": "map", "use_sim_time": "true"}
    process = launch(
        stage, "planner.launch.py", params_file=write("p.yaml", parameters), **arguments
    )
    reply = plan(stage.client, command="MOVE TO kitchen")
    assert (reply.mission.max_tour_length, reply.tour.length > 12) == (33, True)
    assert process.stop() == 0
    assert "process has finished cleanly" in process.log.read_text()


def test_the_executor_starts_with_its_arguments(stage):
    launch(stage, "executor.launch.py", progress_file=stage.folder / "mine.json")
    goal = stage.client.send_goal(ExecuteTour, "tour_executor/execute_tour", resume=True)
    result = stage.client.finish(goal)
    assert (result.error_code, "mine.json" in result.message) == (ErrorCode.SAVED_RUN, True)


def test_a_fleet_gets_its_dispatcher_its_planner_and_its_console(stage):
    site, ledger = OFFICE / "fleet.yaml", stage.folder / "ledger.db"
    dispatcher = launch(stage, "dispatcher.launch.py", site=site, ledger=ledger)
    console = launch(stage, "console.launch.py", site=site, port=0, read_only="true")
    web = Web(address_of(console, stage.client))
    job = {"command": "MOVE TO lab AS look"}
    stage.client.until(lambda: stage.client.spin_for(0.2) or web("/api/submit", job).status == 200)
    assert (web("/api/site").body["editable"], ledger.exists()) == (False, True)
    assert stage.client.call(PlanSchedule, "tour_planner/plan_schedule", **job).success
    assert (console.stop(), dispatcher.stop()) == (0, 0)


def simulation(stage, simulator, **arguments):
    try:
        stock_simulator(simulator).check_installed()
    except SimulatorError as error:
        pytest.skip(str(error))
    arguments |= dict(w.split(":=") for w in shlex.split(os.environ.get("TPG_SIM_ARGUMENTS", "")))
    return launch(stage, "turtlebot_sim.launch.py", simulator=simulator, headless=True, **arguments)


@pytest.mark.parametrize("simulator", ["loopback", "gazebo"])
def test_the_simulation_takes_a_goal_at_once_and_feeds_rviz(stage, simulator):
    process = simulation(stage, simulator, x_pose=0.55, y_pose=0.55, yaw=1.57)
    feedback, command = [], "DISTRIBUTE mail TO corner"
    goal = stage.client.send_goal(
        ExecuteTour, "tour_executor/execute_tour", feedback, command=command
    )
    result = stage.client.finish(goal, 600)
    assert result.success, result.message
    steps = [(f.state, f.waypoint.place) for f in feedback if f.state in ("driving", "loading")]
    firsts = list(dict.fromkeys(steps))  # A leg may be tried again.
    assert firsts[:2] == [("driving", "dock"), ("loading", "dock")]  # It was not spawned there.
    assert rviz.first_messages(stage.client, rviz.subscriptions())["map"].info.width > 0
    process.stop()
    ours = re.findall(r"(\w+)_node-\d+\]: process has finished cleanly", process.log.read_text())
    assert sorted(ours) == ["executor", "planner"]


def test_gazebo_is_started_again_if_it_is_quicker_than_its_world(stage, write, monkeypatch):
    if xacro := shutil.which("xacro"):
        slow = write("xacro", f'#!/bin/sh\n[ "$1" = -o ] && sleep 4\nexec {xacro} "$@"\n')
        slow.chmod(0o755)
        monkeypatch.setenv("PATH", str(slow.parent), prepend=os.pathsep)
    process = simulation(stage, "gazebo")
    stage.client.until(lambda: "has taken the pose" in process.log.read_text(), 120)


def test_a_wrong_argument_of_the_simulation_is_named(stage):
    process = simulation(stage, "loopback", x_pose="1,5")
    stage.client.until(lambda: process.has_ended)
    assert (process.stop(), "x_pose must be a number" in process.log.read_text()) == (1, True)
