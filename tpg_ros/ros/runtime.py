"""Run a node on a single-threaded executor, with slow work on a thread of its own."""

from __future__ import annotations

import collections
import concurrent.futures
import contextlib
import functools
import gc
import logging
import os
import signal
import time
import traceback
from collections.abc import Callable
from typing import Any

import rclpy
from rclpy.action import ActionClient, ActionServer
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from tpg_ros.errors import TpgError
from tpg_ros.files.text import OnlyOnce
from tpg_ros.ros.clock import CLOCK_TOPIC, READ_EVERY, NowAndThen

_SPIN_SECONDS = 0.1
_POLL_SECONDS = 0.05
_OBJECTS_A_COLLECTION = 50_000  # A message of 1,000 jobs is about that many.
_SHUTDOWN_SECONDS = 4.0  # Under the 5 s after which launch sends SIGTERM.


class WorkerNode(Node):
    """A node with one worker thread. Everything else runs on the executor's thread."""

    def __init__(self, name: str, *, niceness: int = 0) -> None:
        """On Linux, `niceness` lowers the priority of the worker and its threads alone."""
        super().__init__(name)
        self.stopping = False
        self.open_requests = 0
        self.at_exit = contextlib.ExitStack()  # For what holds on to DDS besides the node itself.
        self.worker = concurrent.futures.ThreadPoolExecutor(1, name, os.nice, (niceness,))
        self._calls: collections.deque[Callable[[], object]] = collections.deque()
        self._wake = self.create_guard_condition(self._make_calls)
        self._waiters: dict[Future, Callable[[], bool]] = {}
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._poll = self.create_timer(_POLL_SECONDS, self._wake_waiters, clock=self._steady)

    def create_subscription(self, msg_type: Any, topic: str, *more: Any, **options: Any) -> Any:
        """rclpy follows sim time through this method, and keeps only the newest message."""
        if topic == CLOCK_TOPIC:
            options.setdefault("callback_group", NowAndThen())
        return super().create_subscription(msg_type, topic, *more, **options)

    def destroy_node(self) -> None:
        """Leave nothing to the interpreter's exit, where DDS's threads would race its clean-up."""
        self.worker.shutdown(cancel_futures=True)
        self.at_exit.close()
        for action in list(self.waitables):
            if isinstance(action, ActionServer | ActionClient):
                action.destroy()
        super().destroy_node()

    def call_soon(self, function: Callable[[], object]) -> None:
        """Have the executor's thread call `function`. Any thread may ask."""
        self._calls.append(function)
        self._wake.trigger()

    async def result_of(self, work: concurrent.futures.Future[Any]) -> Any:
        """Wait for the worker without holding up the executor."""
        finished = Future()
        work.add_done_callback(lambda _: self.call_soon(lambda: finished.set_result(True)))
        await self._hold_open(finished)
        return work.result()

    async def until(self, condition: Callable[[], bool]) -> None:
        """Wait for a condition without holding up the executor or the worker."""
        met = Future()
        self._waiters[met] = condition
        self._poll.reset()
        await self._hold_open(met)

    async def reply_of(self, client: Any, request: Any, timeout: float) -> Any:
        """Call a service. Return None after `timeout` seconds on the steady clock."""
        call, ended = client.call_async(request), Future()

        def end(*_: Any) -> None:
            if not ended.done():
                ended.set_result(True)

        call.add_done_callback(end)
        timer = self.create_timer(timeout, end, clock=self._steady)
        await ended
        self.destroy_timer(timer)
        client.remove_pending_request(call)
        return call.result() if call.done() else None

    async def _hold_open(self, future: Future) -> None:
        self.open_requests += 1
        try:
            await future
        finally:
            self.open_requests -= 1

    def _wake_waiters(self) -> None:
        for met in [met for met, condition in self._waiters.items() if condition()]:
            del self._waiters[met]
            self.call_soon(functools.partial(met.set_result, True))
        if not self._waiters:
            self._poll.cancel()

    def _make_calls(self) -> None:
        while self._calls:
            self._calls.popleft()()


class _RosLogHandler(logging.Handler):
    def __init__(self, name: str) -> None:
        super().__init__(logging.WARNING)
        self.addFilter(OnlyOnce())
        self._logger = rclpy.logging.get_logger(name)

    def emit(self, record: logging.LogRecord) -> None:
        self._logger.warning(record.getMessage())


def run_node(create: Callable[[], WorkerNode], *, has_large_messages: bool = False) -> int:
    """Spin until SIGINT or SIGTERM, let open requests end, and return an exit status."""
    # rclpy's own handler would end the context before Nav2's goals could be cancelled.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    logging.getLogger("tpg_ros").addHandler(_RosLogHandler("tpg_ros"))
    try:
        _on_stop_signal(signal.default_int_handler)
        node = create()
        _on_stop_signal(lambda *_: setattr(node, "stopping", True))
        # Every path pose is several new objects; spare the collector the libraries' old ones.
        gc.freeze()
        if has_large_messages:
            gc.set_threshold(_OBJECTS_A_COLLECTION)
        _spin(node)
    except KeyboardInterrupt:
        pass
    except TpgError as error:
        rclpy.logging.get_logger("tpg_ros").fatal(str(error))
        return 2
    finally:
        _on_stop_signal(signal.SIG_IGN)
        rclpy.try_shutdown()
    return 0


def _on_stop_signal(handler: Any) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)


def _spin(node: WorkerNode) -> None:
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    while not node.stopping:
        _spin_once(executor, node)
    give_up = time.monotonic() + _SHUTDOWN_SECONDS
    while node.open_requests and time.monotonic() < give_up:
        _spin_once(executor, node)
    last_replies_sent = time.monotonic() + 2 * _SPIN_SECONDS
    while time.monotonic() < last_replies_sent:
        _spin_once(executor, node)
    node.worker.shutdown(cancel_futures=True)
    executor.remove_node(node)
    executor.shutdown(timeout_sec=0)
    node.destroy_node()


def _spin_once(executor: SingleThreadedExecutor, node: Node) -> None:
    try:
        is_simulated = node.get_clock().ros_time_is_active
        executor.spin_once(timeout_sec=READ_EVERY if is_simulated else _SPIN_SECONDS)
    except Exception:  # Such as a reply to a client that has gone. No request may stop the node.
        node.get_logger().error(traceback.format_exc())
