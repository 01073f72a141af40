"""The routes that read tasks, and plan them."""

from __future__ import annotations

import asyncio
import contextlib
import dataclasses
import math
from collections.abc import Callable
from typing import Any

from tornado.iostream import StreamClosedError

from tpg_ros.console.plan_view import plain_plan, plan_view
from tpg_ros.console.task_input import blamed_span, read_upload, tasks_view
from tpg_ros.console.web import limits
from tpg_ros.console.web.body import edits_in
from tpg_ros.console.web.guard import RefusedError, Route, as_text, refusal
from tpg_ros.errors import InputError
from tpg_ros.mission import Mission, Site, Task, parse_command
from tpg_ros.mission.command import CommandError
from tpg_ros.planning import Settings
from tpg_ros.trips import Monitor, Progress

_SETTINGS = {"time_limit": float, "method": str, "seed": int, "max_iterations": int}
_PROGRESS_SECONDS = 0.2


def _tasks(command: str, site: Site) -> list[Task]:
    try:
        return parse_command(command, site)
    except CommandError as error:
        begin, end = blamed_span(command, error)
        raise RefusedError(400, str(error), begin=begin, end=max(begin, end)) from None


class Tasks(Route):
    async def post(self) -> None:
        body = self.body("command", command=str, edits=dict)

        def read() -> dict[str, Any]:
            site = self.context.file.draft(edits_in(body)).site
            return tasks_view(_tasks(body["command"], site), site)

        self.reply(await self.context.reads.run(read))


class Upload(Route):
    most_bytes = limits.UPLOAD_BYTES

    async def post(self) -> None:
        name, file = self.get_query_argument("name", "tasks.csv"), self.context.file
        data = self.whole_body()

        def read() -> dict[str, Any]:
            return read_upload(data, name, file.draft().site, file.encoding)

        self.reply(await self.context.reads.run(read))


class Plan(Route):
    async def post(self) -> None:
        self.reply(await self.plan(plain_plan, self.monitor()))

    async def plan(
        self, make: Callable[[Mission, Settings, Monitor], Any], monitor: Monitor
    ) -> str:
        body = self.body("command", command=str, edits=dict, **_SETTINGS)
        settings = Settings(**{key: body[key] for key in _SETTINGS if key in body})
        if settings.time_limit > limits.PLAN_SECONDS:
            raise InputError(f"time_limit is over the limit of {limits.PLAN_SECONDS:g} s")

        def plan() -> str:
            site = self.context.file.draft(edits_in(body)).site
            if not (tasks := _tasks(body["command"], site)):
                raise InputError("the command has no tasks")
            return as_text(make(site.mission(tasks), settings, monitor))

        return await self.context.plans.run(plan)


class WatchedPlan(Plan):
    """Lines of JSON: progress now and then, and at last the plan or an error."""

    async def post(self) -> None:
        latest = [Progress("starting")]
        monitor = self.monitor(on_progress=lambda progress: latest.__setitem__(0, progress))
        work = asyncio.ensure_future(self.plan(plan_view, monitor))
        await asyncio.wait([work], timeout=_PROGRESS_SECONDS)
        if work.done():  # So an early refusal still has its status.
            work.result()
        self.set_header("Content-Type", "application/x-ndjson")
        while not work.done():
            progress = dataclasses.asdict(latest[0])
            progress = {key: None if v == math.inf else v for key, v in progress.items()}
            self.write(as_text({"progress": progress}))
            with contextlib.suppress(StreamClosedError):
                await self.flush()
            await asyncio.wait([work], timeout=_PROGRESS_SECONDS)
        error = work.exception()
        self.finish(as_text(refusal(error)[1]) if error else work.result())
