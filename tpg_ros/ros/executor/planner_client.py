"""Ask the planner node for tours, and for the length of the way home."""

from __future__ import annotations

import math
import time
from typing import Any

from tpg_ros.action import PlanSchedule, PlanTour
from tpg_ros.errors import PlannerAbsentError
from tpg_ros.mission import Location
from tpg_ros.msg import ErrorCode
from tpg_ros.ros.clients.action_caller import Answer, Ending
from tpg_ros.ros.clients.nav2_codes import code_of
from tpg_ros.ros.executor.calls import Calls, Interrupted, cause, raise_if_cancelled
from tpg_ros.ros.messages.error_codes import raise_if_refused
from tpg_ros.ros.messages.mission import location_to_ros
from tpg_ros.srv import EstimateTrip

_NAV2_IS_STARTING = (ErrorCode.PLANNER_ABSENT, ErrorCode.PLANNER_INACTIVE)
_ASK_EVERY = 0.5  # Metres.
_BELIEVED_WITHIN = 2.0  # Metres of where the way home was estimated from.
_REPLY_SECONDS = 5.0
_SIBLING_SECONDS = 2.0  # For one of a node's actions to be discovered, once another has been.


def beside(interface: str, name: str) -> str:
    """The name of another interface of the same node."""
    return f"{interface.rpartition('/')[0]}/{name}"


class PlannerClient:
    """Its methods block, and run on the worker thread."""

    def __init__(self, calls: Calls) -> None:
        self._calls = calls
        self.action = calls.caller(PlanTour, calls.parameters.plan_action)
        self._schedules = calls.caller(PlanSchedule, beside(self.action.name, "plan_schedule"))

    def knows_shifts(self, interrupted: Interrupted) -> bool:
        """A planner of the user's own may offer only PlanTour."""
        if not self._calls.finds(self.action, interrupted):
            raise PlannerAbsentError(f"{self.action.name} is not there; is planner_node running?")
        return self._schedules.wait_until_ready(_SIBLING_SECONDS)

    def ask(self, goal: Any, interrupted: Interrupted) -> Any:
        timeout = self._calls.parameters.plan_timeout
        action = self._schedules if isinstance(goal, PlanSchedule.Goal) else self.action
        answer = self._calls.call(action, goal, timeout, interrupted, _is_starting, is_work=False)
        if answer.ending is not Ending.SUCCEEDED:
            raise_if_cancelled(interrupted)
            if not (answer.result and answer.result.message):
                raise PlannerAbsentError(f"{cause(action, answer)}; is planner_node running?")
        raise_if_refused(answer.result)
        return answer.result


class WayHome:
    """Follows how far home is, on the planner node's map, without ever waiting for it."""

    def __init__(self, calls: Calls, planner: PlannerClient) -> None:
        self._frame = calls.parameters.map_frame
        name = beside(planner.action.name, "estimate_trip")
        self._client = calls.client_node.node.create_client(EstimateTrip, name)
        self._question: tuple[Location, Any, float] | None = None
        self._known: tuple[Location, float] | None = None

    def forget(self) -> None:
        if self._question:
            self._client.remove_pending_request(self._question[1])
        self._question = self._known = None

    def metres(self, here: Location, home: Location) -> float | None:
        if self._question:
            start, call, asked_at = self._question
            if call.done():
                reply, self._question = call.result(), None
                self._known = start, reply.length if reply.success else math.inf
            elif time.monotonic() > asked_at + _REPLY_SECONDS:
                self.forget()
        moved = here.pose.distance_to(self._known[0].pose) if self._known else math.inf
        if moved > _ASK_EVERY and not self._question and self._client.service_is_ready():
            ends = {"start": here, "goal": home}
            request = {name: location_to_ros(end, self._frame) for name, end in ends.items()}
            call = self._client.call_async(EstimateTrip.Request(**request))
            self._question = here, call, time.monotonic()
        if self._known and moved <= _BELIEVED_WITHIN and math.isfinite(self._known[1]):
            return self._known[1]
        return None


def _is_starting(answer: Answer) -> bool:
    return code_of(answer.result) in _NAV2_IS_STARTING
