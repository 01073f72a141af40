"""Have the planner node share out the jobs, on its map alone."""

from __future__ import annotations

import dataclasses
import time
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup

from tpg_ros.dispatch.pacing import Pacing
from tpg_ros.errors import PlannerAbsentError, StrandedError
from tpg_ros.mission import Mission, Task
from tpg_ros.planning import FleetPlan
from tpg_ros.ros.messages.error_codes import raise_if_refused
from tpg_ros.ros.messages.shift import job_to_ros, shift_to_ros, timed_tour_from_ros
from tpg_ros.ros.messages.tour import skipped_from_ros
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.runtime import WorkerNode
from tpg_ros.srv import PlanSchedule

# A reply is lost if the planner has just started or died, so the first wait is short.
_FIRST_WAIT, _LONGEST_WAIT = 4.0, 300.0


class PlannerLink:
    def __init__(self, node: WorkerNode, parameters: Parameters) -> None:
        self._node, self._parameters = node, parameters
        self._client = node.create_client(
            PlanSchedule, parameters.plan_service, callback_group=ReentrantCallbackGroup()
        )
        self._pacing, self._wait = Pacing(), _FIRST_WAIT
        self._jobs: dict[Task, Any] = {}

    async def plan(self, mission: Mission, began: float) -> FleetPlan:
        """`began` is on the steady clock. Large messages are converted on the worker thread."""
        node, parameters, name = self._node, self._parameters, self._client.srv_name
        if not self._client.service_is_ready():
            raise PlannerAbsentError(
                f"{name} is not there; start planner_node beside the dispatcher"
            )
        seconds = self._pacing.search_time(parameters.time_limit)
        request = PlanSchedule.Request(
            time_limit=seconds, least_gain=parameters.least_gain, estimate_only=True
        )
        await node.result_of(node.worker.submit(self._fill_in, mission, request))
        reply = await node.reply_of(self._client, request, seconds + self._wait)
        if reply is None:
            self._wait = min(2 * self._wait, _LONGEST_WAIT)
            raise PlannerAbsentError(f"{name} does not answer")
        plan: FleetPlan = await node.result_of(node.worker.submit(_plan_in, reply))
        self._pacing.note(seconds, time.monotonic() - began)
        self._wait = max(_FIRST_WAIT, 3 * (time.monotonic() - began))
        return plan

    def _fill_in(self, mission: Mission, request: Any) -> None:
        """Most jobs are as they were for the last plan, and their messages are slow to make."""
        frame, known = self._parameters.map_frame, self._jobs
        self._jobs = {
            task: known.get(task) or job_to_ros(mission.calendar, task, frame)
            for task in mission.tasks
        }
        shift_to_ros(dataclasses.replace(mission, tasks=()), frame, request)
        request.jobs = list(self._jobs.values())


def _plan_in(reply: Any) -> FleetPlan:
    try:
        raise_if_refused(reply)
    except StrandedError:  # Each executor sees to its own way home.
        return FleetPlan()
    return FleetPlan(
        tours=tuple(map(timed_tour_from_ros, reply.tours)),
        skipped=tuple(map(skipped_from_ros, reply.skipped)),
    )
