"""Relay the console's requests to the dispatcher, and its status to the board."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Future
from typing import Any

from tpg_ros import msg, srv
from tpg_ros.console.board import Board
from tpg_ros.console.fleet import ANSWER_SECONDS, DispatcherAbsentError
from tpg_ros.errors import InputError
from tpg_ros.ros.clients.reported_pose import LATCHED
from tpg_ros.ros.messages.error_codes import raise_if_refused
from tpg_ros.ros.messages.geometry import frame_of, pose_from_ros
from tpg_ros.ros.runtime import WorkerNode

_SERVICES = {
    "submit": srv.SubmitJobs,
    "cancel": srv.CancelJobs,
    "settle": srv.SettleJob,
    "pause": srv.NameRobots,
    "resume": srv.NameRobots,
    "history": srv.JobHistory,
}


class DispatcherLink:
    def __init__(self, node: WorkerNode, dispatcher: str, board: Board) -> None:
        self.jobs: list[dict[str, Any]] = []
        self._node, self._board = node, board
        self._name = node.resolve_topic_name(dispatcher)
        self._clients = {
            name: node.create_client(kind, f"{dispatcher}/{name}")
            for name, kind in _SERVICES.items()
        }
        node.create_subscription(msg.FleetStatus, f"{dispatcher}/status", self._hear, LATCHED)

    def ask(self, service: str, fields: Mapping[str, Any]) -> Future[dict[str, Any]]:
        if any("\0" in "".join(texts) for texts in fields.values()):  # DDS would cut it there.
            raise InputError("a text must not hold a null character")
        answer: Future[dict[str, Any]] = Future()

        async def call() -> None:
            try:
                answer.set_result(await self._call(service, fields))
            except Exception as error:
                answer.set_exception(error)

        self._node.call_soon(lambda: self._node.executor.create_task(call))
        return answer

    async def _call(self, service: str, fields: Mapping[str, Any]) -> dict[str, Any]:
        client = self._clients[service]
        if not client.service_is_ready():
            raise DispatcherAbsentError(f"{self._name} is not running, so nothing was sent")
        reply = await self._node.reply_of(client, client.srv_type.Request(**fields), ANSWER_SECONDS)
        if reply is None:
            raise DispatcherAbsentError(
                f"{self._name} has not answered, and may or may not have acted. It is safe to ask "
                "again, if each new job has an id"
            )
        raise_if_refused(reply)
        answer = {"message": reply.message}
        if hasattr(reply, "task_ids"):
            answer["task_ids"] = list(reply.task_ids)
        if hasattr(reply, "events"):
            answer["events"] = list(map(_fields, reply.events))
        return answer

    def _hear(self, status: msg.FleetStatus) -> None:
        self.jobs = list(map(_fields, status.jobs))
        robots = [
            _fields(robot)
            | {
                "location": _point(robot.location),
                "goal": _point(robot.goal),
                "charge": round(robot.charge, 3) if 0 <= robot.charge <= 1 else None,
            }
            for robot in status.robots
        ]
        self._board.post_status(
            time=status.time, message=status.message, robots=robots, jobs=self.jobs
        )


def _fields(message: Any) -> dict[str, Any]:
    return {name: getattr(message, name) for name in message.get_fields_and_field_types()}


def _point(location: msg.Location) -> dict[str, Any] | None:
    is_given = frame_of(location.pose)
    return pose_from_ros(location.pose.pose)._asdict() if is_given else None
