"""Call actions from a worker thread, with every wait for a reply bounded on the steady clock.

This uses an action's services directly. An `ActionClient` also decodes every status message, which
lists all recent goals, and it can drop a reply that arrives before its own bookkeeping is done.
"""

from __future__ import annotations

import enum
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from action_msgs.msg import GoalInfo, GoalStatus
from action_msgs.srv import CancelGoal
from rclpy.exceptions import InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.node import Node
from rclpy.validate_topic_name import validate_topic_name
from unique_identifier_msgs.msg import UUID

from tpg_ros.errors import InputError
from tpg_ros.ros.runtime import WorkerNode

_POLL_SECONDS = 0.02
_ACCEPT_SECONDS = 5.0
_ASK_AGAIN_SECONDS = 2.0
_MOST_CALLBACKS = 100


class Ending(enum.Enum):
    SUCCEEDED = "succeeded"
    ABORTED = "aborted the goal"
    CANCELLED = "cancelled the goal"
    ABSENT = "is not there"
    REJECTED = "rejected the goal"
    LOST = "lost the goal; it may have restarted"
    SILENT = "did not answer in time"


_ENDINGS = {
    GoalStatus.STATUS_SUCCEEDED: Ending.SUCCEEDED,
    GoalStatus.STATUS_ABORTED: Ending.ABORTED,
    GoalStatus.STATUS_CANCELED: Ending.CANCELLED,
}


@dataclass(frozen=True)
class Answer:
    ending: Ending
    result: Any = None
    gave_up: bool = False  # We cancelled the goal, on a timeout or an interruption.


def action_name(node: Node, name: str) -> str:
    """The full name, with the node's remappings applied."""
    try:
        validate_topic_name(name)
    except InvalidTopicNameException as error:
        raise InputError(f"the action name is wrong: {error}") from None
    return str(node.resolve_topic_name(name))


class ClientNode:
    """A hidden node that the worker spins itself, so that it shares nothing with the executor."""

    def __init__(self, parent: Node) -> None:
        self.parent = parent
        self.node = Node(
            f"_{parent.get_name()}_client",
            namespace=parent.get_namespace(),
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        if isinstance(parent, WorkerNode):
            parent.at_exit.callback(self.close)

    def close(self) -> None:
        self._executor.remove_node(self.node)
        self._executor.shutdown(timeout_sec=0)
        self.node.destroy_node()

    def spin_until(self, condition: Callable[[], bool], timeout: float) -> None:
        # Not spin_until_future_complete, which leaks a callback on every spin.
        give_up = time.monotonic() + timeout
        while not condition() and time.monotonic() < give_up:
            self._executor.spin_once(timeout_sec=_POLL_SECONDS)

    def catch_up(self) -> None:
        """Take in the messages that have arrived, without waiting for more."""
        for _ in range(_MOST_CALLBACKS):
            try:
                handler, *_ = self._executor.wait_for_ready_callbacks(timeout_sec=0)
            except TimeoutException:
                return
            handler()

    def ask(self, client: Any, request: Any, timeout: float, stop: Callable[[], bool]) -> Any:
        """Call a service. Return None after `timeout` seconds, or once `stop` says so."""
        future = client.call_async(request)
        self.spin_until(lambda: future.done() or stop(), timeout)
        client.remove_pending_request(future)
        return future.result() if future.done() else None


class ActionCaller:
    """Sends one goal at a time to one action."""

    def __init__(
        self,
        client_node: ClientNode,
        action: Any,
        name: str,
        new_id: Callable[[], bytes] = lambda: uuid.uuid4().bytes,
    ) -> None:
        self.name = action_name(client_node.parent, name)
        self._spin_until, self._ask = client_node.spin_until, client_node.ask
        self._new_id = new_id
        create = client_node.node.create_client
        self._goals = create(action.Impl.SendGoalService, f"{self.name}/_action/send_goal")
        self._results = create(action.Impl.GetResultService, f"{self.name}/_action/get_result")
        self._cancels = create(CancelGoal, f"{self.name}/_action/cancel_goal")

    def is_ready(self) -> bool:
        return bool(self._goals.service_is_ready() and self._results.service_is_ready())

    def call(
        self,
        goal: Any,
        *,
        timeout: float,
        discovery_timeout: float,
        cancel_timeout: float,
        interrupted: Callable[[], bool],
        may_cancel: Callable[[], bool] = lambda: True,
        before_sending: Callable[[], None] = lambda: None,
        clock: Callable[[], float] = time.monotonic,
    ) -> Answer:
        """Wait for a goal's result. On a timeout or an interruption, cancel the goal first.

        `timeout` passes on `clock`, so that the robot's work can be timed in a simulation.
        """
        self._spin_until(lambda: self.is_ready() or interrupted(), discovery_timeout)
        if interrupted():
            return Answer(Ending.CANCELLED, gave_up=True)
        if not self.is_ready():
            return Answer(Ending.ABSENT)
        goal_id = UUID(uuid=list(self._new_id()))
        request = self._goals.srv_type.Request(goal_id=goal_id, goal=goal)
        before_sending()
        give_up = clock() + timeout
        acceptance = self._ask(self._goals, request, min(timeout, _ACCEPT_SECONDS), interrupted)
        if acceptance is not None and not acceptance.accepted:
            return Answer(Ending.REJECTED)
        reply = acceptance and self._result(goal_id, lambda: clock() >= give_up or interrupted())
        gave_up = reply is None
        if gave_up and may_cancel():
            give_up = time.monotonic() + cancel_timeout
            self.cancel(cancel_timeout / 2, goal_id)
            reply = self._result(goal_id, lambda: time.monotonic() >= give_up)
        if reply is None:
            return Answer(Ending.SILENT if self.is_ready() else Ending.LOST, gave_up=True)
        return Answer(_ENDINGS.get(reply.status, Ending.LOST), reply.result, gave_up)

    def cancel(self, timeout: float, goal_id: UUID | None = None) -> None:
        """Cancel one goal or, with no id, every goal that the server has."""
        request = CancelGoal.Request(goal_info=GoalInfo(goal_id=goal_id or UUID()))
        self._ask(self._cancels, request, timeout, lambda: False)

    def wait_until_ready(self, timeout: float) -> bool:
        self._spin_until(self.is_ready, timeout)
        return self.is_ready()

    def _result(self, goal_id: UUID, stop: Callable[[], bool]) -> Any:
        """Ask again now and then: that recovers a lost reply, and exposes a restarted server."""
        request = self._results.srv_type.Request(goal_id=goal_id)
        patience = _ASK_AGAIN_SECONDS
        while self.is_ready() and not stop():
            reply = self._ask(self._results, request, patience, stop)
            if reply is not None:
                return reply
            patience = min(1.5 * patience, 10 * _ASK_AGAIN_SECONDS)
        return None
