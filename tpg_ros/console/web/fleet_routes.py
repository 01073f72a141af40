"""The routes that watch and steer a dispatcher."""

from __future__ import annotations

import asyncio
from typing import Any

from tpg_ros.console.fleet import Fleet
from tpg_ros.console.web.body import names
from tpg_ros.console.web.guard import RefusedError, Route


class _FleetRoute(Route):
    fleet: Fleet

    def prepare(self) -> None:
        super().prepare()
        if self.context.fleet is None:
            raise RefusedError(404, "this console has no dispatcher; start console.launch.py")
        self.fleet = self.context.fleet

    async def relay(self, service: str, fields: dict[str, Any]) -> None:
        self.reply(await asyncio.wrap_future(self.fleet.ask(service, fields)))


class Status(_FleetRoute):
    def get(self) -> None:
        self.reply(self.context.board.news({}))


class Submit(_FleetRoute):
    async def post(self) -> None:
        await self.relay("submit", self.body("command", command=str))


class Cancel(_FleetRoute):
    async def post(self) -> None:
        task_ids = self.body("task_ids", task_ids=list)["task_ids"]
        await self.relay("cancel", {"task_ids": names(task_ids, "task_ids")})


class Settle(_FleetRoute):
    async def post(self) -> None:
        await self.relay("settle", self.body("task_id", "verdict", task_id=str, verdict=str))


class PauseOrResume(_FleetRoute):
    async def post(self, service: str) -> None:
        robots = self.body(robots=list).get("robots", [])
        await self.relay(service, {"robots": names(robots, "robots")})


class History(_FleetRoute):
    async def get(self) -> None:
        await self.relay("history", {"task_id": self.get_query_argument("task_id", "")})


class Answer(_FleetRoute):
    async def post(self) -> None:
        body = self.body("id", "done", id=str, done=bool)
        self.reply(await asyncio.wrap_future(self.fleet.answer(body["id"], body["done"])))
