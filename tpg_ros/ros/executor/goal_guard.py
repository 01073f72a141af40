"""Tell the executor's goals from other people's, so that it never fights for the robot."""

from __future__ import annotations

import hashlib
import math
import os
import time
from collections.abc import Sequence

from action_msgs.msg import GoalInfo
from action_msgs.srv import CancelGoal
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from unique_identifier_msgs.msg import UUID

from tpg_ros.ros.clients.action_caller import action_name
from tpg_ros.ros.clients.goal_watch import Goal, GoalWatch
from tpg_ros.ros.parameters import Parameters

_NAME_BYTES, _PROCESS_BYTES, _ID_BYTES = 6, 4, 16
_CANCEL_AGAIN_SECONDS = 0.2
_STAGING_DRIVES = 2  # Nav2's docking server sends one, and another if that is aborted.


class GoalGuard:
    """Each goal's id begins with marks of this node's name and of this process.

    So a restarted node knows its orphans with no file, and cancels them as soon as it sees them.
    """

    def __init__(self, node: Node, drives: Sequence[str], others: Sequence[str]) -> None:
        """A foreign goal takes the robot if it is for one of the actions in `drives`."""
        self.is_contested = False  # There have been more foreign goals than a docking explains.
        self._logger = node.get_logger()
        name = node.get_fully_qualified_name()
        self._name_mark = hashlib.sha256(name.encode()).digest()[:_NAME_BYTES]
        self._process_mark = self._name_mark + os.urandom(_PROCESS_BYTES)
        self._drives = {action_name(node, name) for name in drives}
        actions = self._drives | {action_name(node, name) for name in others}
        self._cancels = {
            action: node.create_client(CancelGoal, f"{action}/_action/cancel_goal")
            for action in actions
        }
        self._unwanted: set[Goal] = set()
        self._forgiven: set[Goal] = set()
        self._strangers: set[Goal] = set()
        self._taken_at = math.inf
        self._watch = GoalWatch(node, actions, self._on_change)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._canceller = node.create_timer(_CANCEL_AGAIN_SECONDS, self._cancel, clock=steady)

    @classmethod
    def of(cls, node: Node, parameters: Parameters) -> GoalGuard:
        drives = [parameters.navigate_action, *parameters.drive_actions.split()]
        drives += [parameters.dock_action, parameters.undock_action]
        others = [parameters.handler_action, parameters.dock_handler, parameters.plan_action]
        return cls(node, drives, [name for name in others if name])

    def new_id(self) -> bytes:
        return self._process_mark + os.urandom(_ID_BYTES - len(self._process_mark))

    @property
    def is_taken(self) -> bool:
        """Whether someone else has sent the robot a goal since `forgive`."""
        return math.isfinite(self._taken_at)

    @property
    def seconds_taken(self) -> float:
        return time.monotonic() - self._taken_at

    def own_live(self) -> list[Goal]:
        return [goal for goal in self._watch.live() if goal.id.startswith(self._name_mark)]

    def foreign_live(self) -> list[Goal]:
        return [goal for goal in self._watch.live() if self._is_foreign(goal)]

    def forgive(self) -> None:
        """Forget the foreign goals that have ended."""
        live = self.foreign_live()
        self._forgiven = set(self._watch.listed()).difference(live)
        self._strangers, self.is_contested = set(live), False
        self._taken_at = time.monotonic() if live else math.inf

    def end(self, goals: Sequence[Goal]) -> None:
        """Have exactly these goals cancelled, and go on asking until their server has heard."""
        self._unwanted.update(goals)
        self._canceller.reset()

    def _is_foreign(self, goal: Goal) -> bool:
        return goal.action in self._drives and not goal.id.startswith(self._name_mark)

    def _on_change(self) -> None:
        self._strangers |= set(filter(self._is_foreign, self._watch.listed())) - self._forgiven
        if self._strangers:
            self._taken_at = min(self._taken_at, time.monotonic())
            self.is_contested |= (
                len(self._strangers) > _STAGING_DRIVES or len(self.foreign_live()) > 1
            )
        if self.is_contested:
            self._strangers.clear()  # Or they would pile up between two runs.
        orphans = [goal for goal in self.own_live() if not goal.id.startswith(self._process_mark)]
        for goal in set(orphans) - self._forgiven - self._unwanted:
            self._logger.warning(
                f"cancelling our goal at {goal.action}, left from before a restart"
            )
            self.end([goal])

    def _cancel(self) -> None:
        live = set(self._watch.live())
        for goal in list(self._unwanted):
            client = self._cancels[goal.action]
            if goal not in live:
                self._unwanted.discard(goal)
            elif client.service_is_ready():
                info = GoalInfo(goal_id=UUID(uuid=list(goal.id)))
                answer = client.call_async(CancelGoal.Request(goal_info=info))
                answer.add_done_callback(lambda _, goal=goal: self._heard(goal))
        if not self._unwanted:
            self._canceller.cancel()
            if self._unwanted:  # The worker has just added one.
                self._canceller.reset()

    def _heard(self, goal: Goal) -> None:
        self._unwanted.discard(goal)
        self._forgiven.add(goal)
