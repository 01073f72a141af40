"""The console node."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from tpg_ros.console.board import Board
from tpg_ros.console.site_file import SiteFile
from tpg_ros.console.web.access import Access, read_token
from tpg_ros.console.web.context import Context
from tpg_ros.console.web.server import Server
from tpg_ros.errors import InputError, TpgError
from tpg_ros.files.text import quoted, suggestion
from tpg_ros.mission import Site
from tpg_ros.ros.console.dispatcher_link import DispatcherLink
from tpg_ros.ros.console.parameters import CONSOLE_PARAMETERS
from tpg_ros.ros.console.person import Person
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.runtime import WorkerNode, run_node

_OVER = ("uncertain", "completed", "failed", "cancelled")


class ConsoleNode(WorkerNode):
    """Serves the console's page for a dispatcher, and is the server's `Fleet`."""

    def __init__(self) -> None:
        super().__init__("console")
        self._values = values = Parameters(self, CONSOLE_PARAMETERS)
        if (path := _path(values.site)) is None:
            raise InputError("the console needs the dispatcher's site; launch it with site:=FILE")
        file, board = SiteFile(path, None, values.encoding or None, values.read_only), Board()
        access = Access(
            host=values.host,
            port=values.port,
            token=read_token(_path(values.token_file)),
            names=_names(values.allow_hosts),
            certificate=_path(values.certificate),
            key=_path(values.key),
        )
        self._link = DispatcherLink(self, values.dispatcher, board)
        self._person = Person(self, self._handled(file.draft().site), board, self._is_over)
        server = self.at_exit.enter_context(Server(Context(file, access, self, board)))
        self.get_logger().info(f"ready, at {server.url}")

    def ask(self, service: str, fields: Mapping[str, Any]) -> Future[dict[str, Any]]:
        return self._link.ask(service, fields)

    def answer(self, prompt_id: str, is_done: bool) -> Future[dict[str, Any]]:
        taken: Future[dict[str, Any]] = Future()

        def answer() -> None:
            try:
                self._person.answer(prompt_id, is_done)
                taken.set_result({})
            except TpgError as error:
                taken.set_exception(error)

        self.call_soon(answer)
        return taken

    def _handled(self, site: Site) -> dict[str, str]:
        values = self._values
        robots = {robot.name: robot for robot in site.dispatched_robots}
        for name in (chosen := _names(values.handled_robots)):
            if name not in robots:
                raise InputError(f"{quoted(name)} is no robot{suggestion(name, robots)}")
        action = values.handler_action
        if action.startswith("/") and len(chosen or robots) > 1:
            raise InputError("handler_action lies in each robot's namespace, so it has no first /")
        parent = self.resolve_topic_name(values.dispatcher).rpartition("/")[0]
        return {
            name: action
            if action.startswith("/")
            else f"{robots[name].namespace_under(parent).rstrip('/')}/{action}"
            for name in (chosen or robots if action else ())
        }

    def _is_over(self, task_id: str) -> bool:
        return any(job["task_id"] == task_id and job["state"] in _OVER for job in self._link.jobs)


def _path(text: str) -> Path | None:
    return Path(text).expanduser() if text else None


def _names(text: str) -> list[str]:
    return [name for part in text.split(",") if (name := part.strip())]


def main() -> int:
    return run_node(ConsoleNode)
