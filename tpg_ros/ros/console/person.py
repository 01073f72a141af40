"""Serve each robot's HandleStop action by asking a person at the console."""

from __future__ import annotations

import functools
import time
import uuid
from collections import OrderedDict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.clock import Clock, ClockType

from tpg_ros import msg
from tpg_ros.action import HandleStop
from tpg_ros.console.board import Board
from tpg_ros.console.prompts import words_for
from tpg_ros.console.site_file import ConflictError
from tpg_ros.planning import Action
from tpg_ros.ros.executor.calls import CANCEL_SECONDS
from tpg_ros.ros.runtime import WorkerNode

_ACTIONS = {getattr(msg.Waypoint, action.name): action for action in Action}
_LINGER_SECONDS = 5 * CANCEL_SECONDS  # By then no executor is waiting for the result.
_REMEMBERED = 1000


@dataclass
class _Prompt:
    goal: Any
    shown: dict[str, Any]
    moves_an_item: bool
    since: float = field(default_factory=time.monotonic)


class Person:
    """An abort or a cancel says that no item has changed hands, which only the person knows.

    So once a page may have shown a prompt, only their answer ends its goal in time. Without one
    the executor holds the job for uncertain, and does not drive off with an item unawares.
    """

    def __init__(
        self,
        node: WorkerNode,
        actions: Mapping[str, str],
        board: Board,
        is_over: Callable[[str], bool],
    ) -> None:
        """`actions` has the action's name for each robot. `is_over` says so of a job, by its id."""
        self._node, self._board, self._is_over = node, board, is_over
        self._open: dict[str, _Prompt] = {}  # By robot.
        self._withdrawn: list[tuple[float, Any]] = []
        self._answers: OrderedDict[str, bool] = OrderedDict()
        self._endings: dict[bytes, str] = {}  # By goal id: why it failed, or nothing.
        for robot, name in actions.items():
            ActionServer(
                node,
                HandleStop,
                name,
                execute_callback=self._finish,
                handle_accepted_callback=functools.partial(self._ask, robot),
                cancel_callback=functools.partial(self._cancel, robot),
            )
        node.create_timer(1.0, self._tidy, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self._post()

    def answer(self, prompt_id: str, is_done: bool) -> None:
        """The same answer may come twice."""
        for robot, prompt in list(self._open.items()):
            if prompt.shown["id"] == prompt_id:
                self._answers[prompt_id] = is_done
                self._end(self._close(robot).goal, "" if is_done else "a person said 'Cannot'")
        if len(self._answers) > _REMEMBERED:
            self._answers.popitem(last=False)
        if prompt_id not in self._answers:
            raise ConflictError("the robot is no longer waiting for this; look at its job")
        if self._answers[prompt_id] != is_done:
            raise ConflictError(f"someone has said '{'Cannot' if is_done else 'Done'}' already")

    def _ask(self, robot: str, goal: Any) -> None:
        self._withdraw(robot)
        request, stop = goal.request, goal.request.waypoint
        action = _ACTIONS.get(stop.action, Action.VISIT)
        words = words_for(action, [task.item for task in request.tasks], request.returning)
        if not words:
            self._end(goal, "")
            return
        shown = {"id": uuid.uuid4().hex, "robot": robot, "place": stop.place, "text": words}
        shown["task_id"] = stop.task_id
        self._open[robot] = _Prompt(goal, shown, action is not Action.VISIT)
        self._post()

    def _cancel(self, robot: str, goal: Any) -> CancelResponse:
        if (prompt := self._open.get(robot)) is None or prompt.goal is not goal:
            return CancelResponse.REJECT
        if prompt.moves_an_item and self._board.seen_at >= prompt.since:
            self._withdraw(robot)
            return CancelResponse.REJECT
        self._close(robot)
        self._node.call_soon(lambda: self._end(goal, "nobody answered at the console"))
        return CancelResponse.ACCEPT

    def _tidy(self) -> None:
        for robot, prompt in list(self._open.items()):
            if self._is_over(prompt.shown["task_id"]):  # Its executor has died.
                self._withdraw(robot)
        while self._withdrawn and time.monotonic() > self._withdrawn[0][0] + _LINGER_SECONDS:
            self._end(self._withdrawn.pop(0)[1], "nobody answered at the console")

    def _withdraw(self, robot: str) -> None:
        if robot in self._open:
            self._withdrawn.append((time.monotonic(), self._close(robot).goal))

    def _close(self, robot: str) -> _Prompt:
        prompt = self._open.pop(robot)
        self._post()
        return prompt

    def _end(self, goal: Any, failure: str) -> None:
        self._endings[bytes(goal.goal_id.uuid)] = failure
        goal.execute()

    def _finish(self, goal: Any) -> HandleStop.Result:
        if not (failure := self._endings.pop(bytes(goal.goal_id.uuid))):
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        return HandleStop.Result(message=failure)

    def _post(self) -> None:
        self._board.post(prompts=[prompt.shown for prompt in self._open.values()])
