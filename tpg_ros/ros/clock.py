"""A node's clock under a simulator, which may run it at any speed, stop it or set it back."""

from __future__ import annotations

import functools
import threading
import time
from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.clock import JumpThreshold
from rclpy.duration import Duration
from rclpy.node import Node

CLOCK_TOPIC = "/clock"
READ_EVERY = 0.05  # Seconds. Gazebo publishes every 0.003, and rclpy pays for each that it reads.


class RunningClock:
    """Call it for the seconds on a ROS clock, with every step backwards left out."""

    def __init__(self, clock: Any) -> None:
        self.on_reset: list[Callable[[], object]] = []
        self._clock = clock
        self._lock = threading.Lock()
        self._last = self._lost = 0
        backwards = JumpThreshold(
            min_forward=None, min_backward=Duration(nanoseconds=-1), on_clock_change=False
        )
        self._jumps = clock.create_jump_callback(
            backwards, pre_callback=self, post_callback=self._after_reset
        )

    @property
    def is_simulated(self) -> bool:
        return bool(self._clock.ros_time_is_active)

    def __call__(self) -> float:
        with self._lock:
            now = self._clock.now().nanoseconds
            self._lost += max(0, self._last - now)
            self._last = now
            return float(now + self._lost) / 1e9

    def _after_reset(self, jump: Any) -> None:
        self()
        for forget in self.on_reset:
            forget()


def running_clock(node: Node) -> RunningClock:
    return _running(node.get_clock())


# The cache also keeps the jump callback alive, of which rcl holds only an address.
_running = functools.cache(RunningClock)


class NowAndThen(ReentrantCallbackGroup):
    """Keeps its subscription out of the executor's wait, except every READ_EVERY seconds."""

    _due = 0.0

    def can_execute(self, entity: Any) -> bool:
        return time.monotonic() >= self._due

    def beginning_execution(self, entity: Any) -> bool:
        self._due = time.monotonic() + READ_EVERY
        return True
