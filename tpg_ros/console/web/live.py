"""The WebSocket over which a page hears of changes."""

from __future__ import annotations

import asyncio
import contextlib
import time
from typing import Any

from tornado.websocket import WebSocketClosedError, WebSocketHandler

from tpg_ros.console.web import limits
from tpg_ros.console.web.guard import Guarded, RefusedError

_BEAT_SECONDS = 1.0


class Live(Guarded, WebSocketHandler):
    """At most one message waits for each page, so a slow one costs neither time nor memory."""

    def prepare(self) -> None:
        super().prepare()
        self.has_news = asyncio.Event()
        if len(self.context.sockets) >= limits.SOCKETS:
            raise RefusedError(503, f"the limit of {limits.SOCKETS} open pages is reached")

    def check_origin(self, origin: str) -> bool:
        return True  # `prepare` has refused any other.

    def open(self, *_: str, **__: str) -> None:
        self.set_nodelay(True)
        self.context.sockets.add(self)
        self._stream = getattr(self.ws_connection, "stream", None)
        self._feeding = asyncio.ensure_future(self._feed())

    def on_message(self, message: Any) -> None:
        self.close(1003, "this socket only sends")

    def on_close(self) -> None:
        if self in self.context.sockets:
            self.context.sockets.remove(self)
            self._feeding.cancel()

    async def _feed(self) -> None:
        board, known = self.context.board, dict[str, str]()
        with contextlib.suppress(WebSocketClosedError, asyncio.TimeoutError):
            while True:
                self.has_news.clear()
                board.seen_at = time.monotonic()
                await asyncio.wait_for(self.write_message(board.news(known)), limits.IDLE_SECONDS)
                with contextlib.suppress(asyncio.TimeoutError):
                    await asyncio.wait_for(self.has_news.wait(), _BEAT_SECONDS)
        if self._stream:  # A page that takes no messages would not take a closing one either.
            self._stream.close()
