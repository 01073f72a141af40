"""Drive one leg with Nav2's navigator."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from nav2_msgs.action import NavigateToPose

from tpg_ros.errors import NavigatorError, RobotTakenError
from tpg_ros.execution import Outcome, Result
from tpg_ros.files.text import quoted
from tpg_ros.ros.clients.action_caller import Answer, Ending
from tpg_ros.ros.clients.nav2_codes import code_of, lasting_error
from tpg_ros.ros.clients.server_node import ServerNode
from tpg_ros.ros.executor.calls import Calls, Interrupted, cause, is_inactive, raise_if_cancelled

_AT_ONCE_SECONDS = 1.0  # Nav2's recoveries take longer before it gives a leg up.
_NO_CAUSE = " with no cause; see Nav2's log, and on a busy computer raise default_server_timeout"


class Driver:
    """Its methods block, and run on the worker thread."""

    def __init__(self, calls: Calls) -> None:
        self.action = calls.caller(NavigateToPose, calls.parameters.navigate_action)
        self._calls = calls
        self._server = ServerNode(calls.client_node, self.action.name)
        self._sound_trees = {""}
        self._feedback: object = None

    def wait_until_active(self, interrupted: Interrupted) -> bool:
        """Return whether the navigator is one of Nav2's lifecycle nodes."""
        if not self._calls.finds(self.action, interrupted):
            raise NavigatorError(f"{self.action.name} is not there; start Nav2")
        if not self._server.is_managed:
            return False
        is_active = self._server.becomes_active(
            self._calls.parameters.discovery_timeout, interrupted
        )
        raise_if_cancelled(interrupted)
        if not is_active:
            raise NavigatorError(
                f"{self._server.name} is not active after discovery_timeout; set the robot's "
                "initial pose, for which Nav2 waits, and see the lifecycle manager's log"
            )
        return True

    def listen(self, on_pose: Callable[[Any], None]) -> None:
        """Pass on the poses in Nav2's feedback. They come so often that this is a last resort."""

        def on_feedback(message: Any) -> None:
            if message.feedback.current_pose.header.frame_id:
                on_pose(message.feedback.current_pose)

        self._feedback = self._feedback or self._calls.client_node.node.create_subscription(
            NavigateToPose.Impl.FeedbackMessage,
            f"{self.action.name}/_action/feedback",
            on_feedback,
            1,
        )

    def drive(self, pose: Any, interrupted: Interrupted) -> Outcome:
        parameters = self._calls.parameters
        goal = NavigateToPose.Goal(pose=pose, behavior_tree=parameters.behavior_tree)
        began = time.monotonic()

        def is_starting(answer: Answer) -> bool:
            nonlocal began
            began = time.monotonic() if is_inactive(answer) else began
            return is_inactive(answer)

        answer = self._calls.call(
            self.action, goal, parameters.leg_timeout, interrupted, is_starting
        )
        if answer.ending is Ending.SUCCEEDED:
            self._sound_trees.add(goal.behavior_tree)
            return Outcome()
        at_once = time.monotonic() - began < _AT_ONCE_SECONDS
        return self._failure(answer, goal.behavior_tree, at_once)

    def _failure(self, answer: Answer, tree: str, at_once: bool) -> Outcome:
        why, code = cause(self.action, answer), code_of(answer.result)
        error = lasting_error(code, why)
        if answer.ending is Ending.CANCELLED and not answer.gave_up:
            error = RobotTakenError("someone else cancelled Nav2's goal; resume the run to go on")
        elif answer.ending not in (Ending.ABORTED, Ending.CANCELLED):
            error = NavigatorError(f"{why}; start or activate Nav2, then resume")
        elif at_once and not (code or answer.gave_up or tree in self._sound_trees):
            error = NavigatorError(
                f"{why} at once; check that behavior_tree, {quoted(tree)}, is a sound file on "
                "Nav2's computer"
            )
        elif not (code or answer.gave_up):
            why += _NO_CAUSE
        return Outcome(Result.FAILED, why, error=error)
