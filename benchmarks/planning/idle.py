"""What a node that has nothing to do costs under Gazebo's clock."""

import contextlib
import sys
import tempfile
import time
from pathlib import Path

import rclpy
from rclpy.publisher import Publisher
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from benchmarks.measuring import Rows, cpu_seconds, verdict
from support.client import Client
from support.processes import Process, start_node

_STEP = 0.003  # Of the physics in Nav2's sandbox.
_BARE = "import rclpy; rclpy.init(); rclpy.spin(rclpy.create_node('bare'))"


def idle() -> Rows:
    yield ["Node", "Share of a core", "Over a bare rclpy node's", "Target: half"]
    if not rclpy.ok():
        rclpy.init()
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as stack:
        folder, enter = Path(name), stack.enter_context
        client = enter(contextlib.closing(Client("/")))
        bare = [sys.executable, "-c", _BARE, "--ros-args", "-p", "use_sim_time:=true"]
        nodes = {"bare": enter(Process(bare, folder / "bare.log"))}
        for role in ("planner_node", "executor_node"):
            nodes[role] = enter(start_node(role, folder, "/", use_sim_time=True))
        publisher = client.create_publisher(Clock, "/clock", 1)
        client.until(lambda: publisher.get_subscription_count() == len(nodes))
        _shares(publisher, nodes, 3)
        shares = _shares(publisher, nodes, 15)
    for role, share in shares.items():
        ratio = share / shares["bare"]
        yield [
            role,
            f"{share:.1%}",
            f"{ratio:.2f}",
            "" if role == "bare" else verdict(ratio <= 0.5),
        ]


def _shares(publisher: Publisher, nodes: dict[str, Process], seconds: float) -> dict[str, float]:
    before = {role: cpu_seconds(node.popen.pid) for role, node in nodes.items()}
    began = time.monotonic()
    for step in range(round(seconds / _STEP)):
        time.sleep(max(0.0, began + step * _STEP - time.monotonic()))
        publisher.publish(Clock(clock=Time(seconds=time.monotonic()).to_msg()))
    return {
        role: (cpu_seconds(node.popen.pid) - before[role]) / seconds for role, node in nodes.items()
    }
