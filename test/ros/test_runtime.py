import subprocess
import sys
import time

import pytest
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock

from tpg_ros.ros.clock import READ_EVERY
from tpg_ros.ros.runtime import WorkerNode

RUN_AND_LIST_THREADS = """
import pathlib, sys
from tpg_ros.ros.runtime import run_node
from tpg_ros.ros.{role}.node import {name}Node

def threads():
    return [name.read_text().strip() for name in pathlib.Path("/proc/self/task").glob("*/comm")]

def create():
    global node  # As a reference cycle would keep it.
    node = {name}Node()
    node.worker.submit(print, *threads()).result()
    node.stopping = True
    return node

status = run_node(create)
print(*threads())
sys.exit(status)
"""


@pytest.mark.parametrize("role", ["planner", "executor"])
def test_no_thread_of_the_middleware_outlives_a_node(role, tmp_path):
    """One that does races the interpreter's clean-up, and now and then crashes the process."""
    script = tmp_path / "node.py"
    script.write_text(RUN_AND_LIST_THREADS.format(role=role, name=role.capitalize()))
    ended = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    during, after = (
        [name for name in line.split() if name.startswith(("dds.ev", "dds.udp", "recv", "tev"))]
        for line in ended.stdout.splitlines()
    )
    if not during:
        pytest.skip("this middleware does not name its threads")
    assert (after, "Traceback" in ended.stderr) == ([], False)


def test_a_fast_clock_is_read_only_now_and_then_and_its_last_word_is_heard(stage):
    node, executor, read = WorkerNode("listener"), SingleThreadedExecutor(), set()
    node.set_parameters([Parameter("use_sim_time", value=True)])
    executor.add_node(node)
    publisher, message = stage.client.create_publisher(Clock, "/clock", 1), Clock()

    def tick(seconds):
        message.clock.sec += seconds
        publisher.publish(message)
        executor.spin_once(timeout_sec=0.002)
        read.add(now := node.get_clock().now().nanoseconds // 10**9)
        return now

    try:
        stage.client.until(lambda: tick(1))
        began, _ = time.monotonic(), read.clear()
        for _ in range(200):
            tick(1)
        assert len(read) <= 2 + (time.monotonic() - began) / READ_EVERY
        stage.client.until(lambda: tick(0) == message.clock.sec)
    finally:
        executor.shutdown()
        node.destroy_node()
