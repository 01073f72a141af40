"""Report to a dispatcher, if one listens, and work off its jobs on the worker thread."""

from __future__ import annotations

import contextlib
import dataclasses
import math
import threading
import time
import traceback
from collections.abc import Callable

from rclpy.clock import Clock, ClockType

from tpg_ros import msg
from tpg_ros.action import ExecuteJobs
from tpg_ros.errors import InputError, SavedRunError, TpgError
from tpg_ros.execution import Policy, ProgressFile, State, Step
from tpg_ros.execution.duty import Duty
from tpg_ros.execution.orders import BUSY, Report
from tpg_ros.execution.runner import SAVE_SECONDS
from tpg_ros.ros.executor.calls import wait_until
from tpg_ros.ros.executor.nav2_robot import Nav2Robot
from tpg_ros.ros.messages.duty import NEWEST, orders_from_ros, report_to_ros
from tpg_ros.ros.runtime import WorkerNode

_REPORT_SECONDS = 0.5
_ANSWER_SECONDS = 1.5  # After a stop, the wait for the next job before the robot plans without it.
_ON_DUTY_SECONDS = 10.0  # Since the last orders.


class OnDuty:
    def __init__(
        self,
        node: WorkerNode,
        robot: Nav2Robot,
        file: ProgressFile,
        policy: Callable[[], Policy],
        frame: str,
    ) -> None:
        self.last_report: Report | None = None  # None unless it is on duty.
        self._node, self._robot, self._policy, self._frame = node, robot, policy, frame
        self._duty, self._lock = Duty(file, policy()), threading.RLock()
        self._is_working = self._is_aside = self._has_worked = False
        self._heard_at = self._saved_at = -math.inf
        self._unsaved: SavedRunError | None = None  # It ends the spell.
        self._reports = node.create_publisher(msg.RobotReport, "~/report", NEWEST)
        node.create_subscription(msg.Orders, "~/orders", self._hear, NEWEST)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        node.create_timer(_REPORT_SECONDS, self._report, clock=steady)

    def step_aside(self) -> bool:
        """Leave the robot to a goal, if it is not at work."""
        if not self._is_working:
            self._duty.step_aside()
            self._is_aside, self.last_report = True, None
        return not self._is_working

    def step_back(self) -> None:
        self._is_aside = False

    def hold(self, is_held: bool) -> bool:
        """Pause or resume. Return whether there is a duty to which that applies."""
        with self._lock:
            applies = self._is_on_duty or self._duty.is_held
            if is_held:
                self._duty.is_held = applies
            else:
                self._duty.resume()
        return applies

    @property
    def _is_on_duty(self) -> bool:
        return self._is_working or time.monotonic() < self._heard_at + _ON_DUTY_SECONDS

    def _report(self) -> int:
        """Return the report's number, or 0 if nobody listens."""
        if self._node.stopping or not self._reports.get_subscription_count():
            self.last_report = self.last_report if self._is_on_duty else None
            return 0
        seen = self._robot.glance()
        with self._lock:
            report = Report(state=BUSY, location=seen.location)
            if not self._is_aside:
                report = self.last_report = self._duty.report(seen)
        report = dataclasses.replace(report, charge=self._robot.battery_reading())
        self._reports.publish(report_to_ros(report, self._frame))
        return report.number

    def _hear(self, message: msg.Orders) -> None:
        seen = self._robot.glance()
        if self._is_aside or self._node.stopping or not seen.clock:  # Sim time begins at 0.
            return
        self._heard_at = time.monotonic()
        with self._lock:
            try:
                self._duty.hear(orders_from_ros(message), seen.clock)
            except SavedRunError as error:
                if self._is_working:
                    self._unsaved = error
                else:
                    self._halt(error)
            if not self._is_working and self._duty.wants_spell(seen):
                self._is_working = True
                self._node.open_requests += 1
                self._node.worker.submit(self._work)

    def _work(self) -> None:
        try:
            self._prepare()
            while step := self._next_step():
                self._perform(step)
        except Exception as error:
            if not isinstance(error, TpgError):
                self._node.get_logger().error(traceback.format_exc())
            if not self._node.stopping:
                self._halt(error if isinstance(error, TpgError) else TpgError(f"a bug: {error!r}"))
        self._node.call_soon(self._end_work)

    def _end_work(self) -> None:
        self._is_working, self._unsaved = False, None
        self._node.open_requests -= 1
        self._report()

    def _prepare(self) -> None:
        robot, record = self._robot, self._duty.record
        assert record is not None
        robot.find_planner(self._is_ending)
        if not robot.plans_shifts:
            raise InputError("the planner does not offer plan_schedule, which a dispatcher needs")
        robot.prepare(ExecuteJobs.Goal(resume=self._has_worked), record.limits, self._is_ending)
        with self._lock:
            self._duty.policy, self._has_worked = self._policy(), True
            self._duty.begin()

    def _next_step(self) -> Step | None:
        if self._unsaved:
            raise self._unsaved
        seen = self._robot.observe()
        with self._lock:
            step = None if self._node.stopping else self._duty.next_step(seen)
            if step is None and self._duty.fault:
                self._node.get_logger().warning(f"stopped: {self._duty.fault}")
        return step

    def _perform(self, step: Step) -> None:
        must_end = False

        def interrupted() -> bool:
            nonlocal must_end
            must_end = must_end or self._is_ending() or self._must_end(step)
            return must_end

        outcome = self._robot.perform(step, interrupted)
        with self._lock:
            is_time_to_ask = self._duty.finish(outcome)
        if is_time_to_ask and self._is_on_duty and (number := self._report()):
            wait_until(lambda: self._duty.answered >= number, _ANSWER_SECONDS)

    def _must_end(self, step: Step) -> bool:
        is_driving = step.state is State.DRIVING
        seen = self._robot.observe() if is_driving else self._robot.glance()
        with self._lock:
            if is_driving and time.monotonic() > self._saved_at + SAVE_SECONDS:
                self._saved_at = time.monotonic()
                with contextlib.suppress(SavedRunError):  # The save after the leg reports it.
                    self._duty.save()
            return self._duty.must_end(seen)

    def _is_ending(self) -> bool:
        return self._node.stopping

    def _halt(self, error: TpgError) -> None:
        self._node.get_logger().warning(f"stopped: {error}")
        with self._lock:
            self._duty.halt(error, self._robot.now())
