"""What all of the executor's calls share: patience with a server that starts, and plain causes."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from tpg_ros.errors import CancelledError
from tpg_ros.execution import Outcome, Result
from tpg_ros.ros.clients.action_caller import ActionCaller, Answer, ClientNode, Ending
from tpg_ros.ros.clients.nav2_codes import code_of, in_words
from tpg_ros.ros.clock import running_clock
from tpg_ros.ros.parameters import Parameters

Interrupted = Callable[[], bool]

CANCEL_SECONDS = 3.0
_POLL_SECONDS = 0.02
_TRY_AGAIN_SECONDS = 0.5


class Calls:
    """Its methods block, and run on the worker thread."""

    def __init__(self, node: Node, parameters: Parameters, new_id: Callable[[], bytes]) -> None:
        self.client_node = ClientNode(node)
        self.parameters = parameters
        self.logger = node.get_logger()
        self.clock = running_clock(node)
        self._new_id = new_id

    def caller(self, action: Any, name: str) -> ActionCaller:
        return ActionCaller(self.client_node, action, name, self._new_id)

    def finds(self, caller: ActionCaller, interrupted: Interrupted) -> bool:
        """Wait for a server before a run begins."""
        if not caller.wait_until_ready(min(1.0, self.parameters.discovery_timeout)):
            self.logger.info(f"waiting up to discovery_timeout for {caller.name}")
            self.client_node.spin_until(
                lambda: caller.is_ready() or interrupted(), self.parameters.discovery_timeout - 1.0
            )
        raise_if_cancelled(interrupted)
        return caller.is_ready()

    def call(
        self,
        caller: ActionCaller,
        goal: Any,
        timeout: float,
        interrupted: Interrupted,
        is_starting: Callable[[Answer], bool] = lambda answer: False,
        *,
        is_work: bool = True,
    ) -> Answer:
        """Try again, for `discovery_timeout` in all, while the server is absent or starting.

        The robot's work is timed on the node's clock, and a mere reply on the steady one.
        """
        give_up = time.monotonic() + self.parameters.discovery_timeout
        while True:
            answer = caller.call(
                goal,
                timeout=timeout,
                discovery_timeout=give_up - time.monotonic(),
                cancel_timeout=CANCEL_SECONDS,
                interrupted=interrupted,
                clock=self.clock if is_work else time.monotonic,
            )
            if not is_starting(answer) or time.monotonic() + _TRY_AGAIN_SECONDS > give_up:
                return answer
            self.logger.info(f"waiting for Nav2: {cause(caller, answer)}", throttle_duration_sec=10)
            wait_until(interrupted, _TRY_AGAIN_SECONDS)


def is_inactive(answer: Answer) -> bool:
    """Nav2's servers reject goals until they are active."""
    return answer.ending is Ending.REJECTED


def raise_if_cancelled(interrupted: Interrupted) -> None:
    if interrupted():
        raise CancelledError("the run was cancelled")


def wait_until(
    condition: Callable[[], bool], timeout: float, clock: Callable[[], float] = time.monotonic
) -> bool:
    give_up = clock() + timeout
    while clock() < give_up:
        if condition():
            return True
        time.sleep(_POLL_SECONDS)
    return False


def outcome_of(caller: ActionCaller, answer: Answer) -> Outcome:
    """Judge by the goal's status: an aborted docking can still say success."""
    if answer.ending is Ending.SUCCEEDED:
        return Outcome()
    return Outcome(Result.FAILED, cause(caller, answer))


def cause(caller: ActionCaller, answer: Answer) -> str:
    timed_out = answer.gave_up and answer.ending in (Ending.CANCELLED, Ending.ABORTED)
    details = [getattr(answer.result, name, "") for name in ("error_msg", "message")]
    if hasattr(answer.result, "error_msg") and (code := code_of(answer.result)):
        details.insert(0, in_words(code))
    said = "; ".join(filter(None, details))
    ending = "timed out" if timed_out else answer.ending.value
    return f"{caller.name} {ending}" + (f" ({said})" if said else "")
