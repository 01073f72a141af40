"""The tour planner node."""

from __future__ import annotations

import concurrent.futures
import dataclasses
import functools
import math
import time
from collections.abc import Callable
from typing import Any

from nav_msgs.msg import Path
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.qos import QoSProfile
from std_msgs.msg import Header
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from tpg_ros import action, compiled, msg, srv
from tpg_ros.errors import BusyError, CancelledError
from tpg_ros.mission import Mission
from tpg_ros.ros.clients.robot_state import LATCHED, RobotState
from tpg_ros.ros.diagnostics import Health, publish_diagnostics
from tpg_ros.ros.messages.error_codes import end_goal, refuse
from tpg_ros.ros.messages.tour import path_of
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.planner.drive_gate import StepAside
from tpg_ros.ros.planner.estimates import EstimateService
from tpg_ros.ros.planner.markers import markers_of
from tpg_ros.ros.planner.own_planner import NICENESS
from tpg_ros.ros.planner.parameters import PLANNER_PARAMETERS
from tpg_ros.ros.planner.replies import fill_in_mission, fill_in_plan
from tpg_ros.ros.planner.request_reader import RequestReader
from tpg_ros.ros.planner.site_watch import log_findings
from tpg_ros.ros.planner.trip_sources import TripSources
from tpg_ros.ros.runtime import WorkerNode, run_node
from tpg_ros.trips import Monitor, Progress

_FEEDBACK_SECONDS = 0.1
_RESULT_KEPT_SECONDS = 60
_BURST = QoSProfile(depth=200)  # So that a burst is told BUSY, and not dropped unanswered.


class PlannerNode(WorkerNode):
    """Plans one request at a time, on its worker thread.

    Services and actions: `~/plan_tour`, `~/plan_schedule`.
    Services: `~/clear_cache`, `~/estimate_trip`.
    Latched topics: `~/tour`, `~/waypoints`, `~/markers`. It also publishes `/diagnostics`.
    """

    def __init__(self) -> None:
        super().__init__("tour_planner", niceness=NICENESS)
        self._values = Parameters(self, PLANNER_PARAMETERS)
        self._reader = RequestReader(
            self._values, RobotState(self, self._values), self.get_namespace()
        )
        self._sources = TripSources(self, self._values)
        self._tour = self.create_publisher(msg.Tour, "~/tour", LATCHED)
        self._path = self.create_publisher(Path, "~/waypoints", LATCHED)
        self._markers = self.create_publisher(MarkerArray, "~/markers", LATCHED)
        self._jobs: dict[int, concurrent.futures.Future[Any]] = {}  # By the id() of the request.
        self._requests = 0
        self._last_failure = ""
        publish_diagnostics(self, self._health)
        compiled.warn_if_uncompiled()
        self._offer_interfaces()
        self.get_logger().info(f"ready, with cost_source {self._values.cost_source}")
        log_findings(self, self._values)

    def _offer_interfaces(self) -> None:
        group = ReentrantCallbackGroup()
        self._estimates = EstimateService(self, self._reader, self._sources)
        self.create_service(Trigger, "~/clear_cache", self._clear_cache)
        # An executor that has found plan_tour need not wait long to know of plan_schedule.
        self._actions = [
            self._offer("~/plan_schedule", action.PlanSchedule, srv.PlanSchedule, group),
            self._offer("~/plan_tour", action.PlanTour, srv.PlanTour, group),
        ]

    def _offer(self, name: str, kind: Any, service: Any, group: Any) -> ActionServer:
        server = ActionServer(
            self,
            kind,
            name,
            functools.partial(self._execute, kind),
            cancel_callback=self._cancel,
            callback_group=group,
            goal_service_qos_profile=_BURST,
            result_service_qos_profile=_BURST,
            result_timeout=_RESULT_KEPT_SECONDS,
        )
        self.create_service(service, name, self._answer, callback_group=group, qos_profile=_BURST)
        return server

    async def _answer(
        self,
        request: Any,
        reply: Any,
        cancelled: Callable[[], bool] = lambda: False,
        on_progress: Callable[[Progress], None] = lambda progress: None,
    ) -> Any:
        self._requests += 1
        try:
            monitor = Monitor(
                cancelled=lambda: self.stopping or cancelled(),
                deadline=self._reader.deadline(request),
                on_progress=on_progress,
            )
            mission = self._reader.mission(request)
            if request.check_only:
                fill_in_mission(reply, mission, self._values.map_frame)
                reply.success = True
            else:
                await self._in_turn(mission, request, monitor, reply)
        except Exception as error:
            refuse(reply, error, self.get_logger())
        self._last_failure = "" if reply.success else reply.message
        return reply

    async def _in_turn(self, mission: Mission, request: Any, monitor: Monitor, reply: Any) -> None:
        if len(self._jobs) > self._values.queue_depth:
            raise BusyError(f"{len(self._jobs)} requests are open and queue_depth is reached")
        try:
            while True:
                job = self.worker.submit(self._plan, mission, request, monitor, reply)
                self._jobs[id(request)] = job
                try:
                    await self.result_of(job)
                    return
                except StepAside:
                    await self._wait_for_drive(monitor)
        except concurrent.futures.CancelledError:
            raise CancelledError("the request was cancelled while it waited") from None
        finally:
            del self._jobs[id(request)]

    async def _wait_for_drive(self, monitor: Monitor) -> None:
        """The confirmed legs are in the cache, and the pose and the charge will be read again."""
        gate, last_call = self._sources.gate, self._sources.gate.last_call
        self.get_logger().info("a request waits until the robot stands", throttle_duration_sec=30)
        monitor.report("waiting")
        await self.until(
            lambda: gate.is_open or monitor.cancelled() or monitor.time_left <= last_call
        )

    def _plan(self, mission: Mission, request: Any, monitor: Monitor, reply: Any) -> None:
        monitor.check()
        settings = self._reader.settings(request)
        has_own_time = hasattr(request, "shift") and request.shift.start_time
        if mission.limits.start_time and not has_own_time:  # "Now" has moved on meanwhile.
            mission = self._reader.mission(request)
        mission = self._reader.with_robot_state(mission, request)
        is_estimate = getattr(request, "estimate_only", False)
        find = self._sources.estimate if is_estimate else self._sources.plan
        plan = find(mission, settings, monitor)
        header = Header(frame_id=self._values.map_frame, stamp=self.get_clock().now().to_msg())
        first = fill_in_plan(reply, mission, plan, header)
        if is_estimate:
            return
        fill_in_mission(reply, mission, header.frame_id)
        self.get_logger().info(reply.message)
        if len(mission.robots) <= 1:  # Whoever follows these expects one robot's tour.
            self._tour.publish(first)
            self._path.publish(path_of(first))
        self._markers.publish(markers_of(plan, header))

    async def _execute(self, kind: Any, goal: Any) -> Any:
        goal.publish_feedback(
            kind.Feedback(stage="queued", total=len(self._jobs), best_length=math.inf)
        )
        result = await self._answer(
            goal.request,
            kind.Result(),
            lambda: bool(goal.is_cancel_requested),
            self._feedback_sender(kind, goal),
        )
        end_goal(goal, result)
        return result

    def _feedback_sender(self, kind: Any, goal: Any) -> Callable[[Progress], None]:
        last_stage, last_sent = "", 0.0

        def send(progress: Progress) -> None:
            nonlocal last_stage, last_sent
            if progress.stage != last_stage or time.monotonic() > last_sent + _FEEDBACK_SECONDS:
                last_stage, last_sent = progress.stage, time.monotonic()
                feedback = kind.Feedback(**dataclasses.asdict(progress))
                self.call_soon(lambda: goal.publish_feedback(feedback))

        return send

    def _cancel(self, goal: Any) -> CancelResponse:
        if job := self._jobs.get(id(goal.request)):
            job.cancel()  # Takes effect only while it waits; a running one watches its monitor.
        return CancelResponse.ACCEPT

    def _clear_cache(self, request: Any, reply: Any) -> Any:
        reply.success, reply.message = True, f"dropped {len(self._sources.cache)} legs"
        self._sources.forget()
        return reply

    def _health(self) -> Health:
        sources, cost_source = self._sources, self._values.cost_source
        absent = cost_source == "nav2" and not sources.nav2.action.is_ready()
        values = {
            "cost_source": cost_source,
            "requests": self._requests,
            "open_requests": len(self._jobs),
            "cached_legs": len(sources.cache),
            "has_map": sources.map_topic.grid is not None,
            "has_costmap": sources.costmap_topic.grid is not None,
            "robot_driving": sources.gate.is_driving,
            "compiled": compiled.AVAILABLE,
            "kernels": compiled.describe(),
        }
        error = f"no planner server offers {sources.nav2.action.name}" if absent else ""
        return Health(values, warning=self._last_failure, error=error)


def main() -> int:
    return run_node(PlannerNode, has_large_messages=True)
