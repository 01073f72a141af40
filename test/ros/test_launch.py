import shutil

import pytest

from support.data import OFFICE
from support.processes import Process
from support.requests import plan
from tpg_ros.action import ExecuteTour
from tpg_ros.msg import ErrorCode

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
