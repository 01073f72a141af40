"""Start nodes as processes of their own, on loopback, and end them by their id."""

import json
import os
import sys
import time
from pathlib import Path

from tpg_ros.ros.simulation.processes import Process

SUPPORT = Path(__file__).resolve().parent


def isolate():
    """Keep this process and its children away from any real robot, and from other runs."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ.pop("ROS_STATIC_PEERS", None)
    os.environ.pop("ROS_DISCOVERY_SERVER", None)
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    # Workers of one run have different domains, whatever their process ids.
    worker = os.environ.get("PYTEST_XDIST_WORKER")
    number = os.getppid() + 1 + int(worker[2:]) if worker else os.getpid()
    os.environ["ROS_DOMAIN_ID"] = str(20 + number % 50)


def start_node(executable, folder, namespace, node_name=None, **parameters):
    from ament_index_python.packages import get_package_prefix

    script = Path(get_package_prefix("tpg_ros"), "lib", "tpg_ros", executable)
    file = folder / f"{node_name or executable}.yaml"
    file.write_text(json.dumps({"/**": {"ros__parameters": parameters}}, default=str))
    arguments = ["--ros-args", "-r", f"__ns:={namespace}"]
    if node_name:
        arguments += ["-r", f"__node:={node_name}"]
    if parameters:
        arguments += ["--params-file", file]
    return Process([sys.executable, script, *arguments], file.with_suffix(".log"))


class StandIn(Process):
    """A stand-in's process. It reads its behaviour from one file and logs events to another."""

    def __init__(self, name, folder, namespace, **behaviour):
        self._script, self._journal = folder / f"{name}.json", folder / f"{name}.jsonl"
        self.behave(**behaviour)
        arguments = [self._script, self._journal, "--ros-args", "-r", f"__ns:={namespace}"]
        super().__init__(
            [sys.executable, SUPPORT / f"{name}.py", *arguments], folder / f"{name}.log"
        )

    def behave(self, **behaviour):
        """Replace the behaviour, and begin a new journal."""
        self._behaviour = behaviour | {"issued": time.time()}
        self._journal.write_text("")
        self.amend()

    def amend(self, **changes):
        """Change the world under a stand-in that carries on."""
        self._behaviour |= changes | {"amended": time.time()}
        draft = self._script.with_suffix(".tmp")
        draft.write_text(json.dumps(self._behaviour, default=str))
        draft.replace(self._script)

    def events(self, *kinds):
        lines = self._journal.read_text().split("\n")[:-1]
        return [e for e in map(json.loads, lines) if not kinds or e["event"] in kinds]
