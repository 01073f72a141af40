"""The routes that show, check and save the site."""

from __future__ import annotations

from typing import Any

from tpg_ros.console.map_image import map_png
from tpg_ros.console.site_file import Draft
from tpg_ros.console.site_view import findings_of, site_view
from tpg_ros.console.web.body import edits_in
from tpg_ros.console.web.guard import RefusedError, Route, as_text
from tpg_ros.maps import load_map


class Site(Route):
    async def get(self) -> None:
        self.reply(await self.context.reads.run(lambda: self._view(self.context.file.draft())))

    async def put(self) -> None:
        body, file = self.body("revision", revision=str, edits=dict), self.context.file
        if file.is_read_only:
            raise RefusedError(403, "this console was started read-only")
        saved = await self.context.reads.run(file.save, edits_in(body), body["revision"])
        self.context.board.post(revision=saved.revision)
        self.reply(await self.context.reads.run(self._view, saved))

    def _view(self, draft: Draft) -> str:
        has_fleet = self.context.fleet is not None
        return as_text(site_view(self.context.file, draft) | {"has_fleet": has_fleet})


class Check(Route):
    async def post(self) -> None:
        edits, monitor = edits_in(self.body(edits=dict)), self.monitor()

        def check() -> dict[str, Any]:
            monitor.check_cancelled()
            return findings_of(self.context.file.draft(edits), monitor)

        self.reply(await self.context.checks.run(check))


class Map(Route):
    async def get(self) -> None:
        is_dark = self.get_query_argument("theme", "") == "dark"
        picture = await self.context.reads.run(self._picture, is_dark)
        self.set_header("Content-Type", "image/png")
        self.finish(picture)

    def _picture(self, is_dark: bool) -> bytes:
        if (site := self.context.file.draft().site).map is None:
            raise RefusedError(404, "the site has no map")
        return map_png(site, load_map(site.map), is_dark)
