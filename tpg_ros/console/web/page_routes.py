"""The page's own files, and signing in."""

from __future__ import annotations

import functools
from pathlib import Path

from tpg_ros.console.web.guard import COOKIE, RefusedError, Route

_FOLDER = Path(__file__).parents[1] / "page"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_TYPES[".svg"] = "image/svg+xml"
_COOKIE_DAYS = 90


@functools.cache
def page_files() -> dict[str, tuple[str, bytes]]:
    """By their paths on the web. A request only looks its path up here, and opens nothing."""
    files = {
        f"/{file.relative_to(_FOLDER).as_posix()}": (_TYPES[file.suffix], file.read_bytes())
        for file in _FOLDER.rglob("*")
        if file.suffix in _TYPES
    }
    return files | {"/": files["/index.html"]}


class Page(Route):
    is_data = False

    def prepare(self) -> None:
        super().prepare()
        if self.request.path not in page_files():
            raise RefusedError(404, "there is no such route")

    def get(self) -> None:
        kind, content = page_files()[self.request.path]
        self.set_header("Content-Type", f"{kind}; charset=utf-8")
        self.finish(content)


class SignIn(Route):
    def check_token(self) -> None:
        """It comes in the body."""

    def post(self) -> None:
        access = self.context.access
        if not access.admits(self.body("token", token=str)["token"].strip()):
            raise RefusedError(401, "that is not this console's token")
        is_secure = self.request.headers.get("Origin", "").startswith("https") or access.certificate
        cookie = f"{COOKIE}={access.cookie}; Max-Age={_COOKIE_DAYS * 86400}; Path=/; HttpOnly"
        self.set_header("Set-Cookie", f"{cookie}; SameSite=Strict{'; Secure' * bool(is_secure)}")
        self.reply({})
