"""Play one scenario in a simulation that has been started: send the goal, and stage the events."""

from __future__ import annotations

import concurrent.futures
import time
from collections.abc import Callable
from typing import Any

from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor

from tpg_ros.action import ExecuteJobs, ExecuteTour
from tpg_ros.errors import SimulatorError
from tpg_ros.msg import ErrorCode
from tpg_ros.ros.clients.action_caller import ClientNode, action_name
from tpg_ros.ros.clients.server_node import ServerNode
from tpg_ros.ros.clock import READ_EVERY
from tpg_ros.ros.messages.mission import mission_to_ros
from tpg_ros.ros.messages.shift import shift_to_ros
from tpg_ros.ros.simulation.processes import Process
from tpg_ros.ros.simulation.simulators import TRUE_POSE, Simulator
from tpg_ros.ros.simulation.witness import Witness
from tpg_ros.scenarios import Trace
from tpg_ros.scenarios.scenario import Box, Event, Removal

# All in real seconds.
_SETTLING = 0.5  # For DDS to match both ways, a clock to come to rest, or a last message to come.
_LONGEST_STANDSTILL = 60.0
_ABORTED = b"Aborting bringup"  # The lifecycle manager says so only in its log.


class BringupError(SimulatorError):
    """Nav2 has given up starting. On a busy computer, one lost reply is enough for that."""


class Director:
    def __init__(self, trace: Trace, simulator: Simulator, launch: Process) -> None:
        self._trace, self._scenario = trace, trace.scenario
        self._simulator = simulator
        self._launch = launch
        self._node = node = Witness(trace, simulator.has_true_pose)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        is_shift = self._scenario.mission.is_shift
        self._kind, name = (ExecuteJobs, "jobs") if is_shift else (ExecuteTour, "tour")
        self._action = ActionClient(node, self._kind, f"tour_executor/execute_{name}")
        self._navigator = ServerNode(ClientNode(node), action_name(node, "navigate_to_pose"))
        self._staged: dict[Event, concurrent.futures.Future[None]] = {}
        self._last_tick = (0.0, time.monotonic())

    def close(self) -> None:
        self._node.stopping = True
        self._executor.remove_node(self._node)
        self._executor.shutdown(timeout_sec=0)
        self._node.destroy_node()

    def wait_until_ready(self, timeout: float) -> None:
        """The scenario's times count from a Nav2 that is active."""
        node, navigator, give_up = self._node, self._navigator, time.monotonic() + timeout
        needs: dict[str, Callable[[], object]] = {
            "no time has come on /clock": node.clock,
            f"the robot has no {TRUE_POSE}": lambda: node.pose,
            "the executor is not there": self._action.server_is_ready,
            "Nav2's navigator is not there": lambda: navigator.name,
            "Nav2 is not active": lambda: (
                not navigator.is_managed or navigator.becomes_active(_SETTLING, lambda: False)
            ),
        }
        for lack, is_met in needs.items():
            while not is_met():
                self._spin()
                if _ABORTED in self._launch.log.read_bytes():
                    raise BringupError(f"Nav2 gave up its bring-up; see {self._launch.log}")
                if time.monotonic() > give_up:
                    raise SimulatorError(f"after {timeout:g} s, {lack}; see {self._launch.log}")
        self._spin_for(_SETTLING)

    def play(self) -> None:
        trace, node, began = self._trace, self._node, time.monotonic()
        self._last_tick = (0.0, began)
        node.begin()
        try:
            handle = self._wait_for(self._action.send_goal_async(self._goal(), node.on_feedback))
            result = self._wait_for(handle.get_result_async()).result
        finally:
            trace.real_seconds = time.monotonic() - began
        self._spin_for(_SETTLING / 2)
        trace.completed, trace.message = list(result.completed), result.message
        trace.failed = {entry.task_id: (entry.reason, entry.message) for entry in result.failed}
        may_stop = "stopped" in self._scenario.expected.failed.values()
        if result.error_code not in (ErrorCode.NONE, ErrorCode.TASKS_FAILED) and not may_stop:
            raise SimulatorError(f"the executor stopped: {result.message}")

    def _goal(self) -> Any:
        fill_in = shift_to_ros if self._kind is ExecuteJobs else mission_to_ros
        goal = self._kind.Goal(use_battery=self._scenario.battery is not None)
        return fill_in(self._scenario.mission, "map", goal)

    def _wait_for(self, reply: Any) -> Any:
        while not reply.done():
            self._spin()
            self._stage_events()
            self._insist_on_progress()
        return reply.result()

    def _stage_events(self) -> None:
        for event in self._trace.due_events(self._node.seconds):
            if event not in self._staged:
                self._staged[event] = self._node.worker.submit(self._stage, event)
            if event not in self._trace.happened and self._staged[event].done():
                self._staged[event].result()
                self._trace.happened[event] = self._node.seconds

    def _insist_on_progress(self) -> None:
        seconds, now = self._node.seconds, time.monotonic()
        is_staging = len(self._staged) > len(self._trace.happened)
        if is_staging or seconds > self._last_tick[0]:
            self._last_tick = (seconds, now)
        if now > self._last_tick[1] + _LONGEST_STANDSTILL:
            raise SimulatorError(f"the simulator's clock has stopped; see {self._launch.log}")
        if seconds > self._scenario.timeout:
            raise SimulatorError(
                f"it is not over after its timeout of {self._scenario.timeout:g} s"
            )
        if self._trace.now.charge == 0:
            raise SimulatorError(f"the battery is flat at {self._trace.now.pose}")

    def _stage(self, event: Event) -> None:
        """This runs on the worker, since a simulator may take seconds to answer."""
        if isinstance(what := event.what, Box):
            self._simulator.put_box(self._name_of(what), what)
        elif isinstance(what, Removal):
            self._simulator.remove_box(self._name_of(what.box))
        else:
            self._pause(what.seconds)

    def _name_of(self, box: Box) -> str:
        return f"tpg_box_{[event.what for event in self._scenario.events].index(box)}"

    def _pause(self, seconds: float) -> None:
        self._simulator.set_paused(True)
        time.sleep(_SETTLING)
        stood_at, end = self._node.seconds, time.monotonic() + seconds
        while time.monotonic() < end and not self._node.stopping:
            time.sleep(READ_EVERY)
        if self._node.seconds > stood_at + _SETTLING:
            raise SimulatorError("the simulator's clock ran on during the pause")
        self._simulator.set_paused(False)

    def _spin_for(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self._spin()

    def _spin(self) -> None:
        self._executor.spin_once(timeout_sec=READ_EVERY)
        if self._launch.has_ended:
            self._launch.end_group()
            raise SimulatorError(f"the simulation has ended; see {self._launch.log}")
