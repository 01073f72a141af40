"""Who may use the console."""

from __future__ import annotations

import hmac
import ipaddress
import re
import socket
import ssl
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted, read_text

DEFAULT_PORT = 8790
SHORTEST_TOKEN = 16

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+?)\.?)(?::\d{1,5})?")
_MAKE_A_TOKEN = "make one with: (umask 077; openssl rand -hex 16 > FILE)"


@dataclass(frozen=True, kw_only=True)
class Access:
    host: str = "127.0.0.1"
    port: int = DEFAULT_PORT  # 0 takes any that is free.
    token: str = field(default="", repr=False)
    names: Sequence[str] = ()  # By which browsers know this computer, besides its own.
    certificate: Path | None = None
    key: Path | None = None  # None if the certificate's file has it.

    def __post_init__(self) -> None:
        if not 0 <= self.port < 2**16:
            raise InputError(f"the port must be 0 to 65535, not {self.port}")
        if not self.token and (self.names or not _is_loopback(self.host)):
            raise InputError(
                f"other computers could reach {quoted([*self.names, self.host][0])}, so a token is "
                f"needed. Name its file with --token-file, or token_file:=; {_MAKE_A_TOKEN}"
            )
        if self.token and not re.fullmatch(f"[!-~]{{{SHORTEST_TOKEN},200}}", self.token):
            raise InputError(
                f"a token is {SHORTEST_TOKEN} to 200 plain characters, no spaces; {_MAKE_A_TOKEN}"
            )
        if self.key and not self.certificate:
            raise InputError("a key needs its certificate")

    @property
    def cookie(self) -> str:
        """What a browser keeps instead of the token."""
        return hmac.new(self.token.encode(), b"console", "sha256").hexdigest()

    def admits(self, token: str, cookie: str = "") -> bool:
        pairs = ((token, self.token), (cookie, self.cookie))
        return not self.token or any(
            hmac.compare_digest(given.encode(errors="replace"), own.encode())
            for given, own in pairs
        )

    def knows(self, host_header: str, own_address: str) -> bool:
        """A stranger's name may have been made to point at us, to get round a browser's rules."""
        if not (match := _HOST.fullmatch(host_header.lower())):
            return False
        name, own = match[1] or match[2], socket.gethostname()
        known = [own_address, self.host, own, f"{own}.local", *self.names] if self.token else []
        return _is_loopback(name) or name in {known_name.lower() for known_name in known}

    def tls(self) -> ssl.SSLContext | None:
        if self.certificate is None:
            return None
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        try:
            context.load_cert_chain(self.certificate, self.key, password=lambda: "")
        except OSError as error:
            raise InputError(
                f"{self.certificate} and its key must be PEM files with no password: {error}"
            ) from None
        return context


def read_token(path: Path | None) -> str:
    if path and not (token := read_text(path).strip()):
        raise InputError(f"{path} is empty; {_MAKE_A_TOKEN}")
    return token if path else ""


def is_same_origin(origin: str, host_header: str) -> bool:
    return origin.lower() in (f"{scheme}://{host_header.lower()}" for scheme in ("http", "https"))


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
