"""What was released keeps working: type hashes, constants, parameters, services and topics."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from ament_index_python.packages import get_package_share_directory
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python

from support.data import ROOT, released

RELEASED = released("ros")
# Defaults that have been corrected since. A value that a user has set is not affected.
CORRECTED_DEFAULTS = {
    "planner": {"battery_timeout": 30.0},
    "executor": {"battery_timeout": 30.0, "discovery_timeout": 30.0},
}


@pytest.mark.parametrize("interface", RELEASED["type_hashes"])
def test_an_interface_has_its_type_hash(interface):
    share = Path(get_package_share_directory("tpg_ros"))
    if not any(share.glob("msg/*.json")):
        pytest.skip("this distribution has no type hashes")
    file = share / f"{interface}.json"
    hashes = {h["type_name"]: h["hash_string"] for h in json.loads(file.read_text())["type_hashes"]}
    assert hashes[f"tpg_ros/{interface}"] == RELEASED["type_hashes"][interface]


@pytest.mark.parametrize("interface", RELEASED["constants_and_defaults"])
def test_an_interface_has_its_constants_and_defaults(interface):
    """The type hash covers neither."""
    text = (ROOT / f"{interface}.{interface.split('/')[0]}").read_text()
    lines = {" ".join(line.split("#")[0].split()) for line in text.splitlines()}
    assert lines >= set(RELEASED["constants_and_defaults"][interface])


@pytest.mark.parametrize("role", ["planner", "executor"])
def test_a_node_has_its_parameters_services_and_topics(stage, role):
    stage.node(f"{role}_node")
    client, name, defaults = stage.client, f"tour_{role}", RELEASED["parameters"][role]
    wanted = {f"{stage.namespace}/{name}/{end}" for end in RELEASED["services"][role]}
    wanted |= {f"{stage.namespace}/{name}/{end}" for end in RELEASED["topics"][role]}

    def offered():
        pairs = client.get_service_names_and_types() + client.get_topic_names_and_types()
        return {name for name, _ in pairs}

    client.until(lambda: wanted <= offered())
    reply = client.call(GetParameters, f"{name}/get_parameters", names=list(defaults))
    values = dict(zip(defaults, map(parameter_value_to_python, reply.values), strict=True))
    assert values == defaults | CORRECTED_DEFAULTS[role]


@pytest.mark.skipif(not shutil.which("ros2"), reason="the ros2 command is not installed")
@pytest.mark.parametrize("file", RELEASED["launch_arguments"])
def test_a_launch_file_has_its_arguments(file):
    command = ["ros2", "launch", "tpg_ros", f"{file}.launch.py", "--show-args"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert [name for name in RELEASED["launch_arguments"][file] if f"'{name}':" not in shown] == []
