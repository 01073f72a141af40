"""The console's web server, on a thread of its own."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import socket
import threading
from typing import Any

from tornado import httpserver, iostream, netutil, web

from tpg_ros.console.web import fleet_routes, limits, live, page_routes, plan_routes, site_routes
from tpg_ros.console.web.context import Context
from tpg_ros.errors import InputError

ROUTES: dict[str, type[web.RequestHandler]] = {
    "/api/login": page_routes.SignIn,
    "/api/site": site_routes.Site,
    "/api/check": site_routes.Check,
    "/api/map.png": site_routes.Map,
    "/api/tasks": plan_routes.Tasks,
    "/api/tasks/file": plan_routes.Upload,
    "/api/plan": plan_routes.Plan,
    "/api/plan/watch": plan_routes.WatchedPlan,
    "/api/live": live.Live,
    "/api/status": fleet_routes.Status,
    "/api/submit": fleet_routes.Submit,
    "/api/cancel": fleet_routes.Cancel,
    "/api/settle": fleet_routes.Settle,
    "/api/(pause|resume)": fleet_routes.PauseOrResume,
    "/api/history": fleet_routes.History,
    "/api/answer": fleet_routes.Answer,
}
_WATCH_SECONDS = 1.0
_FULL = (
    b"HTTP/1.1 503 Service Unavailable\r\nContent-Type: application/json\r\nRetry-After: 1\r\n"
    b'Connection: close\r\n\r\n{"error":"the console has too many connections"}\n'
)


class Server:
    """It serves from `with` to its end. A wrong site, address or certificate is refused at once."""

    def __init__(self, context: Context) -> None:
        self._context, access = context, context.access
        context.file.draft()
        self._tls = access.tls()
        try:
            self._sockets = netutil.bind_sockets(access.port, access.host)
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(
                f"cannot listen on {access.host}, port {access.port}: {cause}"
            ) from None
        self._loop = asyncio.new_event_loop()
        self._stop = asyncio.Event()
        self._thread = threading.Thread(target=self._run, name="console", daemon=True)

    @property
    def url(self) -> str:
        host, port = self._context.access.host, self._sockets[0].getsockname()[1]
        host = socket.gethostname() if host in ("", "0.0.0.0", "::") else host
        return f"http{'s' * bool(self._tls)}://{f'[{host}]' if ':' in host else host}:{port}/"

    def __enter__(self) -> Server:
        # Tornado warns of each malformed request and each failed handshake.
        logging.getLogger("tornado.general").setLevel(logging.ERROR)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._context.stopping.set()
        self._loop.call_soon_threadsafe(self._stop.set)
        self._thread.join()
        self._context.close()

    def _run(self) -> None:
        asyncio.set_event_loop(self._loop)
        self._loop.run_until_complete(self._serve())
        self._loop.close()

    async def _serve(self) -> None:
        context = self._context
        routes = [*ROUTES.items(), (".*", page_routes.Page)]
        application = web.Application(
            [(path, handler, {"context": context}) for path, handler in routes],
            log_function=lambda handler: None,
            websocket_max_message_size=limits.SOCKET_MESSAGE_BYTES,
        )
        server = _LimitedServer(
            application,
            ssl_options=self._tls,
            max_header_size=limits.HEADER_BYTES,
            max_body_size=2**62,  # Each route has its own limit, and a refusal in words.
            idle_connection_timeout=limits.IDLE_SECONDS,
            body_timeout=limits.IDLE_SECONDS,
        )
        server.add_sockets(self._sockets)
        context.board.on_change = lambda: self._loop.call_soon_threadsafe(self._wake_pages)
        while not self._stop.is_set():
            context.board.post(revision=await asyncio.to_thread(context.file.revision))
            with contextlib.suppress(asyncio.TimeoutError):
                await asyncio.wait_for(self._stop.wait(), _WATCH_SECONDS)
        context.board.on_change = lambda: None
        server.stop()
        for stream in server.streams:
            stream.close()
        if others := asyncio.all_tasks() - {asyncio.current_task()}:
            await asyncio.wait(others, timeout=2)

    def _wake_pages(self) -> None:
        for page in self._context.sockets:
            page.has_news.set()


class _LimitedServer(httpserver.HTTPServer):
    def initialize(self, *arguments: Any, **options: Any) -> None:
        super().initialize(*arguments, **options)
        self.streams: dict[iostream.IOStream, str] = {}

    def handle_stream(self, stream: iostream.IOStream, address: tuple[Any, ...]) -> None:
        self.streams = {other: at for other, at in self.streams.items() if not other.closed()}
        own = sum(at == address[0] for at in self.streams.values())
        if len(self.streams) < limits.CONNECTIONS and own < limits.CONNECTIONS_AN_ADDRESS:
            self.streams[stream] = address[0]
            super().handle_stream(stream, address)
            return
        if not self.ssl_options:
            with contextlib.suppress(OSError):
                stream.socket.send(_FULL)
                stream.socket.recv(limits.HEADER_BYTES)  # Unread, it would reset the connection.
        stream.close()
