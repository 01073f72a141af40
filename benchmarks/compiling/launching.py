"""From `ros2 launch` to the planner's `ready`, beside a node that does nothing but say so."""

import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import tpg_ros
from benchmarks.measuring import Rows, Stopwatch, verdict
from support.processes import Process

_TURNS = 7
_PATIENCE = 120.0

_BARE_NODE = """
import rclpy
rclpy.init()
node = rclpy.create_node("bare")
node.get_logger().info("ready")
rclpy.spin(node)
"""
_BARE_LAUNCH = f"""
from launch import LaunchDescription
from launch_ros.actions import Node
def generate_launch_description():
    node = Node(executable={sys.executable!r}, arguments=["bare.py"], output="screen")
    return LaunchDescription([node])
"""


def launch() -> Rows:
    yield ["ros2 launch to ready", "Planner", "A bare rclpy node", "Ratio", "Target: 2 times"]
    if shutil.which("ros2") is None:
        yield ["Not run: source a ROS 2 that has the ros2 command", "", "", "", ""]
        return
    bare, first, again = map(statistics.median, zip(*(_turn() for _ in range(_TURNS)), strict=True))
    for label, ours in (("The first time", first), ("Again", again)):
        figures = [f"{ours:.2f} s", f"{bare:.2f} s", f"{ours / bare:.2f}"]
        yield [label, *figures, verdict(ours <= 2 * bare)]


def _turn() -> tuple[float, float, float]:
    """Launch a new copy of the package, which has no bytecode yet, as after colcon build."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(tpg_ros.__path__[0], folder / "tpg_ros", ignore=ignore)
        (folder / "bare.py").write_text(_BARE_NODE)
        (folder / "bare.launch.py").write_text(_BARE_LAUNCH)
        bare = _seconds_to_ready(folder, "./bare.launch.py")
        first = _seconds_to_ready(folder, "tpg_ros", "planner.launch.py")
        return bare, first, _seconds_to_ready(folder, "tpg_ros", "planner.launch.py")


def _seconds_to_ready(folder: Path, *arguments: str) -> float:
    log = folder / "launch.log"
    log.write_text("")
    settings = [f"PYTHONPATH={folder}:{os.environ['PYTHONPATH']}", "PYTHONUNBUFFERED=1"]
    deadline = time.monotonic() + _PATIENCE
    with Process(["env", *settings, "ros2", "launch", *arguments], log), Stopwatch() as watch:
        while "]: ready" not in log.read_text():
            if time.monotonic() > deadline:
                raise SystemExit(f"the node never said ready:\n{log.read_text()}")
            time.sleep(0.005)
    return watch.seconds
