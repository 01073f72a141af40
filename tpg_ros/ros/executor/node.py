"""The tour executor node."""

from __future__ import annotations

import dataclasses
import functools
import os
from pathlib import Path
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from tpg_ros import msg
from tpg_ros.action import ExecuteJobs, ExecuteTour
from tpg_ros.errors import BusyError, InputError, PlannerAbsentError
from tpg_ros.execution import Policy, ProgressFile, Runner, RunRecord, TourMachine
from tpg_ros.execution.runner import Status
from tpg_ros.execution.start import resumed_record
from tpg_ros.ros.diagnostics import Health, publish_diagnostics
from tpg_ros.ros.executor.nav2_robot import Nav2Robot
from tpg_ros.ros.executor.on_duty import OnDuty
from tpg_ros.ros.executor.parameters import EXECUTOR_PARAMETERS
from tpg_ros.ros.executor.planner_client import beside
from tpg_ros.ros.executor.run_requests import (
    added_tasks,
    check_of_addition,
    elapsed_in,
    record_for,
    understood,
)
from tpg_ros.ros.messages.error_codes import end_goal, raise_if_refused, refuse
from tpg_ros.ros.messages.tour import waypoint_to_ros
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.runtime import WorkerNode, run_node
from tpg_ros.srv import AddTasks, ChangeJobs, PlanSchedule, PlanTour

_NO_RUN = "no run is under way; send an ExecuteTour goal, with resume set for a saved run"
_BUSY = "a run is under way; cancel it, or call add_tasks"
_ON_DUTY = "the robot is working for a dispatcher; pause it first"


class ExecutorNode(WorkerNode):
    """Drives one tour at a time, on its worker thread, when a goal or a dispatcher asks for it.

    Actions: `~/execute_tour`, `~/execute_jobs`.
    Services: `~/pause`, `~/resume`, `~/add_tasks`, `~/change_jobs`.
    Topics, for a dispatcher: `~/report` out, `~/orders` in.
    """

    def __init__(self) -> None:
        super().__init__("tour_executor")
        self._values = Parameters(self, EXECUTOR_PARAMETERS)
        self._robot = Nav2Robot(self, self._values)
        self._file = ProgressFile(self._progress_path())
        self._run: tuple[Runner, RunRecord] | None = None
        self._is_busy = self._is_paused = False
        self._state, self._last_failure = "idle", ""
        group = ReentrantCallbackGroup()
        name = self._values.plan_action
        self._checker = self.create_client(PlanTour, name, callback_group=group)
        name = beside(self.resolve_service_name(name), "plan_schedule")
        self._shift_checker = self.create_client(PlanSchedule, name, callback_group=group)
        self.create_service(Trigger, "~/pause", lambda _, reply: self._set_paused(True, reply))
        self.create_service(Trigger, "~/resume", lambda _, reply: self._set_paused(False, reply))
        self.create_service(AddTasks, "~/add_tasks", self._add_tasks, callback_group=group)
        self.create_service(ChangeJobs, "~/change_jobs", self._add_tasks, callback_group=group)
        self._actions = [
            ActionServer(
                self,
                kind,
                name,
                functools.partial(self._execute, kind),
                cancel_callback=lambda goal: CancelResponse.ACCEPT,
                callback_group=group,
            )
            for kind, name in ((ExecuteJobs, "~/execute_jobs"), (ExecuteTour, "~/execute_tour"))
        ]
        self._duty = OnDuty(self, self._robot, self._file, self._policy, self._values.map_frame)
        publish_diagnostics(self, self._health)
        self.get_logger().info(f"ready; progress is kept in {self._file.path}")

    def _health(self) -> Health:
        if report := self._duty.last_report:
            return Health({"state": report.state}, report.message)
        return Health({"state": self._state}, self._last_failure)

    def _policy(self) -> Policy:
        return Policy(**{f.name: getattr(self._values, f.name) for f in dataclasses.fields(Policy)})

    def _progress_path(self) -> Path:
        name = self.get_fully_qualified_name().strip("/").replace("/", ".")
        default = Path(os.environ.get("ROS_HOME") or "~/.ros", "tpg_ros", f"{name}.json")
        return Path(self._values.progress_file or default).expanduser()

    async def _execute(self, kind: Any, goal: Any) -> Any:
        result = kind.Result()
        if self._is_busy or not self._duty.step_aside():
            goal.abort()
            return refuse(
                result, BusyError(_BUSY if self._is_busy else _ON_DUTY), self.get_logger()
            )
        self._is_busy, self._is_paused = True, False
        try:
            self._fill_in(result, await self.result_of(self.worker.submit(self._drive, kind, goal)))
        except Exception as error:
            refuse(result, error, self.get_logger())
        self._is_busy, self._run, self._state = False, None, "idle"
        self._duty.step_back()
        self._last_failure = "" if result.success else result.message
        end_goal(goal, result)
        return result

    def _drive(self, kind: Any, goal: Any) -> Status:
        def cancelled() -> bool:
            return bool(self.stopping or goal.is_cancel_requested)

        request, robot = goal.request, self._robot
        resolve = functools.partial(robot.resolve, interrupted=cancelled)
        if request.resume:  # With nothing to resume, there is no planner to wait for.
            resumed_record(self._file)
        robot.find_planner(cancelled)
        robot.find_clock(cancelled)
        now = robot.now() if robot.plans_shifts else None
        record = record_for(request, self._file, self._values.map_frame, resolve, now)
        robot.prepare(request, record.limits, cancelled)
        runner = Runner(TourMachine(record, self._policy()), robot, self._file)
        self._run = (runner, record)
        runner.paused = self._is_paused
        status = runner.run(
            cancelled, lambda news: self.call_soon(lambda: self._show(kind, goal, news))
        )
        if not self.stopping and record.pending:  # A node that stops may never deliver its result.
            record.reported = True
            self._file.save(record)
        return status

    def _show(self, kind: Any, goal: Any, status: Status) -> None:
        step, header = status.step, Header(frame_id=self._values.map_frame)
        self._state = step.state.value if step else "paused"
        feedback = kind.Feedback(
            state=self._state,
            completed=status.completed,
            remaining=status.remaining,
            failed=_failures(status),
        )
        if step:
            feedback.waypoint = waypoint_to_ros(step.waypoint, header)
            feedback.task_id = step.waypoint.task_id
        if kind is ExecuteJobs:
            feedback.elapsed = status.elapsed
            feedback.ahead = [waypoint_to_ros(waypoint, header) for waypoint in status.ahead]
        goal.publish_feedback(feedback)

    def _fill_in(self, result: Any, status: Status) -> None:
        result.completed, result.failed = status.completed, _failures(status)
        if status.error:
            refuse(result, status.error, self.get_logger())
            return
        result.success = not status.failed
        result.error_code = msg.ErrorCode.TASKS_FAILED if status.failed else msg.ErrorCode.NONE
        result.message = f"{len(status.completed)} tasks completed, {len(status.failed)} failed"
        self.get_logger().info(result.message)

    def _set_paused(self, paused: bool, reply: Any) -> Any:
        if not self._is_busy and self._duty.hold(paused):
            reply.success = True
            return reply
        if self._is_paused and not paused:  # An operator may drive the robot during a pause.
            self._robot.guard.forgive()
        self._is_paused = paused
        if run := self._run:
            run[0].paused = paused
        reply.success, reply.message = self._is_busy, "" if self._is_busy else _NO_RUN
        return reply

    async def _add_tasks(self, request: Any, reply: Any) -> Any:
        try:
            if (run := self._run) is None:
                raise InputError(_NO_RUN)
            runner, record = run
            checker = self._shift_checker if self._robot.plans_shifts else self._checker
            if checker is self._checker and isinstance(request, ChangeJobs.Request):
                raise InputError("the planner does not offer plan_schedule; call add_tasks")
            elapsed, known = elapsed_in(record, self._robot.now()), record.task_ids
            frame, blank = self._values.map_frame, checker.srv_type.Request()
            check = check_of_addition(request, record, frame, blank, elapsed)
            checked = await self.reply_of(checker, check, self._values.discovery_timeout)
            if checked is None:
                raise PlannerAbsentError(f"{checker.srv_name} does not answer")
            raise_if_refused(checked)
            tasks = added_tasks(request, understood(checked), elapsed, known)
            reply.task_ids = runner.add_tasks(tasks, getattr(request, "withdraw", ()))
            reply.success = True
        except Exception as error:
            refuse(reply, error, self.get_logger())
        return reply


def _failures(status: Status) -> list[msg.FailedTask]:
    return [msg.FailedTask(**dataclasses.asdict(entry)) for entry in status.failed]


def main() -> int:
    return run_node(ExecutorNode)
