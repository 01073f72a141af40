"""Get on and off the charger: with Nav2's docking server, or with the user's own handler."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nav2_msgs.action as nav2

from tpg_ros.action import HandleStop
from tpg_ros.errors import DepotError, InputError
from tpg_ros.execution import Outcome
from tpg_ros.files.text import quoted, read_text
from tpg_ros.files.yaml_file import parse_yaml
from tpg_ros.msg import Waypoint
from tpg_ros.ros.clients.action_caller import ActionCaller, Answer, Ending
from tpg_ros.ros.clients.nav2_codes import (
    DOCK_NOT_IN_DATABASE,
    DOCK_NOT_VALID,
    DOCKING_FAULT,
    code_of,
    in_words,
)
from tpg_ros.ros.clients.server_node import ServerNode
from tpg_ros.ros.executor.calls import Calls, Interrupted, is_inactive, outcome_of

_PROBE_SECONDS = 0.5


class Nav2Docking:
    """Its methods block, and run on the worker thread."""

    def __init__(self, calls: Calls) -> None:
        if not hasattr(nav2, "DockRobot"):
            raise InputError(
                "dock_id is set, but Nav2 has docking actions only from Jazzy on; use dock_handler"
            )
        self._calls = calls
        self._parameters = calls.parameters
        self._docker = calls.caller(nav2.DockRobot, calls.parameters.dock_action)
        self._undocker = calls.caller(nav2.UndockRobot, calls.parameters.undock_action)
        self._server = ServerNode(calls.client_node, self._docker.name)

    def prepare(self, interrupted: Interrupted, of_chargers: Sequence[str] = ()) -> None:
        """Find a wrong dock_id now, and not at the end of the tour."""
        _insist_on(self._calls, self._docker, interrupted, "start it, or leave dock_id empty")
        docks = self._docks()
        for dock_id in (self._parameters.dock_id, *of_chargers):
            if docks and dock_id and dock_id not in docks:
                self._probe(dock_id, docks, interrupted)

    def _probe(self, dock_id: str, docks: list[str], interrupted: Interrupted) -> None:
        """Its database may have been reloaded since, so the server has the last word."""
        probe = nav2.DockRobot.Goal(dock_id=dock_id, navigate_to_staging_pose=False)
        answer = self._calls.call(
            self._docker, probe, _PROBE_SECONDS, interrupted, is_inactive, is_work=False
        )
        if code_of(answer.result) == DOCK_NOT_IN_DATABASE:
            raise DepotError(
                f"{self._docker.name} refuses {quoted(dock_id)} "
                f"({in_words(DOCK_NOT_IN_DATABASE)}: {', '.join(docks)})"
            )

    def dock(self, waypoint: Any, interrupted: Interrupted, dock_id: str = "") -> Outcome:
        """`dock_id` is that of a charger. At one that has none, the robot just stands."""
        dock_id = dock_id if waypoint.action == Waypoint.CHARGE else self._parameters.dock_id
        if not dock_id:
            return Outcome()
        goal = nav2.DockRobot.Goal(use_dock_id=True, dock_id=dock_id)
        timeout = self._parameters.dock_timeout
        answer = self._calls.call(self._docker, goal, timeout, interrupted, _is_starting)
        return outcome_of(self._docker, answer)

    def undock(self, waypoint: Any, interrupted: Interrupted) -> Outcome:
        goal = nav2.UndockRobot.Goal(dock_type=self._parameters.dock_type)
        timeout = self._parameters.dock_timeout
        answer = self._calls.call(self._undocker, goal, timeout, interrupted, _is_starting)
        is_refused = answer.ending is Ending.ABORTED and not answer.gave_up
        if is_refused and code_of(answer.result) in (0, DOCK_NOT_VALID):
            self._calls.logger.warning(
                f"{self._undocker.name} does not take the robot to be on a dock that it knows, as "
                "after a restart of Nav2; driving on without undocking"
            )
            return Outcome()
        return outcome_of(self._undocker, answer)

    def _docks(self) -> list[str]:
        """Empty if they cannot be learnt."""
        if not (file := self._server.parameter("dock_database")):
            return list(self._server.parameter("docks") or [])
        with contextlib.suppress(InputError):  # It may be on another computer.
            for key, docks in parse_yaml(read_text(Path(file)), file).pairs("the file"):
                if key.value == "docks":
                    return [name.value for name, _ in docks.pairs("docks")]
        return []


class HandlerDocking:
    """Sends `HandleStop` goals whose waypoint says DOCK or UNDOCK."""

    def __init__(self, calls: Calls) -> None:
        self._calls = calls
        self._handler = calls.caller(HandleStop, calls.parameters.dock_handler)

    def prepare(self, interrupted: Interrupted, of_chargers: Sequence[str] = ()) -> None:
        _insist_on(self._calls, self._handler, interrupted, "check dock_handler")

    def dock(self, waypoint: Any, interrupted: Interrupted, dock_id: str = "") -> Outcome:
        """The handler knows a charger by the waypoint's place."""
        return self._ask(waypoint, Waypoint.DOCK, interrupted)

    def undock(self, waypoint: Any, interrupted: Interrupted) -> Outcome:
        return self._ask(waypoint, Waypoint.UNDOCK, interrupted)

    def _ask(self, waypoint: Any, action: int, interrupted: Interrupted) -> Outcome:
        waypoint.action = action
        goal, timeout = HandleStop.Goal(waypoint=waypoint), self._calls.parameters.dock_timeout
        return outcome_of(
            self._handler, self._calls.call(self._handler, goal, timeout, interrupted)
        )


def docking_for(calls: Calls) -> Nav2Docking | HandlerDocking | None:
    parameters = calls.parameters
    if parameters.dock_id and parameters.dock_handler:
        raise InputError("dock_id and dock_handler are two ways to dock; set only one")
    if parameters.dock_handler:
        return HandlerDocking(calls)
    return Nav2Docking(calls) if parameters.dock_id else None


def _is_starting(answer: Answer) -> bool:
    """The docking server is active before it has its first transforms, and fails without them."""
    return is_inactive(answer) or code_of(answer.result) == DOCKING_FAULT


def _insist_on(calls: Calls, caller: ActionCaller, interrupted: Interrupted, remedy: str) -> None:
    if not calls.finds(caller, interrupted):
        raise DepotError(f"{caller.name} is not there; {remedy}")
