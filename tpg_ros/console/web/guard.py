"""What every request must pass, and how it is refused."""

from __future__ import annotations

import json
import logging
from typing import Any

from tornado import web

from tpg_ros.console.fleet import DispatcherAbsentError
from tpg_ros.console.site_file import ConflictError
from tpg_ros.console.web import body, limits
from tpg_ros.console.web.access import is_same_origin
from tpg_ros.console.web.context import Context
from tpg_ros.errors import (
    BusyError,
    CancelledError,
    InputError,
    LedgerError,
    StrandedError,
    TpgError,
)
from tpg_ros.files.text import quoted
from tpg_ros.trips import Monitor

COOKIE = "tpg_console"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
    "Server": "tpg_ros",
}


class RefusedError(TpgError):
    def __init__(self, status: int, message: str, **details: Any) -> None:
        super().__init__(message)
        self.status, self.details = status, details


_STATUSES: dict[type, int] = {
    InputError: 400,
    ConflictError: 409,
    StrandedError: 422,
    BusyError: 503,
    CancelledError: 503,
    DispatcherAbsentError: 503,
    LedgerError: 507,
}


def refusal(error: BaseException | None) -> tuple[int, dict[str, Any]]:
    if isinstance(error, RefusedError):
        return error.status, {"error": str(error), **error.details}
    if isinstance(error, web.HTTPError):
        is_method = error.status_code == 405
        cause = "this route takes another method" if is_method else error.log_message
        return error.status_code, {"error": cause or "the request is malformed"}
    if isinstance(error, TpgError):
        status = next((_STATUSES[k] for k in type(error).__mro__ if k in _STATUSES), 500)
        return status, {"error": str(error)}
    logging.getLogger("tpg_ros").error("a bug in tpg_ros: %r", error, exc_info=error)
    return 500, {"error": "a bug in tpg_ros, whose trace is in the console's log"}


class Guarded(web.RequestHandler):
    is_data = True  # The page's own files tell nothing of the site, and a browser needs them first.

    def initialize(self, context: Context) -> None:
        self.context = context

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        headers, access = self.request.headers, self.context.access
        stream: Any = getattr(self.request.connection, "stream", None)
        host = headers.get("Host", "")
        if not access.knows(host, stream.socket.getsockname()[0] if stream.socket else ""):
            raise RefusedError(
                403, f"the Host {quoted(host)} is not this console's; name it with --allow-host"
            )
        if "Origin" in headers and not is_same_origin(headers["Origin"], host):
            raise RefusedError(403, f"the Origin {quoted(headers['Origin'])} is not this console's")
        if not self.is_data:
            return
        if headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
            raise RefusedError(403, "another site's page may not ask")
        if not self.context.rate.admits(self.request.remote_ip or ""):
            raise RefusedError(429, f"more than {limits.REQUESTS_A_SECOND} requests a second")
        self.check_token()

    def check_token(self) -> None:
        token = self.request.headers.get("Authorization", "").removeprefix("Bearer ")
        if not self.context.access.admits(token, self.get_cookie(COOKIE) or ""):
            raise RefusedError(401, "this console needs its token, as 'Authorization: Bearer ...'")

    def write_error(self, status_code: int, **details: Any) -> None:
        status, reply = refusal(details["exc_info"][1] if "exc_info" in details else None)
        self.set_status(status)
        if status in (429, 503):
            self.set_header("Retry-After", 1)
        elif status == 401:
            self.set_header("WWW-Authenticate", "Bearer")
        self.reply(reply)

    def log_exception(self, *_: Any) -> None:
        """`refusal` logs those that are bugs."""

    def reply(self, value: Any) -> None:
        self.set_header("Content-Type", "application/json; charset=utf-8")
        self.finish(value if isinstance(value, str) else as_text(value))


@web.stream_request_body
class Route(Guarded):
    """It is guarded before its body is read."""

    most_bytes = limits.BODY_BYTES
    is_abandoned = False

    def prepare(self) -> None:
        super().prepare()
        self.data = bytearray()
        length = self.request.headers.get("Content-Length", "")
        if length.isdecimal() and (len(length) > 18 or int(length) > self.most_bytes):
            raise self._too_large()

    def data_received(self, chunk: bytes) -> None:
        if len(self.data) <= self.most_bytes:
            self.data += chunk
            if len(self.data) > self.most_bytes:
                self.send_error(exc_info=(RefusedError, self._too_large(), None))

    def on_connection_close(self) -> None:
        super().on_connection_close()
        self.is_abandoned = True

    def body(self, *needed: str, **kinds: type) -> Any:
        return body.fields(body.parse(self.whole_body()), kinds, *needed)

    def whole_body(self) -> bytes:
        if len(self.data) > self.most_bytes:
            raise self._too_large()
        return bytes(self.data)

    def monitor(self, **options: Any) -> Monitor:
        """It cancels when the client has gone."""
        return Monitor(
            cancelled=lambda: self.is_abandoned or self.context.stopping.is_set(), **options
        )

    def _too_large(self) -> RefusedError:
        return RefusedError(413, f"the body is over the limit of {self.most_bytes >> 20} MiB")


def as_text(value: Any) -> str:
    return json.dumps(value, allow_nan=False, separators=(",", ":")) + "\n"
