"""The package's scenarios, through the installed runner, in each simulator that is installed."""

import os
import shlex
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from ament_index_python.packages import get_package_prefix

from support.data import ROOT
from tpg_ros.errors import SimulatorError
from tpg_ros.ros.simulation.simulators import stock_simulator

STAND_IN = "support.stand_in_simulator:StandInSimulator"
SCENARIOS = sorted((ROOT / "scenarios").glob("*.yaml"))
VISIT = f"site: {ROOT / 'config' / 'turtlebot_site.yaml'}\ncommand: MOVE TO shelf\n"


def run_scenarios(simulator, output, *words, **environment):
    script = Path(get_package_prefix("tpg_ros"), "lib", "tpg_ros", "run_scenarios")
    path = os.pathsep.join([os.environ.get("PYTHONPATH", ""), str(ROOT / "test")])
    return subprocess.run(
        [sys.executable, script, "--simulator", simulator, "--output", output, *words],
        capture_output=True,
        text=True,
        cwd=output,
        env=os.environ | {"PYTHONPATH": path, **environment},
    )


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda file: file.stem)
@pytest.mark.parametrize("simulator", [pytest.param(STAND_IN, id="stand_in"), "loopback", "gazebo"])
def test_scenario(simulator, scenario, tmp_path):
    if simulator != STAND_IN:
        try:
            stock_simulator(simulator).check_installed()
        except SimulatorError as error:
            pytest.skip(str(error))
    arguments = shlex.split(os.environ.get("TPG_SIM_ARGUMENTS", "")) * (simulator != STAND_IN)
    ended = run_scenarios(simulator, tmp_path, scenario, *arguments)
    print(ended.stdout, ended.stderr)
    skipped = ElementTree.parse(tmp_path / "junit.xml").find(".//skipped")
    if skipped is not None and simulator == "loopback":
        pytest.skip(skipped.get("message"))
    assert ended.returncode == 0
    assert (tmp_path / f"{scenario.stem}.png").is_file()


def test_a_robot_that_is_not_where_it_believes_fails(write, tmp_path):
    file = write("lost.yaml", VISIT)
    ended = run_scenarios(STAND_IN, tmp_path, file, STAND_IN_HABITS="{localiser_error: 0.77}")
    assert (ended.returncode, ended.stdout.startswith("lost: FAILED")) == (1, True), ended.stderr
    (failure,) = ElementTree.parse(tmp_path / "junit.xml").findall(".//failure")
    assert "handling for 'shelf' was 0.77 m away" in failure.get("message")


@pytest.mark.parametrize(("stumbles", "status"), [("1", 0), ("3", 1)])
def test_a_start_that_nav2_gave_up_is_tried_twice_more(write, tmp_path, stumbles, status):
    simulator = "support.stand_in_simulator:StumblingSimulator"
    ended = run_scenarios(simulator, tmp_path, write("visit.yaml", VISIT), STUMBLES=stumbles)
    assert (ended.returncode, ended.stdout.count("starting it again")) == (status, 1 + status)


@pytest.mark.parametrize(
    ("simulator", "more", "cause"),
    [
        (STAND_IN, "executor: {retrys: 1}", "line 3: unknown key 'retrys' in executor; did you"),
        (STAND_IN, "executor: {retries: 0.5}", "line 3: retries must be an integer"),
        ("webots", "", "--simulator must be gazebo, loopback or module:Class"),
    ],
)
def test_bad_input_is_refused_before_anything_starts(write, tmp_path, simulator, more, cause):
    ended = run_scenarios(simulator, tmp_path, write("wrong.yaml", VISIT + more))
    assert (ended.returncode, cause in ended.stderr) == (2, True), ended.stderr
    assert not (tmp_path / "wrong").exists()
