"""A script's view of a console."""

import contextlib
import http.client
import json
import socket
import time
from typing import NamedTuple
from urllib.parse import urlsplit

HANDSHAKE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
HANDSHAKE["Sec-WebSocket-Key"] = "dHBnX3JvcyBjb25zb2xlIQ=="


class Reply(NamedTuple):
    status: int
    body: object
    headers: object

    @property
    def error(self):
        return self.body["error"]


class Web:
    def __init__(self, url):
        self.url, self.port = url, urlsplit(url).port

    def send(self, path, body=None, method=None, headers=()):
        """Return the connection, on which the reply has yet to be read."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        data = json.dumps(body) if isinstance(body, dict) else body
        connection.request(method or ("GET" if body is None else "POST"), path, data, dict(headers))
        return connection

    def __call__(self, *request, **options):
        with contextlib.closing(self.send(*request, **options)) as connection:
            response = connection.getresponse()
            body = b"" if response.status == 101 else response.read()
        is_json = response.headers.get_content_type() == "application/json"
        return Reply(response.status, json.loads(body) if is_json else body, response.headers)

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=60)


class Listener:
    """The console's WebSocket, read by hand so that a test decides when."""

    def __init__(self, web):
        self.socket = web.connect()
        lines = [f"{name}: {value}" for name, value in (HANDSHAKE | {"Host": "localhost"}).items()]
        self.socket.sendall("\r\n".join(["GET /api/live HTTP/1.1", *lines, "", ""]).encode())
        self._file = self.socket.makefile("rb")
        self.status = int(self._file.readline().split()[1])
        while self._file.readline().strip():
            pass

    def text(self):
        _, length = self._file.read(2)
        if length >= 126:
            length = int.from_bytes(self._file.read(2 if length == 126 else 8), "big")
        return self._file.read(length)

    def until(self, condition):
        while not condition(news := json.loads(self.text())):
            pass
        return news

    def close(self):
        self._file.close()
        self.socket.close()


def eventually(condition, timeout=30):
    give_up = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > give_up:
            raise TimeoutError(f"still waiting after {timeout} s")
        time.sleep(0.02)
    return value
