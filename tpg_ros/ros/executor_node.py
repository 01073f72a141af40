"""The tour executor node."""

from __future__ import annotations

import dataclasses
import math
import os
import threading
from pathlib import Path
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from tpg_ros import msg
from tpg_ros.action import ExecuteTour
from tpg_ros.action import PlanTour as PlanTourAction
from tpg_ros.errors import BusyError, InputError, PlannerAbsentError
from tpg_ros.execution import Policy, ProgressFile, Runner, RunRecord, TourMachine
from tpg_ros.execution.runner import Status
from tpg_ros.execution.start import fresh_record, resumed_record
from tpg_ros.mission import Mission, Remaining, Task
from tpg_ros.ros.diagnostics import Health, publish_diagnostics
from tpg_ros.ros.error_codes import raise_if_refused, refuse
from tpg_ros.ros.executor_parameters import EXECUTOR_PARAMETERS
from tpg_ros.ros.mission_messages import MissionReader, location_to_ros
from tpg_ros.ros.nav2_robot import Nav2Robot
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.runtime import WorkerNode, run_node
from tpg_ros.ros.tour_messages import waypoint_to_ros
from tpg_ros.srv import AddTasks, PlanTour

_NO_RUN = "no run is under way; send an ExecuteTour goal, with resume set for a saved run"


class ExecutorNode(WorkerNode):
    """Drives one tour at a time, on its worker thread, and only when a goal asks for it.

    Action: `~/execute_tour`. Services: `~/pause`, `~/resume`, `~/add_tasks`.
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
        self._checker = self.create_client(PlanTour, self._values.plan_action, callback_group=group)
        self.create_service(Trigger, "~/pause", lambda _, reply: self._set_paused(True, reply))
        self.create_service(Trigger, "~/resume", lambda _, reply: self._set_paused(False, reply))
        self.create_service(AddTasks, "~/add_tasks", self._add_tasks, callback_group=group)
        self._action = ActionServer(
            self,
            ExecuteTour,
            "~/execute_tour",
            self._execute,
            cancel_callback=lambda goal: CancelResponse.ACCEPT,
            callback_group=group,
        )
        publish_diagnostics(self, lambda: Health({"state": self._state}, self._last_failure))
        self.get_logger().info(f"ready; progress is kept in {self._file.path}")

    def _progress_path(self) -> Path:
        name = self.get_fully_qualified_name().strip("/").replace("/", ".")
        default = Path(os.environ.get("ROS_HOME") or "~/.ros", "tpg_ros", f"{name}.json")
        return Path(self._values.progress_file or default).expanduser()

    async def _execute(self, goal: Any) -> Any:
        result = ExecuteTour.Result()
        if self._is_busy:
            busy = BusyError("a run is under way; cancel it, or call add_tasks")
            goal.abort()
            return refuse(result, busy, self.get_logger())
        self._is_busy, self._is_paused = True, False
        try:
            self._fill_in(result, await self.result_of(self.worker.submit(self._drive, goal)))
        except Exception as error:
            refuse(result, error, self.get_logger())
        self._is_busy, self._run, self._state = False, None, "idle"
        self._last_failure = "" if result.success else result.message
        if result.error_code in (msg.ErrorCode.NONE, msg.ErrorCode.TASKS_FAILED):
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        return result

    def _drive(self, goal: Any) -> Status:
        def cancelled() -> bool:
            return bool(self.stopping or goal.is_cancel_requested)

        request, robot = goal.request, self._robot
        if request.resume:
            record = resumed_record(self._file, gripper_empty=request.gripper_empty)
            if request.tasks or request.command:
                added = robot.resolve(
                    self._check_request(request, record, PlanTourAction.Goal()), cancelled
                )
                record.add(_new_tasks(added, request))
        else:
            mission = robot.resolve(_copy_fields(request, PlanTourAction.Goal()), cancelled)
            record = fresh_record(
                mission,
                self._file,
                discard=request.discard_saved,
                gripper_empty=request.gripper_empty,
            )
        self._prepare_robot(request, record)
        policy = Policy(
            **{f.name: getattr(self._values, f.name) for f in dataclasses.fields(Policy)}
        )
        runner = Runner(TourMachine(record, policy), robot, self._file)
        self._run = (runner, record)
        runner.paused = self._is_paused
        status = runner.run(cancelled, lambda now: self.call_soon(lambda: self._show(goal, now)))
        if not self.stopping and record.pending:  # A node that stops may never deliver its result.
            record.reported = True
            self._file.save(record)
        return status

    def _prepare_robot(self, request: Any, record: RunRecord) -> None:
        robot = self._robot
        robot.time_limit, robot.deadline = request.time_limit, request.deadline
        robot.halt()
        if request.start_from_robot:
            robot.state.location()  # Raises if it is unknown.
        can_measure = robot.state.has_battery and math.isfinite(record.limits.battery_capacity)
        robot.uses_battery = request.use_battery or self._values.use_battery or can_measure
        if robot.uses_battery:
            Remaining.from_charge(robot.state.charge(), record.limits)  # Raises if it is unusable.

    def _show(self, goal: Any, status: Status) -> None:
        step = status.step
        self._state = step.state.value if step else "paused"
        feedback = ExecuteTour.Feedback(
            state=self._state,
            completed=status.completed,
            remaining=status.remaining,
            failed=_failures(status),
        )
        if step:
            feedback.waypoint = waypoint_to_ros(
                step.waypoint, Header(frame_id=self._values.map_frame)
            )
            feedback.task_id = step.waypoint.task_id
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
            checked = await self._check(self._check_request(request, record, PlanTour.Request()))
            added = _new_tasks(MissionReader().mission(checked.mission), request)
            reply.task_ids, reply.success = runner.add_tasks(added), True
        except Exception as error:
            refuse(reply, error, self.get_logger())
        return reply

    def _check_request(self, request: Any, record: RunRecord, check: Any) -> Any:
        check.tasks, check.command, check.check_only = request.tasks, request.command, True
        check.home = location_to_ros(record.home, self._values.map_frame)
        return check

    async def _check(self, request: Any) -> Any:
        """Have the planner node resolve names. That asks nothing of Nav2, which may be driving."""
        call, ended = self._checker.call_async(request), Future()

        def end(*_: Any) -> None:
            if not ended.done():
                ended.set_result(True)

        call.add_done_callback(end)
        timer = threading.Timer(self._values.discovery_timeout, self.call_soon, [end])
        timer.daemon = True
        timer.start()
        await ended
        timer.cancel()
        if not call.done():
            self._checker.remove_pending_request(call)
            raise PlannerAbsentError(f"{self._checker.srv_name} does not answer")
        raise_if_refused(call.result())
        return call.result()


def _copy_fields(source: Any, target: Any) -> Any:
    for name in source.get_fields_and_field_types().keys() & target.get_fields_and_field_types():
        setattr(target, name, getattr(source, name))
    return target


def _new_tasks(resolved: Mission, request: Any) -> list[Task]:
    """Drop the ids that the planner made up, since the run may have used them already."""
    chosen = {task.id for task in request.tasks}
    return [t if t.id in chosen else dataclasses.replace(t, id="") for t in resolved.tasks]


def _failures(status: Status) -> list[msg.FailedTask]:
    return [msg.FailedTask(**dataclasses.asdict(entry)) for entry in status.failed]


def main() -> int:
    return run_node(ExecutorNode)
