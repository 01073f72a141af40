"""Carry out the state machine's steps with Nav2, the planner node and the user's handler."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable
from typing import Any

import nav2_msgs.action as nav2
from rclpy.node import Node
from std_msgs.msg import Header

from tpg_ros.action import HandleStop, PlanTour
from tpg_ros.errors import (
    CancelledError,
    HandlerError,
    InputError,
    NavigatorError,
    PlannerAbsentError,
    RobotStateError,
    TpgError,
)
from tpg_ros.execution import Observation, Outcome, Result, State, Step
from tpg_ros.mission import Limits, Location, Mission, Remaining
from tpg_ros.ros.clients.action_caller import ActionCaller, Answer, ClientNode, Ending
from tpg_ros.ros.clients.odometer import Odometer
from tpg_ros.ros.clients.robot_state import RobotState
from tpg_ros.ros.messages.error_codes import raise_if_refused
from tpg_ros.ros.messages.mission import MissionReader, mission_to_ros, task_to_ros
from tpg_ros.ros.messages.tour import tour_from_ros, waypoint_to_ros
from tpg_ros.ros.parameters import Parameters

Interrupted = Callable[[], bool]

_CANCEL_SECONDS = 3.0
_POLL_SECONDS = 0.02


class Nav2Robot:
    """A `Robot`. Its methods block, and run on the worker thread."""

    def __init__(self, node: Node, parameters: Parameters) -> None:
        self._state = RobotState(node, parameters)
        self._uses_battery = False
        self._time_limit = self._deadline = 0.0
        self._node = node
        self._parameters = parameters
        self._header = Header(frame_id=parameters.map_frame)
        self._odometer = Odometer(node, parameters.odom_topic)
        clients = ClientNode(node)
        self._planner = ActionCaller(clients, PlanTour, parameters.plan_action)
        self._navigator = ActionCaller(clients, nav2.NavigateToPose, parameters.navigate_action)
        self._handler = self._docker = self._undocker = None
        if parameters.handler_action:
            self._handler = ActionCaller(clients, HandleStop, parameters.handler_action)
        if parameters.dock_id:
            if not hasattr(nav2, "DockRobot"):
                raise InputError("dock_id is set, but Nav2 has docking actions only from Jazzy on")
            self._docker = ActionCaller(clients, nav2.DockRobot, parameters.dock_action)
            self._undocker = ActionCaller(clients, nav2.UndockRobot, parameters.undock_action)

    def resolve(self, check: Any, interrupted: Interrupted) -> Mission:
        """Have the planner node check a request and fill it in from its site."""
        return MissionReader().mission(self._ask_planner(check, interrupted).mission)

    def prepare(self, request: Any, limits: Limits) -> None:
        """Get ready for a run, or raise an error that says what is missing."""
        parameters = self._parameters
        self._time_limit, self._deadline = request.time_limit, request.deadline
        if not self._navigator.wait_until_ready(parameters.discovery_timeout):
            raise NavigatorError(f"{self._navigator.name} is not there; start Nav2")
        if self._handler and not self._handler.wait_until_ready(parameters.discovery_timeout):
            raise HandlerError(f"{self._handler.name} is not there; check handler_action")
        # A goal may have outlived a crash of this node.
        for caller in (self._navigator, self._handler, self._docker, self._undocker):
            if caller and caller.is_ready():
                caller.cancel(_CANCEL_SECONDS)
        if request.start_from_robot:
            self._state.location()
        self._prepare_battery(request.use_battery, limits)

    def _prepare_battery(self, is_required: bool, limits: Limits) -> None:
        parameters = self._parameters
        is_limiting = math.isfinite(min(limits.battery_capacity, limits.max_tour_length))
        is_offered = parameters.use_battery and self._state.has_battery
        self._uses_battery = is_required or (is_limiting and is_offered)
        if self._uses_battery:
            _wait_until(lambda: self._charge_now() is not None, parameters.battery_timeout)
            Remaining.from_charge(self._state.charge(), limits)  # Raises if it is unusable.
        elif math.isfinite(limits.battery_capacity) and not limits.depot_time:
            raise RobotStateError(
                f"nothing is read from {parameters.battery_topic} and depot_time is 0, so the "
                "robot would leave the depot uncharged; fix either"
            )
        elif is_limiting and not limits.depot_time:
            self._node.get_logger().warning(
                "no battery is read and depot_time is 0, so depot visits will not wait for a charge"
            )

    def observe(self) -> Observation:
        """A pose or charge that is missing is left out; the machine then reckons it."""
        clock = self._node.get_clock().now().nanoseconds / 1e9
        on_charger = self._docker is not None and self._state.is_on_charger
        return Observation(
            clock, self._odometer.metres, self._location(), self._charge_now(), on_charger
        )

    def perform(self, step: Step, interrupted: Interrupted) -> Outcome:
        doers = {
            State.PLANNING: self._plan,
            State.DRIVING: self._drive,
            State.HANDLING: self._handle,
            State.LOADING: self._handle,
            State.DOCKING: self._dock,
            State.UNDOCKING: self._undock,
            State.CHARGING: self._charge,
            State.WAITING: self._wait,
        }
        outcome = doers[step.state](step, interrupted)
        if outcome.result is Result.FAILED and interrupted():
            return Outcome(Result.INTERRUPTED)
        return outcome

    def _plan(self, step: Step, interrupted: Interrupted) -> Outcome:
        assert step.mission is not None
        goal = PlanTour.Goal(time_limit=self._time_limit, deadline=self._deadline)
        mission_to_ros(step.mission, self._header.frame_id, goal)
        try:
            return Outcome(tour=tour_from_ros(self._ask_planner(goal, interrupted).tour))
        except TpgError as error:
            return Outcome(Result.FAILED, str(error), error=error)

    def _ask_planner(self, goal: Any, interrupted: Interrupted) -> Any:
        answer = self._call(self._planner, goal, self._parameters.plan_timeout, interrupted)
        if answer.ending is not Ending.SUCCEEDED and not (answer.result and answer.result.message):
            raise PlannerAbsentError(f"{_cause(self._planner, answer)}; is planner_node running?")
        raise_if_refused(answer.result)
        return answer.result

    def _drive(self, step: Step, interrupted: Interrupted) -> Outcome:
        goal = nav2.NavigateToPose.Goal(
            pose=waypoint_to_ros(step.waypoint, self._header).pose,
            behavior_tree=self._parameters.behavior_tree,
        )
        answer = self._call(self._navigator, goal, self._parameters.leg_timeout, interrupted)
        if answer.ending is Ending.CANCELLED and not answer.gave_up:
            stopped = CancelledError("someone else cancelled Nav2's goal; resume the run to go on")
            return Outcome(Result.FAILED, str(stopped), error=stopped)
        if answer.ending in (Ending.SUCCEEDED, Ending.ABORTED, Ending.CANCELLED):
            return _outcome(self._navigator, answer)
        cause = _cause(self._navigator, answer)
        return Outcome(Result.FAILED, cause, error=NavigatorError(f"{cause}; is Nav2 active?"))

    def _handle(self, step: Step, interrupted: Interrupted) -> Outcome:
        if self._handler is None:
            return self._wait(step, interrupted)
        goal = HandleStop.Goal(
            waypoint=waypoint_to_ros(step.waypoint, self._header),
            tasks=[task_to_ros(task, self._header.frame_id) for task in step.tasks],
            returning=step.returning,
        )
        answer = self._call(self._handler, goal, self._parameters.handler_timeout, interrupted)
        if answer.ending not in (Ending.ABSENT, Ending.SILENT, Ending.LOST):
            return _outcome(self._handler, answer)
        # The run stops: an arm may still be out, and an absent handler would fail every task.
        cause = _cause(self._handler, answer)
        result = Result.FAILED if answer.ending is Ending.ABSENT else Result.UNCERTAIN
        return Outcome(result, cause, error=HandlerError(cause))

    def _location(self) -> Location | None:
        with contextlib.suppress(RobotStateError):
            return self._state.location()
        return None

    def _charge_now(self) -> float | None:
        with contextlib.suppress(RobotStateError):
            return self._state.charge() if self._uses_battery else None
        return None

    def _dock(self, step: Step, interrupted: Interrupted) -> Outcome:
        if self._docker is None or step.docked:
            return Outcome()
        goal = nav2.DockRobot.Goal(use_dock_id=True, dock_id=self._parameters.dock_id)
        answer = self._call(self._docker, goal, self._parameters.dock_timeout, interrupted)
        return _outcome(self._docker, answer)

    def _undock(self, step: Step, interrupted: Interrupted) -> Outcome:
        if self._undocker is None or not step.docked:
            return Outcome()
        goal = nav2.UndockRobot.Goal(dock_type=self._parameters.dock_type)
        answer = self._call(self._undocker, goal, self._parameters.dock_timeout, interrupted)
        return _outcome(self._undocker, answer)

    def _charge(self, step: Step, interrupted: Interrupted) -> Outcome:
        if not self._uses_battery:
            return self._wait(step, interrupted)
        wanted, timeout = self._parameters.charged_fraction, self._parameters.charge_timeout

        def is_charged() -> bool:
            return (self._charge_now() or 0.0) >= wanted

        if _wait_until(lambda: is_charged() or interrupted(), timeout) and not interrupted():
            return Outcome()
        return Outcome(Result.FAILED, f"the charge did not reach {wanted:.0%} in {timeout:g} s")

    def _wait(self, step: Step, interrupted: Interrupted) -> Outcome:
        return Outcome(
            Result.INTERRUPTED if _wait_until(interrupted, step.seconds) else Result.DONE
        )

    def _call(self, caller: ActionCaller, goal: Any, timeout: float, stop: Interrupted) -> Answer:
        return caller.call(
            goal,
            timeout=timeout,
            discovery_timeout=self._parameters.discovery_timeout,
            cancel_timeout=_CANCEL_SECONDS,
            interrupted=stop,
        )


def _wait_until(condition: Callable[[], bool], timeout: float) -> bool:
    give_up = time.monotonic() + timeout
    while time.monotonic() < give_up:
        if condition():
            return True
        time.sleep(_POLL_SECONDS)
    return False


def _outcome(caller: ActionCaller, answer: Answer) -> Outcome:
    """Judge by the goal's status: an aborted docking can still say success."""
    if answer.ending is Ending.SUCCEEDED:
        return Outcome()
    return Outcome(Result.FAILED, _cause(caller, answer))


def _cause(caller: ActionCaller, answer: Answer) -> str:
    timed_out = answer.gave_up and answer.ending in (Ending.CANCELLED, Ending.ABORTED)
    details = [
        getattr(answer.result, name, None) for name in ("error_code", "error_msg", "message")
    ]
    said = ": ".join(str(detail) for detail in details if detail)
    return f"{caller.name} {'timed out' if timed_out else answer.ending.value}" + (
        f" ({said})" if said else ""
    )
